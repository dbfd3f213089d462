/* A first-order approximation of the link model, around each link's present flows.
 *
 * A search evaluates a link thousands of times at nearly the same flows, and the model is slow.
 * What is taken as linear is the reciprocal of each class's sojourn. That is exact for M/M/1,
 * shared or partitioned, and so it keeps most of the curvature too. */
#ifndef WEIR_OPTIMIZE_CLASSES_LINEARIZATION_H
#define WEIR_OPTIMIZE_CLASSES_LINEARIZATION_H

#include "predict/link_model.h"

typedef struct {
    double flow, weight, radius; /* valid within `radius` of this flow, at this weight */
    double reciprocal;           /* of the sojourn there */
} LinearizationPoint;

typedef struct {
    LinearizationPoint *queues; /* [link][class] */
    double *slopes;             /* [link][class c][class k] d reciprocal(k) / d flow(c) */
} Linearization;

/* No link is linearized yet. Check the arena before use. */
Linearization linearization_create(const Scenario *scenario, Arena *arena);
/* Linearizes one link, unless it already is at just this point. Here and below, `flow` and `weight`
 * are [class]. */
void linearization_set(const Linearization *linearization, LinkModel *model, size_t link,
                       const double *flow, const double *weight);
bool linearization_covers(const Linearization *linearization, size_t classes, size_t link,
                          const double *flow, const double *weight);
/* Fills `sojourn`, [class], where there is flow: by the approximation where it is valid, and
 * otherwise by the model. */
void linearization_solve(const Linearization *linearization, LinkModel *model, size_t link,
                         const double *flow, const double *weight, double *sojourn);

#endif
