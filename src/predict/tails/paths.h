/* The distribution of one class's delay along a path, from those of its queues. */
#ifndef WEIR_PREDICT_TAILS_PATHS_H
#define WEIR_PREDICT_TAILS_PATHS_H

#include "predict/tails/warp.h"

/* Where a packet's size is one of a few, the time for its bits is kept out of the table. */
typedef struct {
    const SizeMix *sizes; /* null if no packet takes longer than one of the fewest bits */
    double fewest_bits, per_bit;
    double nonzero; /* the chance that the tabulated time is above 0 */
} ExactSizes;

/* A path's delay beyond its shift: a tabulated time, which is warped, plus the time for a packet's
 * bits beyond the fewest. A class holds one for each of its paths, so every byte counts. */
typedef struct {
    const ExactSizes *exact;
    Warp warp;                     /* in steps */
    float survival[LATTICE_CELLS]; /* [j] at j + 1/2 steps */
} PathTable;

typedef struct {
    double packets;        /* delivered per second */
    double shift;          /* the least delay; INFINITY if it is unbounded */
    double end;            /* longer delays are too rare to count */
    const uint32_t *links; /* [hop] */
    uint32_t demand;
    float rate; /* bit/s that set out */
    uint32_t hops;
    int16_t level; /* the table's step is 2^level */
    bool tandem;   /* of M/M/1 queues, which has `means` in place of a table */
    union {
        const double *means; /* [hop] of exponential times */
        /* Made when first needed. Where propagation dominates, few paths ever need one. */
        PathTable *table;
    };
} PathLaw;

typedef LIST(PathLaw) PathLaws;

/* Adds a path on which `packets` a second set out. It may become two laws, or none if all are lost.
 * They refer to `links`. Check the model's arena after either function. */
void add_path_law(ClassModel *model, const uint32_t *links, uint32_t hops, double packets,
                  PathLaws *laws);
/* The chance of a longer delay. */
double path_survival(ClassModel *model, PathLaw *law, double delay);
/* The roles of the path's links in the warp of its table. */
RoleWalk path_roles(const ClassModel *model, const PathLaw *law);

#endif
