/* The second level of Susitaival 3.3: the least cost on the paths that the linear program chose. */
#include "optimize/methods/methods.h"
#include "optimize/solver/capped.h"

#include <math.h>

static Status route_lp_nlp(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(routing_free) Routing routing;
    TRY(routing_create(&routing, scenario, BY_PAIR, cx));
    TRY(solve_lp(&routing, plan, cx));
    const PlanStatus of_lp = plan->status;
    routing_fix_routes(&routing);
    plan->history.count = 0;
    const double cap = scenario->settings.routing.admission;
    TRY(isnan(cap) ? solve_optimal(&routing, plan, cx) : solve_capped(&routing, cap, plan, cx));
    if (of_lp != PLAN_CONVERGED)
        plan->status = of_lp;
    return routing_store(&routing, plan, wants_backups(scenario), cx);
}

const RoutingMethod LP_NLP_ROUTING = {
    {"lp-nlp", "the least cost on the paths that lp finds"}, route_lp_nlp, .metric = METRIC_ROUTES};
