/* The methods of Susitaival chapter 5, which give the classes different delays. Each starts from
 * the two-step plans' routings and only ever descends, so it cannot end worse than its starts. */
#include "base/text.h"
#include "optimize/classes/search.h"
#include "optimize/methods/methods.h"

#include <math.h>
#include <string.h>

Status plan_by(RoutingFunction *route, const Scenario *scenario, Plan *plan, Context *cx) {
    progress(cx, "routing", 0);
    Scenario plain = *scenario;
    plain.settings.routing.backup = SWITCH_NO;
    plain.settings.routing.iterations = 0;
    TRY(plan_start(plan, scenario, cx));
    return route(&plain, plan, cx);
}

Status route_class_weighted(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(plan_free) Plan optimal;
    TRY(plan_by(route_optimal, scenario, &optimal, cx));
    const Goal goal = weighted_goal(scenario, true);
    SCOPED(search_free) Search search;
    TRY(search_init(&search, scenario, SHARED_QUEUE, &goal, plan, cx));
    TRY(search_from(&search, &optimal.paths, cx));
    TRY(search_around(&search, cx));
    return search_finish(&search, cx);
}

Status route_class_ratio(const Scenario *scenario, Plan *plan, Context *cx) {
    TRY(require_targets(scenario, "class-ratio", false, cx));
    SCOPED(plan_free) Plan optimal;
    TRY(plan_by(route_optimal, scenario, &optimal, cx));
    const Goal goal = constrained_goal(scenario, plan, NAN);
    SCOPED(search_free) Search search;
    TRY(search_init(&search, scenario, SHARED_QUEUE, &goal, plan, cx));
    TRY(search_from(&search, &optimal.paths, cx));
    TRY(search_around(&search, cx));
    TRY(search_finish(&search, cx));
    if (search.best_violation <= 1e-4)
        return OK;
    Text reached = {.arena = &plan->arena};
    for (size_t c = 1; c < class_count(scenario); c++)
        if (!isnan(goal.ratio[c]))
            text_add(&reached, "%s%s %.4g for %.4g", reached.length ? ", " : "",
                     class_at(scenario, c)->name, search.descent.delay[c] / search.descent.delay[0],
                     goal.ratio[c]);
    return FAIL(cx, ERR_INFEASIBLE,
                "routing alone found no way to the ratios asked for; the nearest was %s. Try "
                "routing.method = joint-target",
                text_string(&reached));
}

/* Versions 1 and 2 of the two-step method route by `optimal` and by `class-weighted`. */
static Status search_two_step(Search *search, const Scenario *scenario, Context *cx) {
    RoutingFunction *const FIRST_STEPS[] = {route_optimal, route_class_weighted};
    for (size_t i = 0; i < COUNT_OF(FIRST_STEPS); i++) {
        SCOPED(plan_free) Plan start;
        TRY(plan_by(FIRST_STEPS[i], scenario, &start, cx));
        TRY(search_from(search, &start.paths, cx));
    }
    return OK;
}

/* The weights are a function of the flows, so only the flows are searched. */
static Status route_partitioned(const Scenario *scenario, LinkRule rule, bool weighted, Plan *plan,
                                Context *cx) {
    const Goal goal = weighted_goal(scenario, weighted);
    SCOPED(search_free) Search search;
    TRY(search_init(&search, scenario, rule, &goal, plan, cx));
    TRY(search_two_step(&search, scenario, cx));
    TRY(search_around(&search, cx));
    TRY(search_finish(&search, cx));
    return set_weights(scenario, rule == SQRT_PARTITION ? WEIGHTS_SQRT : WEIGHTS_LINK_RATIO, plan,
                       cx);
}

Status route_joint(const Scenario *scenario, Plan *plan, Context *cx) {
    return route_partitioned(scenario, SQRT_PARTITION, true, plan, cx);
}

Status route_link_ratio(const Scenario *scenario, Plan *plan, Context *cx) {
    TRY(require_targets(scenario, "link-ratio", false, cx));
    return route_partitioned(scenario, RATIO_PARTITION, scenario->settings.routing.cost_weights,
                             plan, cx);
}

Status route_joint_lp(const Scenario *scenario, Plan *plan, Context *cx) {
    if (!isnan(scenario->settings.routing.admission))
        return FAIL(cx, ERR_INPUT, "routing.admission applies to lp and lp-nlp only");
    SCOPED(plan_free) Plan lp;
    TRY(plan_by(route_lp, scenario, &lp, cx));
    Scenario confined = *scenario;
    confined.candidates = lp.paths;
    return route_joint(&confined, plan, cx);
}

/* Susitaival 6.3.2: the best routing for fixed weights, then the best weights for that routing. */
static Status alternate(const Scenario *scenario, RoutingFunction *first_step, Plan *plan,
                        Context *cx) {
    const uint64_t iterations =
        scenario->settings.routing.iterations ? scenario->settings.routing.iterations : 10;
    TRY(plan_by(first_step, scenario, plan, cx));
    const Goal goal = weighted_goal(scenario, true);
    SCOPED(descent_free) Descent descent;
    TRY(descent_init(&descent, scenario, FIXED_PARTITION, &goal, plan, cx));
    plan->history.count = 0;
    for (uint64_t i = 0;; i++) {
        progress(cx, "alternating", (double)i / (double)iterations);
        TRY(set_weights(scenario, WEIGHTS_SQRT, plan, cx));
        TRY(descent_load(&descent, &plan->paths, cx));
        const double before = i ? plan->objective : INFINITY;
        plan_record(plan, i, goal_objective(&goal, descent.delay), NAN);
        if (i == iterations || !(plan->objective < before * (1 - 1e-12)))
            return OK;
        TRY(descend(&descent, &(Stopping){.tolerance = 1e-6, .limit = 20, .patience = 5}, cx));
        TRY(routing_store(&descent.routing, plan, false, cx));
    }
}

Status route_alternating(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(plan_free) Plan other = {0};
    plan_free(plan);
    const InitialRouting initial = scenario->settings.routing.initial;
    TRY(alternate(scenario,
                  initial == INITIAL_CLASS_WEIGHTED ? route_class_weighted : route_optimal, plan,
                  cx));
    if (initial == INITIAL_BEST)
        TRY(alternate(scenario, route_class_weighted, &other, cx));
    if (initial == INITIAL_BEST && other.objective < plan->objective) {
        const Plan worse = *plan;
        *plan = other;
        other = worse;
    }
    plan->status = PLAN_DONE;
    plan->local = true;
    return OK;
}
