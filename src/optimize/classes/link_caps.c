#include "optimize/classes/link_caps.h"

#include "base/compiler.h"
#include "optimize/cap/capped.h"

#include <math.h>

enum { UPDATES_PER_CHECK = 5 };
#define MIN_GROWTH (1.0 / 32)
#define MAX_GROWTH 1024

Status link_caps_init(LinkCaps *caps, Routing *routing, double objective, Context *cx) {
    const Scenario *scenario = routing->scenario;
    const size_t links = link_count(scenario);
    /* Capacity itself is a barrier, so a cap of 1 adds nothing. */
    if (!(scenario->settings.routing.max_utilization < 1))
        return OK;
    const LinkCost *costs = link_costs(scenario, &routing->arena);
    *caps = (LinkCaps){.at = NEW(&routing->arena, FlowCap, links),
                       .cap = working_cap(routing),
                       .penalty = NEW(&routing->arena, PenaltyState, links)};
    TRY(routing_check(routing, cx));
    /* The goal is a mean delay, and so roughly a multiple of the mm1 cost. */
    const double unit = objective / total_cost(costs, routing->flow, links),
                 path_price = mean_path_price(routing, costs);
    for (size_t e = 0; e < links; e++) {
        caps->penalty[e] = (PenaltyState){1, 0, INFINITY};
        caps->at[e] = initial_cap(&costs[e], caps->cap, path_price);
        caps->at[e].penalty_weight *= unit > 0 ? unit : 1;
    }
    return OK;
}

CostPoint link_caps_along(const LinkCaps *caps, const double *flow, const Move *moves, size_t count,
                          double step) {
    CostPoint sum = {0};
    for (const Move *move = moves; move < moves + count; move++) {
        const FlowCap *cap = &caps->at[move->link];
        const double shift = step * move->delta, before = cap_price(cap, flow[move->link]),
                     after = cap_price(cap, flow[move->link] + shift);
        /* (after^2 - before^2) / (2 weight), without cancellation. */
        sum.value += (before > 0 && after > 0 ? shift : (after - before) / cap->penalty_weight) *
                     (after + before) / 2;
        sum.slope += move->delta * before;
        sum.curvature += before > 0 ? move->delta * move->delta * cap->penalty_weight : 0;
    }
    return sum;
}

double link_caps_gap(const LinkCaps *caps, const Routing *routing, Pricing pricing) {
    double excess = 0;
    for (size_t e = 0; caps->at && e < link_count(routing->scenario); e++) {
        const FlowCap *cap = &caps->at[e];
        pricing.excess += cap_price(cap, routing->flow[e]) * max(cap->flow - routing->flow[e], 0);
        excess = max(excess, routing->flow[e] / cap->flow - 1);
    }
    return max(excess, relative_gap(pricing));
}

/* Where the goal is concave, a weak penalty lets a flow and its multiplier cycle, so a link's
 * weight is doubled while its residual stays large. High weights slow the descent, so those that
 * never had to rise follow residual balancing, as in ADMM: down when the gap lags behind the
 * residual, back up when it leads. */
static void adapt_penalty(FlowCap *cap, PenaltyState *state, double gap) {
    const bool cycling = state->residual > max(LARGE_RESIDUAL, state->earlier_residual / 2);
    double factor = 1;
    if (cycling || (state->growth < 1 && state->residual > 100 * gap))
        factor = state->growth < MAX_GROWTH ? 2 : 1;
    else if (cap->multiplier > 0 && state->growth <= 1 &&
             state->residual < min(LARGE_RESIDUAL, gap))
        factor = state->growth > MIN_GROWTH ? 0.5 : 1;
    cap->penalty_weight *= factor;
    *state = (PenaltyState){state->growth * factor, 0, state->residual};
}

double link_caps_update_multipliers(LinkCaps *caps, const Routing *routing, double gap) {
    if (!caps->at || caps->frozen)
        return 0;
    const bool check = ++caps->updates % UPDATES_PER_CHECK == 0;
    double largest = 0;
    for (size_t e = 0; e < link_count(routing->scenario); e++) {
        FlowCap *cap = &caps->at[e];
        const double next = cap_price(cap, routing->flow[e]),
                     residual = fabs(next - cap->multiplier) / (cap->penalty_weight * cap->flow);
        cap->multiplier = next;
        caps->penalty[e].residual = max(caps->penalty[e].residual, residual);
        largest = max(largest, residual);
        if (check)
            adapt_penalty(cap, &caps->penalty[e], gap);
    }
    return largest;
}

void link_caps_restart(LinkCaps *caps, const double *multiplier, size_t links) {
    for (size_t e = 0; caps->at && e < links; e++) {
        caps->at[e].multiplier = multiplier[e];
        caps->at[e].penalty_weight /= caps->penalty[e].growth;
        caps->penalty[e] = (PenaltyState){1, 0, INFINITY};
    }
    caps->updates = 0;
}
