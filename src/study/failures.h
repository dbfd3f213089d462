/* What happens when links fail (Burns 4.5). */
#ifndef WEIR_STUDY_FAILURES_H
#define WEIR_STUDY_FAILURES_H

#include "study/run.h"

typedef struct {
    bool feasible;      /* what is not cut off fits under capacity */
    double utilization; /* the largest; where it does not fit, the least that it could be */
    double cut_off;     /* bit/s with no path */
    Forecast forecast;
    Estimate measured;
    bool unconverged; /* the simulation ended neither converged nor fixed */
    bool above_cap;   /* no routing meets routing.max_utilization */
} Recovery;

typedef struct {
    uint32_t link, reverse; /* the first link named, and its reverse if that fails too, or NONE */
    Indices down;           /* every link that fails, in rising order */
    uint64_t paths_hit;
    double rate_hit;
    Recovery backup;      /* on the paths that the plan already has */
    Recovery reoptimized; /* with new ones too */
} Failure;

typedef LIST(Failure) Failures;

typedef LIST(Indices) LinkGroups;

typedef struct {
    LinkGroups groups; /* the links of one fail together; empty: each link in turn */
    bool one_way;
    bool simulate;
} FailureOptions;

/* The link that carries the most traffic. */
uint32_t busiest_link(const Outcome *intact);
/* The intact plan should have back-up paths. Traffic is rebalanced for the least routing.cost,
 * and weights are set again by their rule, or kept if they have none. Failures run on threads.
 * After an interruption, `failures` holds those that were finished. */
Status study_failures(const Outcome *intact, const FailureOptions *options, Failures *failures,
                      Arena *arena, Context *cx);

#endif
