/* A first-order approximation of the link model's learned correction, around each link's present
 * flows.
 *
 * A search evaluates a link thousands of times at nearly the same flows. The correction takes most
 * of that time, yet is only a slowly varying factor on the analytic waits. */
#ifndef WEIR_OPTIMIZE_CLASSES_LINEARIZATION_H
#define WEIR_OPTIMIZE_CLASSES_LINEARIZATION_H

#include "predict/link_model.h"

typedef struct {
    double flow, weight, radius; /* valid within `radius` of this flow, at this weight */
    double factor;               /* the correction there */
} LinearizationPoint;

typedef struct {
    LinearizationPoint *queues; /* [link][class] */
    double *slopes;             /* [link][class c][class k] d factor(k) / d flow(c) */
} Linearization;

/* No link is linearized yet. Check the arena before use. */
Linearization linearization_create(const Scenario *scenario, Arena *arena);
/* Linearizes one link. Here and below, `flow` and `weight` are [class]. */
void linearization_set(const Linearization *linearization, LinkModel *model, size_t link,
                       const double *flow, const double *weight);
/* Loads the model and fills its waits: by the approximation where it is valid, and otherwise in
 * full. */
void linearization_solve(const Linearization *linearization, LinkModel *model, size_t link,
                         const double *flow, const double *weight);

#endif
