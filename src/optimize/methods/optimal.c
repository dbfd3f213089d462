/* The exact least-cost routing; the solver is optimize/solver/equilibrium.c. */
#include "optimize/cap/capped.h"
#include "optimize/lp/concurrent_flow.h"
#include "optimize/methods/methods.h"
#include "optimize/solver/equilibrium.h"
#include "optimize/solver/vertex.h"

static Status solve(Routing *routing, Stopping *stopping, Context *cx) {
    SCRATCH(scratch);
    LinkCost *costs = link_costs(routing->scenario, &scratch);
    TRY(arena_check(&scratch, cx));
    return explain_overload(routing->scenario, equilibrate(routing, costs, stopping, cx), cx);
}

Status solve_optimal(Routing *routing, Plan *log, Context *cx) {
    Stopping stopping = stopping_for(routing->scenario, log, 1000, 30);
    TRY(solve(routing, &stopping, cx));
    return drop_surplus_routes(routing, cx);
}

Status require_capacity(const Scenario *scenario, Context *cx) {
    if (scenario->settings.routing.cost == COST_BPR)
        return OK;
    SCOPED(routing_free) Routing routing;
    TRY(routing_create(&routing, scenario, BY_PAIR, cx));
    return solve(&routing, &(Stopping){.tolerance = 1}, cx);
}

/* The uncapped optimum in `routing` is the start. */
static Status impose_cap(Routing *routing, Plan *plan, Context *cx) {
    SCOPED(routing_free) Routing least;
    TRY(routing_create(&least, routing->scenario, BY_PAIR, cx));
    TRY(require_feasible_cap(&least, cx));
    plan->history.count = 0;
    return solve_capped(routing, working_cap(&least), plan, cx);
}

Status route_optimal(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(routing_free) Routing routing;
    TRY(routing_create(&routing, scenario, BY_PAIR, cx));
    TRY(solve_optimal(&routing, plan, cx));
    if (routing_utilization(&routing) > scenario->settings.routing.max_utilization)
        TRY(impose_cap(&routing, plan, cx));
    return routing_store(&routing, plan, wants_backups(scenario), cx);
}

const RoutingMethod OPTIMAL_ROUTING = {
    {"optimal", "the least total cost, exactly"}, route_optimal, .least_cost = true};
