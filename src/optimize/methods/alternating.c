/* The best routing for fixed weights, then the best weights for that routing, in turn (Susitaival
 * 6.3.2). */
#include "optimize/classes/descent.h"
#include "optimize/methods/methods.h"

#include <math.h>

static Status alternate(const Scenario *scenario, Plan *plan, Context *cx) {
    const uint64_t iterations =
        scenario->settings.routing.iterations ? scenario->settings.routing.iterations : 10;
    const Goal goal = weighted_goal(scenario, true);
    SCOPED(descent_free) Descent descent;
    TRY(descent_init(&descent, scenario, FIXED_PARTITION, &goal, plan, cx));
    plan->history.count = 0;
    for (uint64_t i = 0;; i++) {
        progress(cx, "alternating", (double)i / (double)iterations);
        TRY(SQRT_WEIGHTS.set(scenario, plan, cx));
        TRY(descent_load(&descent, &plan->paths, cx));
        const double before = i ? plan->objective : INFINITY;
        plan_record(plan, i, goal_objective(&goal, descent.delay), NAN);
        if (i == iterations || !(plan->objective < before * (1 - 1e-12)))
            return OK;
        TRY(descend(&descent, &(Stopping){.tolerance = 1e-6, .limit = 20, .patience = 5}, cx));
        TRY(descent_meet_cap(&descent, cx));
        TRY(routing_store(&descent.routing, plan, false, cx));
    }
}

static Status route_alternating(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(plan_free) Plan other = {0};
    plan_free(plan);
    const InitialRouting initial = scenario->settings.routing.initial;
    TRY(plan_by(initial == INITIAL_CLASS_WEIGHTED ? route_class_weighted : route_optimal, scenario,
                plan, cx));
    if (initial == INITIAL_BEST) {
        TRY(plan_class_weighted(scenario, &plan->paths, &other, cx));
        TRY(alternate(scenario, &other, cx));
    }
    TRY(alternate(scenario, plan, cx));
    if (initial == INITIAL_BEST && other.objective < plan->objective) {
        const Plan worse = *plan;
        *plan = other;
        other = worse;
    }
    plan->status = PLAN_DONE;
    plan->local = true;
    return OK;
}

const RoutingMethod ALTERNATING_ROUTING = {
    {"alternating", "routing and square-root weights in turn"},
    route_alternating,
    .own_weights = &SQRT_WEIGHTS,
    .by_class = true};
