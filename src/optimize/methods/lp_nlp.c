/* The second level of Susitaival 3.3: the least cost on the paths that the linear program chose. */
#include "optimize/cap/capped.h"
#include "optimize/cap/uncapped_first.h"
#include "optimize/methods/methods.h"

#include <math.h>

static Status route_lp_nlp(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(routing_free) Routing routing;
    TRY(routing_create(&routing, scenario, BY_PAIR, cx));
    TRY(solve_lp(&routing, plan, cx));
    TRY(routing_store(&routing, plan, false, cx));
    TRY(check_cap(scenario, plan, cx)); /* single paths may exceed it */
    const PlanStatus of_lp = plan->status;
    routing_fix_routes(&routing);
    plan->history.count = 0;
    const double cap = lp_cap(scenario);
    TRY(isnan(cap) ? solve_optimal(&routing, plan, cx)
                   : solve_capped(
                         &routing,
                         cap == scenario->settings.routing.admission ? cap : working_cap(&routing),
                         plan, cx));
    if (of_lp != PLAN_CONVERGED)
        plan->status = of_lp;
    return routing_store(&routing, plan, wants_backups(scenario), cx);
}

static Status route(const Scenario *scenario, Plan *plan, Context *cx) {
    return route_uncapped_first(route_lp_nlp, scenario, plan, cx);
}

const RoutingMethod LP_NLP_ROUTING = {{"lp-nlp", "the least cost on the paths that lp finds"},
                                      route,
                                      .metric = METRIC_ROUTES,
                                      .admits = true};
