/* Class delays in given ratios by routing alone, with one queue per link (Susitaival chapter 5). */
#include "base/text.h"
#include "optimize/classes/search.h"
#include "optimize/methods/methods.h"

#include <math.h>

static Status route_class_ratio(const Scenario *scenario, Plan *plan, Context *cx) {
    TRY(require_ratios(scenario, "class-ratio", cx));
    SCOPED(plan_free) Plan optimal;
    TRY(plan_by(route_optimal, scenario, &optimal, cx));
    const Goal goal = constrained_goal(scenario, plan, NAN);
    SCOPED(search_free) Search search;
    TRY(search_init(&search, scenario, SHARED_QUEUE, &goal, plan, cx));
    search.descent.model.measure = scenario->settings.delay.measure;
    TRY(search_from(&search, &optimal.paths, cx));
    TRY(search_restarts(&search, cx));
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
                "routing.method = joint-target%s",
                text_string(&reached), measure_advice(scenario, plan));
}

const RoutingMethod CLASS_RATIO_ROUTING = {
    {"class-ratio", "class delays in the ratios asked for, by routing alone"},
    route_class_ratio,
    .by_class = true,
    .routes_for_ratios = true};
