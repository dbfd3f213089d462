/* Mean delays at one link under generalized processor sharing, with Poisson arrivals. */
#ifndef WEIR_PREDICT_ANALYTIC_FLUID_H
#define WEIR_PREDICT_ANALYTIC_FLUID_H

#include "base/arena.h"
#include "base/sharing.h"

/* The exact delays of two classes with exponential sizes, whose loads sum to less than 1. About a
 * microsecond. */
void fluid_pair(ClassLoad a, ClassLoad b, double delay[2]);

/* Working memory and results for up to a fixed number of classes. */
typedef struct {
    double *waits_for;   /* [i][j] the share of j's backlog that a new packet of i waits for */
    double *fluid_delay; /* [class] */
    double *packet_wait; /* [class] by the same linear system, without pre-emption */
    ClassLoad *solved;   /* the last problem, which is often asked again */
    size_t solved_count;
    double *matrix;
    size_t *pivots;
} Fluid;

Fluid fluid_create(Arena *arena, size_t max_classes);
/* Exact for two classes with exponential sizes, and for strict priorities; otherwise an
 * approximation that conserves work. The loads must be above 0 and sum to less than 1. O(count^3).
 */
void fluid_solve(Fluid *fluid, const ClassLoad *classes, size_t count);

#endif
