#include "optimize/methods/mate.h"

#include "optimize/lp/concurrent_flow.h"
#include "optimize/paths/candidates.h"
#include "optimize/solver/equilibrium.h"

#include <math.h>

Status mate_init(Mate *mate, const Scenario *scenario, Context *cx) {
    *mate = (Mate){0};
    progress(cx, "routing", 0);
    TRY(with_candidates(scenario, &mate->view, &mate->arena, cx));
    Routing *routing = &mate->routing;
    TRY(routing_create(routing, &mate->view, BY_PAIR, cx));
    mate->costs = link_costs(scenario, &mate->arena);
    TRY(arena_check(&mate->arena, cx));
    for (size_t k = 0; k < routing->commodities.count; k++)
        for (uint32_t r = 0; r < routing->commodities.at[k].active; r++)
            routing->commodities.at[k].routes[r].flow = 1;
    routing_sum_flows(routing);
    if (routing_utilization(routing) < 0.95)
        return OK;
    const Status status = equilibrate(
        routing, mate->costs, &(Stopping){.tolerance = 0.3, .limit = 100, .patience = 10}, cx);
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

Status mate_log(Mate *mate, Plan *plan, Context *cx) {
    SCRATCH(scratch);
    const Paths *paths = &plan->paths;
    double *slope = NEW(&scratch, double, link_count(&mate->view)), paid = 0, least = 0;
    TRY(arena_check(&scratch, cx));
    for (size_t e = 0; e < link_count(&mate->view); e++)
        slope[e] = cost_at(&mate->costs[e], plan->flow[e]).slope;
    for (size_t first = 0, end; first < paths->count; first = end) {
        end = paths_end(paths, first);
        double cheapest = INFINITY;
        for (const Path *path = &paths->at[first]; path < &paths->at[end]; path++) {
            const double length = path_length(slope, path->links, path->hops);
            cheapest = fmin(cheapest, length);
            paid += path->rate > 0 ? path->rate * length : 0;
        }
        least += plan->admitted[paths->at[first].demand] * cheapest;
    }
    plan_record(plan, plan->history.count,
                total_cost(mate->costs, plan->flow, link_count(&mate->view)), 1 - least / paid);
    return arena_check(&plan->arena, cx);
}

Status mate_set_shares(const Mate *mate, const double *shares, Plan *plan, Context *cx) {
    for (size_t p = 0; p < plan->paths.count; p++) {
        Path *path = &plan->paths.at[p];
        path->rate = shares[p] * plan->admitted[path->demand];
        path->role = path->rate > 0 ? ROLE_ACTIVE : ROLE_BACKUP;
    }
    return plan_sum_flows(plan, &mate->view, cx);
}

void mate_finish(Plan *plan, bool keep_unused) {
    size_t kept = 0;
    for (size_t p = 0; p < plan->paths.count; p++)
        if (keep_unused || plan->paths.at[p].rate > 0)
            plan->paths.at[kept++] = plan->paths.at[p];
    plan->paths.count = kept;
}
