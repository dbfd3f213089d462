/* Mean delays at one link under generalized processor sharing, with Poisson arrivals and
 * exponential sizes. */
#ifndef WEIR_PREDICT_FLUID_H
#define WEIR_PREDICT_FLUID_H

#include "base/arena.h"

/* One class at one link. */
typedef struct {
    double load;     /* above 0 */
    double service;  /* mean transmission time */
    double residual; /* E[S^2] / (2 E[S]): what is left of a transmission at a random instant */
    double weight;   /* above 0; its share of the weights of all classes, present or not */
    double quantum;  /* DRR's, as a time */
} ClassLoad;

/* The exact delays of two classes whose loads sum to less than 1. About a microsecond. */
void fluid_pair(ClassLoad a, ClassLoad b, double delay[2]);

/* The share of the link that an always-backlogged class of this weight gets, when the classes
 * other than `skip` and `skip_too` send at their loads, or as much as their weights allow. */
double saturated_share(const ClassLoad *classes, size_t count, double weight, size_t skip,
                       size_t skip_too);

/* Working memory and results for up to a fixed number of classes. */
typedef struct {
    double *yields;      /* [i][j] the share of j's backlog that a new packet of i waits for */
    double *fluid_delay; /* [class] */
    double *packet_wait; /* [class] under the same yields but without pre-emption */
    ClassLoad *solved;   /* the last problem, which is often asked again */
    size_t solved_count;
    double *matrix;
    size_t *pivots;
} Fluid;

Fluid fluid_create(Arena *arena, size_t most_classes);
/* Exact for two classes and for strict priorities; otherwise an approximation that conserves
 * work. The loads must sum to less than 1. O(count^3). */
void fluid_solve(Fluid *fluid, const ClassLoad *classes, size_t count);

#endif
