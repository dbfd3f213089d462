/* The fitted part of the link model, as a straight line around each link's present flows.
 *
 * A search asks about a link thousands of times between two changes of note, and the fit is most of
 * the model's cost but only a gentle factor on its waits. */
#ifndef WEIR_OPTIMIZE_CLASSES_ANCHORS_H
#define WEIR_OPTIMIZE_CLASSES_ANCHORS_H

#include "predict/link_model.h"

typedef struct {
    double flow, weight, reach; /* it holds within `reach` of that flow, at that weight */
    double factor;              /* on the base wait */
} Anchor;

typedef struct {
    Anchor *queues; /* [link][class] */
    double *slopes; /* [link][class][class] of the latter's factor by the former's flow */
} Anchors;

/* None is set. Check the arena before use. */
Anchors anchors_create(const Scenario *scenario, Arena *arena);
/* Here and below, `flow` and `weight` are [class]. */
void anchors_set(const Anchors *anchors, LinkModel *model, size_t link, const double *flow,
                 const double *weight);
/* Loads the model and fills its waits: from the anchor if that is near, and else in full. */
void anchors_solve(const Anchors *anchors, LinkModel *model, size_t link, const double *flow,
                   const double *weight);

#endif
