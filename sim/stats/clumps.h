/* Bursty or aligned sources send their packets in clumps, which are delayed and lost together. A
 * sample then tells only as much as one of that many times fewer packets. */
#ifndef WEIR_SIM_STATS_CLUMPS_H
#define WEIR_SIM_STATS_CLUMPS_H

#include "sim/traffic/alignments.h"

/* The mean number of packets in a clump, at least 1. Traffic that shares a link with bursts, or
 * with very long packets, suffers in clumps too. The arrays may be null where there are neither. */
typedef struct {
    double *pairs;   /* [demand] */
    double *queues;  /* [link][class] */
    double *classes; /* [class], and then all of them */
    /* Even Poisson packets are lost, or very late, several at a time: about 1 / (1 - load) of them
     * on the busiest link. */
    double least_burst;
} Clumps;

/* O(total hops). */
Status plan_clumps(const Scenario *scenario, const Plan *plan, const Alignments *aligned,
                   Clumps *clumps, Arena *arena, Context *cx);

static inline double clump_at(const double *clumps, size_t index) {
    return clumps ? clumps[index] : 1;
}

#endif
