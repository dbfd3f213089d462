/* The search for metrics: first for the least largest utilization, then for the least routing.cost
 * that keeps to it. Both are simulated annealing over changes of single metrics. */
#ifndef WEIR_OPTIMIZE_IGP_SEARCH_H
#define WEIR_OPTIMIZE_IGP_SEARCH_H

#include "optimize/igp/annealing.h"

typedef struct {
    const int64_t *present;       /* [link] the metrics in use */
    const int64_t *const *starts; /* settings to start from, of which the best is taken */
    size_t start_count;
    uint64_t max_changes; /* to `present`; UINT64_MAX for any number */
    uint64_t evaluations;
    double floor; /* no setting has a lower utilization */
} MetricProblem;

/* Of the 100 rounds, counted from 0. It has no reference yet. */
Round scheduled_round(int number);
/* Fills `best`, [link], and `*utilization` with the worst case that it was chosen for. Records its
 * progress in the plan's history. */
Status search_metrics(const Scenario *scenario, const MetricProblem *problem, int64_t *best,
                      double *utilization, Plan *plan, Context *cx);

#endif
