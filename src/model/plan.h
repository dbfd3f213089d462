/* What every optimizer returns: paths with rates, and weights per link and class. */
#ifndef WEIR_MODEL_PLAN_H
#define WEIR_MODEL_PLAN_H

#include "model/scenario.h"

typedef enum { PLAN_CONVERGED, PLAN_DONE, PLAN_STALLED, PLAN_LIMIT, PLAN_INFEASIBLE } PlanStatus;

extern const char *const PLAN_STATUS_NAMES[];

typedef struct {
    uint64_t iteration;
    double objective, gap; /* gap is NaN where the method has none */
} Iterate;

/* The share of the traffic for `destination` that leaves a node by `link`. */
typedef struct {
    uint32_t destination, link;
    double fraction;
} Fraction;

/* One path in one iteration of the dual method. */
typedef struct {
    uint32_t iteration, path;
    double rate, cost, multiplier;
} DualStep;

typedef struct {
    Arena arena;
    Paths paths;
    double *admitted;   /* [demand] bit/s: the demand, unless admission control refused some */
    double *class_rate; /* [class] bit/s admitted */
    double *flow;       /* [link] bit/s */
    double *class_flow; /* [link][class] bit/s */
    double *weight;     /* [link][class], summing to 1 on each link */

    PlanStatus status;
    double objective, gap;
    uint64_t iterations;
    bool local; /* the problem is not convex, so a better plan may exist */

    LIST(Iterate) history;
    LIST(Fraction) fractions;
    LIST(DualStep) dual_steps;
    bool has_backups;
    Indices unprotected; /* demands that one link failure can cut off */
} Plan;

/* An empty plan that admits every demand. Free it with plan_free even after a failure. */
Status plan_start(Plan *plan, const Scenario *scenario, Context *cx);
/* Copies the links. Paths must be added in order of demand. */
void plan_add_path(Plan *plan, Path path);
/* Records an iteration, and makes it the plan's current state. */
void plan_record(Plan *plan, uint64_t iteration, double objective, double gap);
/* Derives the flows and class rates from the paths. O(total hops). */
Status plan_sum_flows(Plan *plan, const Scenario *scenario, Context *cx);
void plan_normalize_weights(Plan *plan, const Scenario *scenario);
double plan_max_utilization(const Plan *plan, const Scenario *scenario);

/* Mean packet size in bits over the classes' flows on one link; NaN if it is idle. */
double link_mean_bits(const Scenario *scenario, const double *class_flow);
void plan_free(Plan *plan);

#endif
