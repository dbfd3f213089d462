/* The method of multipliers (Bertsekas, Nonlinear Programming, 4.2), with equilibrate as the inner
 * solver: each link's cost gains an augmented Lagrangian term for its cap. Unlike a barrier method,
 * it works when no routing is strictly under the caps, as after admission control. */
#include "optimize/solver/capped.h"

#include "base/compiler.h"
#include "optimize/solver/equilibrium.h"
#include "optimize/solver/vertex.h"

#include <math.h>

enum { MAX_MULTIPLIER_STEPS = 200, MAX_INNER_ITERATIONS = 50 };
#define FIRST_PENALTY_WEIGHT 10 /* relative to the curvature of the cost itself */
#define MAX_PENALTY_WEIGHT 1e6

typedef struct {
    Routing *routing;
    const LinkCost *plain; /* [link] */
    LinkCost *augmented;   /* [link] */
    double *slope;         /* [link] of the augmented cost */
    Paths start;           /* the flows that met the cap */
    double *start_flow;    /* [link] */
} Capped;

/* Sets the caps and their first penalty weights. A multiplier may have to reach the price of a
 * whole path, so the weights scale with the mean path price as well as with the link's own
 * curvature. */
static void set_caps(Capped *capped, double cap) {
    const Routing *routing = capped->routing;
    const size_t links = link_count(routing->scenario);
    double flow_cost = 0, rate = 0;
    for (size_t e = 0; e < links; e++)
        flow_cost += routing->flow[e] * cost_at(&capped->plain[e], routing->flow[e]).slope;
    for (size_t k = 0; k < routing->commodities.count; k++)
        rate += routing->commodities.at[k].rate;
    const double path_price = flow_cost > 0 ? flow_cost / rate : 1;
    for (size_t e = 0; e < links; e++) {
        const double flow = cap * link_at(routing->scenario, e)->capacity,
                     curvature = cost_at(&capped->plain[e], flow).curvature + path_price / flow;
        capped->augmented[e].cap = (FlowCap){flow, 0, FIRST_PENALTY_WEIGHT * curvature};
    }
}

/* Takes the multiplier step. `gap` is the relative duality gap at the new multipliers, and `excess`
 * the largest share by which a cap is exceeded. */
static Status update_multipliers(Capped *capped, double *gap, double *excess, Context *cx) {
    Routing *routing = capped->routing;
    double unused = 0;
    *excess = 0;
    for (size_t e = 0; e < link_count(routing->scenario); e++) {
        FlowCap *cap = &capped->augmented[e].cap;
        capped->slope[e] = cost_at(&capped->augmented[e], routing->flow[e]).slope;
        cap->multiplier = cap_price(cap, routing->flow[e]);
        unused += cap->multiplier * max(cap->flow - routing->flow[e], 0);
        *excess = max(*excess, routing->flow[e] / cap->flow - 1);
    }
    Pricing pricing;
    TRY(routing_price(routing, capped->slope, false, &pricing, cx));
    pricing.excess += unused;
    *gap = relative_gap(pricing);
    return OK;
}

static Status iterate(Capped *capped, Stopping *stopping, Context *cx) {
    Routing *routing = capped->routing;
    const size_t links = link_count(routing->scenario);
    double penalty_weight = FIRST_PENALTY_WEIGHT, error = 1;
    for (;;) {
        Stopping inner = {.tolerance = clamp(1e-2 * error, 1e-14, 1e-4),
                          .limit = MAX_INNER_ITERATIONS,
                          .patience = 5};
        TRY(equilibrate(routing, capped->augmented, &inner, cx));
        double gap, excess;
        TRY(update_multipliers(capped, &gap, &excess, cx));
        const double before = error;
        error = max(gap, excess);
        /* The cap has its own tolerance, however loose routing.tolerance is. */
        const double measure = max(gap, excess * max(stopping->tolerance / CAP_TOLERANCE, 1));
        if (should_stop(stopping, total_cost(capped->plain, routing->flow, links), measure, cx))
            return OK;
        if (error > before / 4 && inner.status == PLAN_CONVERGED &&
            penalty_weight < MAX_PENALTY_WEIGHT) {
            penalty_weight *= 4;
            for (size_t e = 0; e < links; e++)
                capped->augmented[e].cap.penalty_weight *= 4;
        }
    }
}

/* If the solver stopped above a cap, blends in just enough of the feasible starting flows to meet
 * it. */
static Status restore_caps(Capped *capped, Plan *log, Context *cx) {
    Routing *routing = capped->routing;
    const size_t links = link_count(routing->scenario);
    double kept = 1;
    for (size_t e = 0; e < links; e++) {
        const double start = capped->start_flow[e],
                     limit = max(capped->augmented[e].cap.flow * (1 + CAP_TOLERANCE), start);
        if (routing->flow[e] > limit)
            kept = min(kept, (limit - start) / (routing->flow[e] - start));
    }
    if (kept == 1)
        return OK;
    const Path *path = capped->start.at, *end = path + capped->start.count;
    for (size_t k = 0; k < routing->commodities.count; k++) {
        Commodity *commodity = &routing->commodities.at[k];
        for (uint32_t r = 0; r < commodity->active; r++)
            commodity->routes[r].flow *= kept;
        for (; path < end && path->demand == commodity->first_demand; path++) {
            Route *route = routing_add_route(&routing->arena, commodity, path->links, path->hops);
            if (route)
                route->flow += (1 - kept) * path->rate;
        }
    }
    routing_sum_flows(routing);
    if (log)
        plan_record(log, log->iterations + 1, total_cost(capped->plain, routing->flow, links), NAN);
    return routing_check(routing, cx);
}

Status solve_capped(Routing *routing, double cap, Plan *log, Context *cx) {
    const Scenario *scenario = routing->scenario;
    SCRATCH(scratch);
    routing_sum_flows(routing);
    Capped capped = {.routing = routing,
                     .plain = link_costs(scenario, &scratch),
                     .augmented = link_costs(scenario, &scratch),
                     .slope = NEW(&scratch, double, link_count(scenario)),
                     .start_flow = COPY(&scratch, routing->flow, link_count(scenario))};
    routing_save(routing, &capped.start, &scratch);
    TRY(arena_check(&scratch, cx));
    set_caps(&capped, cap);
    Stopping stopping = stopping_for(scenario, log, MAX_MULTIPLIER_STEPS, 20);
    progress(cx, "routing", 0);
    TRY(iterate(&capped, &stopping, cx));
    TRY(restore_caps(&capped, log, cx));
    return drop_surplus_routes(routing, cx);
}
