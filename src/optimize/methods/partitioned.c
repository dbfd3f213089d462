#include "optimize/methods/partitioned.h"

#include "optimize/classes/search.h"
#include "optimize/methods/methods.h"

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

Status route_partitioned(const Scenario *scenario, LinkRule rule, bool weighted, Plan *plan,
                         Context *cx) {
    const Goal goal = weighted_goal(scenario, weighted);
    SCOPED(search_free) Search search;
    TRY(search_init(&search, scenario, rule, &goal, plan, cx));
    TRY(search_two_step(&search, scenario, cx));
    TRY(search_around(&search, cx));
    TRY(search_finish(&search, cx));
    return (rule == SQRT_PARTITION ? &SQRT_WEIGHTS : &LINK_RATIO_WEIGHTS)->set(scenario, plan, cx);
}
