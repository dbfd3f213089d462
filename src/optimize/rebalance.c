#include "optimize/rebalance.h"

#include "optimize/cap/capped.h"
#include "optimize/lp/concurrent_flow.h"
#include "optimize/solver/equilibrium.h"

static Status keep_to_cap(Routing *routing, Plan *log, Context *cx) {
    if (!(routing_utilization(routing) > routing->scenario->settings.routing.max_utilization))
        return OK;
    SCOPED(routing_free) Routing least;
    ConcurrentFlow concurrent;
    TRY(routing_create(&least, routing->scenario, BY_PAIR, cx));
    TRY(minimize_utilization(&least, &concurrent, cx));
    return solve_capped(routing, working_cap(&least), log, cx);
}

Status rebalance_traffic(const Scenario *scenario, const Paths *start, Plan *plan, Context *cx) {
    Scenario view = *scenario;
    view.settings.routing.iterations = 0; /* it is meant for the scenario's own method */
    SCOPED(routing_free) Routing routing;
    TRY(routing_create(&routing, &view, BY_PAIR, cx));
    LinkCost *costs = link_costs(&view, &routing.arena);
    TRY(routing_load(&routing, start, cx));
    Stopping stopping = {
        .tolerance = view.settings.routing.tolerance, .limit = 1000, .patience = 30, .plan = plan};
    const Status status = equilibrate(&routing, costs, &stopping, cx);
    ConcurrentFlow concurrent;
    TRY(status == ERR_INFEASIBLE ? minimize_utilization(&routing, &concurrent, cx) : status);
    if (status == OK)
        TRY(keep_to_cap(&routing, plan, cx));
    else
        plan->status = PLAN_DONE;
    return routing_store(&routing, plan, false, cx);
}
