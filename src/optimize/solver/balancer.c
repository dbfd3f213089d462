#include "optimize/solver/balancer.h"

#include "base/compiler.h"

#include <math.h>

Balancer balancer_create(Routing *routing, LinkCost *costs, Arena *arena) {
    const size_t links = link_count(routing->scenario);
    return (Balancer){.routing = routing,
                      .costs = costs,
                      .slope = NEW(arena, double, links),
                      .curvature = NEW(arena, double, links),
                      .damping = 1e-2,
                      .roughness = 0.3,
                      .moves = NEW(arena, Move, links),
                      .mark = NEW(arena, int8_t, links),
                      .arena = arena};
}

static double refresh_link(Balancer *balancer, size_t e) {
    const CostPoint point = cost_at(&balancer->costs[e], balancer->routing->flow[e]);
    balancer->slope[e] = point.slope;
    balancer->curvature[e] = point.curvature;
    return point.value;
}

void balancer_refresh(Balancer *balancer) {
    balancer->objective = 0;
    for (size_t e = 0; e < link_count(balancer->routing->scenario); e++)
        balancer->objective += refresh_link(balancer, e);
}

void balancer_list_split(Balancer *balancer) {
    balancer->split.count = 0;
    for (uint32_t k = 0; k < balancer->routing->commodities.count; k++)
        if (balancer->routing->commodities.at[k].used > 1)
            PUSH(balancer->arena, balancer->split, k);
}

size_t route_difference(const Route *from, const Route *to, int8_t *mark, Move *moves) {
    size_t count = 0;
    for (uint32_t h = 0; h < from->hops; h++)
        mark[from->links[h]] = 1;
    for (uint32_t h = 0; h < to->hops; h++) {
        if (!mark[to->links[h]])
            moves[count++] = (Move){to->links[h], 1};
        mark[to->links[h]] = 0;
    }
    for (uint32_t h = 0; h < from->hops; h++) {
        if (mark[from->links[h]])
            moves[count++] = (Move){from->links[h], -1};
        mark[from->links[h]] = 0;
    }
    return count;
}

/* Returns the slope along the moves afterwards. */
static double apply_moves(Balancer *balancer, size_t count, double step) {
    double slope = 0;
    for (size_t i = 0; i < count; i++) {
        const Move move = balancer->moves[i];
        balancer->routing->flow[move.link] += step * move.delta;
        refresh_link(balancer, move.link);
        slope += move.delta * balancer->slope[move.link];
    }
    return slope;
}

static void shift_flow(Balancer *balancer, Route *from, Route *to) {
    const size_t count = route_difference(from, to, balancer->mark, balancer->moves);
    double saving = 0, curvature = 0;
    for (size_t i = 0; i < count; i++) {
        saving -= balancer->moves[i].delta * balancer->slope[balancer->moves[i].link];
        curvature += balancer->curvature[balancer->moves[i].link];
    }
    if (!(saving > 0))
        return;
    double step = min(from->flow, saving / curvature);
    /* Curvature rises toward capacity, so the Newton step may overshoot badly. */
    if (!(apply_moves(balancer, count, step) <= saving / 2)) {
        apply_moves(balancer, count, -step);
        step = line_search(balancer->costs, balancer->routing->flow, balancer->moves, count, step,
                           0.2);
        apply_moves(balancer, count, step);
    }
    from->flow -= step;
    to->flow += step;
}

void balancer_sweep(Balancer *balancer) {
    for (size_t i = 0; i < balancer->split.count; i++) {
        Commodity *commodity = &balancer->routing->commodities.at[balancer->split.at[i]];
        const uint32_t cheapest =
            survey_routes(commodity, commodity->used, balancer->slope).cheapest;
        for (uint32_t r = 0; r < commodity->used && cheapest != NONE; r++)
            if (r != cheapest && commodity->routes[r].flow > 0)
                shift_flow(balancer, &commodity->routes[r], &commodity->routes[cheapest]);
    }
}

double balancer_excess(const Balancer *balancer) {
    double excess = 0;
    for (size_t i = 0; i < balancer->split.count; i++) {
        const Commodity *commodity = &balancer->routing->commodities.at[balancer->split.at[i]];
        const Survey survey = survey_routes(commodity, commodity->used, balancer->slope);
        excess += survey.spent - commodity->rate * survey.least;
    }
    return excess;
}
