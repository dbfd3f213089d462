#include "optimize/methods/partitioned.h"

#include "optimize/classes/search.h"
#include "optimize/methods/methods.h"

/* Versions 1 and 2 of the two-step method route by `optimal` and by `class-weighted`. */
static Status search_two_step(Search *search, const Scenario *scenario, Context *cx) {
    SCOPED(plan_free) Plan optimal;
    TRY(plan_by(route_optimal, scenario, &optimal, cx));
    TRY(search_from(search, &optimal.paths, cx));
    SCOPED(plan_free) Plan weighted;
    TRY(plan_class_weighted(scenario, &optimal.paths, &weighted, cx));
    return search_from(search, &weighted.paths, cx);
}

Status route_partitioned(const Scenario *scenario, LinkRule rule, bool weighted, Plan *plan,
                         Context *cx) {
    const Goal goal = weighted_goal(scenario, weighted);
    SCOPED(search_free) Search search;
    TRY(search_init(&search, scenario, rule, &goal, plan, cx));
    TRY(search_two_step(&search, scenario, cx));
    TRY(search_restarts(&search, cx));
    TRY(search_finish(&search, cx));
    return (rule == SQRT_PARTITION ? &SQRT_WEIGHTS : &LINK_RATIO_WEIGHTS)->set(scenario, plan, cx);
}
