/* The method of multipliers (Bertsekas, Nonlinear Programming, 4.2), with equilibrate as the inner
 * solver: each link's cost gains an augmented Lagrangian term for its cap. Unlike a barrier method,
 * it works when no routing is strictly under the caps, as after admission control. */
#include "optimize/cap/capped.h"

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
} Capped;

double mean_path_price(const Routing *routing, const LinkCost *costs) {
    double flow_cost = 0, rate = 0;
    for (size_t e = 0; e < link_count(routing->scenario); e++)
        flow_cost += routing->flow[e] * cost_at(&costs[e], routing->flow[e]).slope;
    for (size_t k = 0; k < routing->commodities.count; k++)
        rate += routing->commodities.at[k].rate;
    return flow_cost > 0 ? flow_cost / rate : 1;
}

/* A multiplier may have to reach the price of a whole path, however cheap its own link is. */
FlowCap initial_cap(const LinkCost *cost, double cap, double path_price) {
    const double flow = cap * cost->capacity;
    return (FlowCap){flow, 0, cost_at(cost, flow).curvature + path_price / flow};
}

static void set_caps(Capped *capped, double cap) {
    const double path_price = mean_path_price(capped->routing, capped->plain);
    for (size_t e = 0; e < link_count(capped->routing->scenario); e++) {
        capped->augmented[e].cap = initial_cap(&capped->plain[e], cap, path_price);
        capped->augmented[e].cap.penalty_weight *= FIRST_PENALTY_WEIGHT;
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

Status solve_capped(Routing *routing, double cap, Plan *log, Context *cx) {
    const Scenario *scenario = routing->scenario;
    SCRATCH(scratch);
    routing_sum_flows(routing);
    Capped capped = {.routing = routing,
                     .plain = link_costs(scenario, &scratch),
                     .augmented = link_costs(scenario, &scratch),
                     .slope = NEW(&scratch, double, link_count(scenario))};
    TRY(arena_check(&scratch, cx));
    set_caps(&capped, cap);
    Stopping stopping = stopping_for(scenario, log, MAX_MULTIPLIER_STEPS, 20);
    progress(cx, "routing", 0);
    TRY(iterate(&capped, &stopping, cx));
    if (routing_utilization(routing) > cap * (1 + CAP_TOLERANCE)) {
        TRY(reduce_to_cap(routing, cap, cx));
        if (log)
            plan_record(log, log->iterations + 1,
                        total_cost(capped.plain, routing->flow, link_count(scenario)), log->gap);
    }
    return drop_surplus_routes(routing, cx);
}
