#include "optimize/solver/stopping.h"

#include <math.h>

Stopping stopping_for(const Scenario *scenario, Plan *plan, uint64_t usual_limit,
                      uint64_t patience) {
    const RoutingSettings *routing = &scenario->settings.routing;
    return (Stopping){.tolerance = routing->tolerance,
                      .limit = routing->iterations ? routing->iterations : usual_limit,
                      .patience = patience,
                      .plan = plan};
}

bool should_stop(Stopping *stopping, double objective, double gap, Context *cx) {
    const bool first = stopping->iteration == 0;
    if (first)
        stopping->first_gap = gap;
    if (first || gap < 0.99 * stopping->best_gap ||
        objective < stopping->best_objective - 1e-14 * fabs(objective)) {
        stopping->last_progress = stopping->iteration;
        stopping->best_gap = first ? gap : fmin(gap, stopping->best_gap);
        stopping->best_objective = first ? objective : fmin(objective, stopping->best_objective);
    }
    const bool stalled = stopping->iteration - stopping->last_progress >= stopping->patience;
    stopping->status = gap <= stopping->tolerance ? PLAN_CONVERGED
                       : stalled                  ? PLAN_STALLED
                                                  : PLAN_LIMIT;
    if (stopping->plan) {
        plan_record(stopping->plan, stopping->iteration, objective, gap);
        stopping->plan->status = stopping->status;
        const double closed = log(stopping->first_gap / stopping->best_gap) /
                              log(stopping->first_gap / stopping->tolerance);
        progress(cx, "routing",
                 fmax(closed, (double)stopping->iteration / (double)stopping->limit));
    }
    if (stopping->status != PLAN_LIMIT || stopping->iteration >= stopping->limit)
        return true;
    stopping->iteration++;
    return false;
}
