/* Column generation: each iteration finds every commodity's cheapest path, then balances the
 * flows over the paths in play by sweeps and Newton steps until new paths matter more. */
#include "optimize/solver/equilibrium.h"

#include "base/compiler.h"

#include <math.h>

enum { MAX_OVERLOADED_ROUNDS = 300, INNER_ROUNDS = 4, SWEEPS = 2 };
#define MIN_SLACK 1e-12 /* as a share of capacity */
#define DUST 1e-9       /* as a share of a commodity */

/* The margin of prune(): so many gaps, up to a limit. */
#define KEPT_GAPS 30
#define MAX_KEPT_EXCESS 1e-2

void set_knees(LinkCost *costs, size_t links, double utilization) {
    for (size_t e = 0; e < links; e++)
        if (has_barrier(&costs[e]))
            costs[e].knee = utilization * costs[e].capacity;
}

size_t raise_knees(LinkCost *costs, const double *flow, size_t links) {
    size_t beyond = 0;
    for (size_t e = 0; e < links; e++) {
        LinkCost *cost = &costs[e];
        if (!(flow[e] > cost->knee))
            continue;
        /* A steeper barrier must be approached in smaller steps, and not so closely that it
         * overflows. */
        const double steepness = cost->kind == COST_PENALTY ? cost->power + 1 : 2;
        const double least =
            max(MIN_SLACK * cost->capacity, cost->sigma * pow(1e-120, 1 / steepness));
        cost->knee =
            cost->capacity - max((cost->capacity - cost->knee) * pow(0.1, 1 / steepness), least);
        beyond++;
    }
    return beyond;
}

static bool beyond_knee(const Balancer *balancer) {
    for (size_t e = 0; e < link_count(balancer->routing->scenario); e++)
        if (balancer->routing->flow[e] > balancer->costs[e].knee)
            return true;
    return false;
}

/* Farkas: no routing fits if, at some prices, even the cheapest costs as much as all capacity is
 * worth. */
static bool proves_overload(const Balancer *balancer, Pricing pricing) {
    double worth = 0;
    for (size_t e = 0; e < link_count(balancer->routing->scenario); e++)
        if (!link_at(balancer->routing->scenario, e)->down)
            worth += balancer->slope[e] * balancer->costs[e].capacity;
    return pricing.least >= worth * (1 - 1e-10);
}

static bool is_placed(const Commodity *commodity) {
    return commodity->used > 0 && commodity->routes[heaviest_route(commodity)].flow > 0;
}

static Status place_idle(Balancer *balancer, Context *cx) {
    Routing *routing = balancer->routing;
    balancer_refresh(balancer);
    Pricing pricing;
    bool priced = false;
    for (size_t k = 0; k < routing->commodities.count; k++) {
        Commodity *commodity = &routing->commodities.at[k];
        if (is_placed(commodity))
            continue;
        if (!priced)
            TRY(routing_price(routing, balancer->slope, false, &pricing, cx));
        priced = true;
        commodity->routes[commodity->cheapest].flow = commodity->rate;
    }
    return OK;
}

static Status improve(Balancer *balancer, double enough, Context *cx) {
    for (int round = 0; round < INNER_ROUNDS; round++) {
        balancer_list_split(balancer);
        for (int sweep = 0; sweep < SWEEPS; sweep++)
            balancer_sweep(balancer);
        TRY(concentrate_flows(balancer->routing, cx));
        const double excess = balancer_excess(balancer);
        if (excess <= enough)
            break;
        TRY(balancer_newton(balancer, cx));
    }
    return arena_check(balancer->arena, cx);
}

/* An idle route stays in play while it is within `margin` of the heaviest's length. Prices on full
 * links swing with tiny flows, and routes set aside at once would only come back one at a time. */
static void prune(const Balancer *balancer, double dust, double margin) {
    Routing *routing = balancer->routing;
    for (size_t k = 0; k < routing->commodities.count; k++) {
        Commodity *commodity = &routing->commodities.at[k];
        if (commodity->used == 1)
            continue;
        const Route *heaviest = &commodity->routes[heaviest_route(commodity)];
        const double longest =
            (1 + margin) * path_length(balancer->slope, heaviest->links, heaviest->hops);
        for (uint32_t r = commodity->used; r-- > 0;) {
            Route *route = &commodity->routes[r];
            if (route->flow >= dust * commodity->rate)
                continue;
            route->flow = 0;
            if (path_length(balancer->slope, route->links, route->hops) > longest)
                routing_set_aside(commodity, r);
        }
    }
    routing_sum_flows(routing);
}

/* Dropping a flow changes prices by its size over the spare capacity, which must stay well within
 * the tolerance. */
static double dust_share(const Routing *routing, double tolerance) {
    const double spare = 1 - routing_utilization(routing);
    return min(DUST, tolerance / 100) * (spare > 0 ? min(10 * spare, 1) : 1);
}

static Status iterate(Balancer *balancer, Stopping *stopping, Context *cx) {
    Routing *routing = balancer->routing;
    TRY(place_idle(balancer, cx));
    double gap = 0;
    for (int overloaded = 0;;) {
        if (stopping->plan && stopping->iteration == 0)
            progress(cx, "routing", 0);
        prune(balancer, dust_share(routing, stopping->tolerance),
              min(KEPT_GAPS * gap, MAX_KEPT_EXCESS));
        balancer_refresh(balancer);
        Pricing pricing;
        TRY(routing_price(routing, balancer->slope, false, &pricing, cx));
        gap = relative_gap(pricing);

        if (!beyond_knee(balancer)) {
            set_knees(balancer->costs, link_count(routing->scenario), INFINITY);
            if (should_stop(stopping, balancer->objective, gap, cx))
                return OK;
        } else if (proves_overload(balancer, pricing)) {
            return FAIL(cx, ERR_INFEASIBLE, "the demand cannot be carried");
        } else if (++overloaded > MAX_OVERLOADED_ROUNDS) {
            return FAIL(cx, ERR_INFEASIBLE, "no routing below capacity was found");
        } else if (gap < 0.05) {
            raise_knees(balancer->costs, routing->flow, link_count(routing->scenario));
            balancer_refresh(balancer);
        }
        TRY(improve(balancer, 0.2 * max(pricing.excess, stopping->tolerance * pricing.least), cx));
    }
}

Status equilibrate(Routing *routing, LinkCost *costs, Stopping *stopping, Context *cx) {
    const size_t links = link_count(routing->scenario);
    SCRATCH(scratch);
    Balancer balancer = balancer_create(routing, costs, &scratch);
    TRY(arena_check(&scratch, cx));
    routing_sum_flows(routing);
    bool fits = routing_utilization(routing) < 1;
    for (size_t k = 0; k < routing->commodities.count && fits; k++)
        fits = is_placed(&routing->commodities.at[k]);
    set_knees(costs, links, fits ? INFINITY : 0.9);
    const Status status = iterate(&balancer, stopping, cx);
    set_knees(costs, links, INFINITY);
    routing_retire(routing);
    return status;
}
