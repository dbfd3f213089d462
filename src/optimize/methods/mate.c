#include "optimize/methods/mate.h"

#include "optimize/lp/concurrent_flow.h"
#include "optimize/paths/candidates.h"
#include "optimize/solver/equilibrium.h"

#include <math.h>

enum { SWEEPS_PER_SLOT = 10 };

Status mate_init(Mate *mate, const Scenario *scenario, Context *cx) {
    *mate = (Mate){0};
    progress(cx, "routing", 0);
    TRY(with_candidates(scenario, &mate->view, &mate->arena, cx));
    Routing *routing = &mate->routing;
    TRY(routing_create(routing, &mate->view, BY_PAIR, cx));
    mate->master = master_create(routing, link_costs(scenario, &mate->arena), &mate->arena);
    TRY(arena_check(&mate->arena, cx));
    for (size_t k = 0; k < routing->commodities.count; k++)
        for (uint32_t r = 0; r < routing->commodities.at[k].active; r++)
            routing->commodities.at[k].routes[r].flow = 1;
    routing_sum_flows(routing);
    if (routing_utilization(routing) < 0.95)
        return OK;
    const Status status =
        equilibrate(routing, mate->master.costs,
                    &(Stopping){.tolerance = 0.3, .limit = 100, .patience = 10}, cx);
    if (status != ERR_INFEASIBLE)
        return status;
    /* Other paths may have room, so the limit quoted is the scenario's and not the candidates'. */
    return explain_overload(
        scenario,
        FAIL(cx, status,
             "mate found no room on its candidate paths (more routing.candidates "
             "or other routing.paths may help)"),
        cx);
}

void mate_free(Mate *mate) {
    routing_free(&mate->routing);
    arena_free(&mate->arena);
}

/* Adds a linear term to each M/M/1 cost so that its slope is the measured one. The model then
 * supplies only the curvature that sizes the step, and the barrier that keeps flows below
 * capacity. */
static void match_slopes(RestrictedMaster *master, const double *marginal) {
    for (size_t e = 0; e < link_count(master->routing->scenario); e++)
        if (!isnan(marginal[e]))
            master->costs[e].linear += marginal[e] - master->slope[e];
    master_refresh(master);
}

Status mate_step(Mate *mate, const double *marginal, double gain, Plan *log, Context *cx) {
    Routing *routing = &mate->routing;
    RestrictedMaster *master = &mate->master;
    SCRATCH(scratch);
    master->costs = link_costs(&mate->view, &scratch);
    TRY(arena_check(&scratch, cx));
    master_refresh(master);
    const double objective = master->objective;
    match_slopes(master, marginal);
    Pricing pricing;
    TRY(routing_price(routing, master->slope, false, &pricing, cx));
    plan_record(log, log->history.count, objective, relative_gap(pricing));
    Numbers before = {0};
    for (size_t k = 0; k < routing->commodities.count; k++)
        for (uint32_t r = 0; r < routing->commodities.at[k].active; r++)
            PUSH(&scratch, before, routing->commodities.at[k].routes[r].flow);
    TRY(arena_check(&scratch, cx));
    master_list_split(master);
    for (int sweep = 0; sweep < SWEEPS_PER_SLOT; sweep++)
        gradient_projection_pass(master);
    for (size_t k = 0, i = 0; k < routing->commodities.count; k++) {
        const Commodity *commodity = &routing->commodities.at[k];
        for (Route *route = commodity->routes;
             route < commodity->routes + commodity->active && i < before.count; route++) {
            const double blend = gain * route->flow + (1 - gain) * before.at[i++];
            route->flow = route->flow == 0 && blend < 1e-3 * commodity->rate ? 0 : blend;
        }
    }
    routing_sum_flows(routing);
    master->costs = NULL;
    return arena_check(&mate->arena, cx);
}
