/* The least weighted sum of class delays by routing alone, with one queue per link (Susitaival
 * chapter 5). */
#include "optimize/classes/search.h"
#include "optimize/methods/methods.h"

static Status search_weighted(const Scenario *scenario, const Paths *optimal, Plan *plan,
                              Context *cx) {
    const Goal goal = weighted_goal(scenario, true);
    SCOPED(search_free) Search search;
    TRY(search_init(&search, scenario, SHARED_QUEUE, &goal, plan, cx));
    TRY(search_from(&search, optimal, cx));
    TRY(search_restarts(&search, cx));
    return search_finish(&search, cx);
}

Status plan_class_weighted(const Scenario *scenario, const Paths *optimal, Plan *plan,
                           Context *cx) {
    const Scenario view = first_step_view(scenario);
    TRY(plan_start(plan, scenario, cx));
    return search_weighted(&view, optimal, plan, cx);
}

Status route_class_weighted(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(plan_free) Plan optimal;
    TRY(plan_by(route_optimal, scenario, &optimal, cx));
    return search_weighted(scenario, &optimal.paths, plan, cx);
}

const RoutingMethod CLASS_WEIGHTED_ROUTING = {
    {"class-weighted", "the least weighted sum of class delays, by routing alone"},
    route_class_weighted,
    .by_class = true};
