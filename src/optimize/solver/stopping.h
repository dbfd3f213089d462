/* When an iterative method stops, and what its status then is. */
#ifndef WEIR_OPTIMIZE_SOLVER_STOPPING_H
#define WEIR_OPTIMIZE_SOLVER_STOPPING_H

#include "model/plan.h"

typedef struct {
    double tolerance;
    uint64_t limit;
    uint64_t patience; /* iterations without progress before it counts as stalled */
    Plan *plan;        /* gets the history; may be null */

    PlanStatus status;
    uint64_t iteration, last_progress;
    double first_gap, best_gap, best_objective;
} Stopping;

/* From routing.tolerance and routing.iterations; `usual_limit` applies when the latter is auto. */
Stopping stopping_for(const Scenario *scenario, Plan *plan, uint64_t usual_limit,
                      uint64_t patience);
/* Records the current iterate, and counts an iteration unless the method should stop. */
bool should_stop(Stopping *stopping, double objective, double gap, Context *cx);

#endif
