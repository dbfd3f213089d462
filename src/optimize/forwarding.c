#include "optimize/forwarding.h"

#include "base/compiler.h"

enum { MOST_LISTED_PATHS = 64 };

Status forwarder_init(Forwarder *forwarder, Routing *routing, Context *cx) {
    const size_t nodes = routing->scenario->network.nodes.count, count = routing->commodities.count;
    Arena *arena = &routing->arena;
    *forwarder = (Forwarder){.routing = routing,
                             .first = NEW(arena, uint32_t, nodes + 1),
                             .commodities = NEW(arena, uint32_t, count),
                             .order = NEW(arena, uint32_t, nodes),
                             .visit = NEW(arena, uint32_t, nodes),
                             .cursor = NEW(arena, uint32_t, nodes),
                             .stack = NEW(arena, uint32_t, nodes),
                             .amount = NEW(arena, double, nodes),
                             .residual = NEW(arena, double, link_count(routing->scenario))};
    TRY(arena_check(arena, cx));
    uint32_t *place = forwarder->cursor, placed = 0;
    for (size_t k = 0; k < count; k++)
        place[routing->commodities.at[k].to]++;
    for (uint32_t v = 0; v < nodes; v++) {
        const uint32_t arriving = place[v];
        if (arriving == 0)
            continue;
        place[v] = placed;
        PUSH(arena, forwarder->destinations, v);
        forwarder->first[forwarder->destinations.count] = placed += arriving;
    }
    for (uint32_t k = 0; k < count; k++)
        forwarder->commodities[place[routing->commodities.at[k].to]++] = k;
    return arena_check(arena, cx);
}

static const Adjacency *outgoing(const Forwarder *forwarder) {
    return &forwarder->routing->scenario->network.out;
}

static uint32_t enter(Forwarder *forwarder, uint32_t node, uint32_t depth) {
    if (forwarder->visit[node] == forwarder->visits)
        return depth;
    forwarder->visit[node] = forwarder->visits;
    forwarder->cursor[node] = outgoing(forwarder)->first[node];
    forwarder->stack[depth] = node;
    return depth + 1;
}

void downstream_first(Forwarder *forwarder, const double *fraction, uint32_t source) {
    const Adjacency *out = outgoing(forwarder);
    const uint32_t last =
        source == NONE ? (uint32_t)forwarder->routing->scenario->network.nodes.count - 1 : source;
    forwarder->visits++;
    forwarder->ordered = 0;
    for (uint32_t start = source == NONE ? 0 : source; start <= last; start++) {
        for (uint32_t depth = enter(forwarder, start, 0); depth > 0;) {
            const uint32_t node = forwarder->stack[depth - 1], i = forwarder->cursor[node]++;
            if (i == out->first[node + 1])
                forwarder->order[forwarder->ordered++] = forwarder->stack[--depth];
            else if (fraction[out->links[i]] > 0)
                depth = enter(forwarder, out->ends[i], depth);
        }
    }
}

static double count_paths(Forwarder *forwarder, const Commodity *commodity,
                          const double *fraction) {
    const Adjacency *out = outgoing(forwarder);
    for (uint32_t n = 0; n < forwarder->ordered; n++) {
        const uint32_t node = forwarder->order[n];
        forwarder->amount[node] = node == commodity->to;
        for (uint32_t i = out->first[node]; i < out->first[node + 1]; i++)
            if (fraction[out->links[i]] > 0)
                forwarder->amount[node] += forwarder->amount[out->ends[i]];
    }
    return forwarder->amount[commodity->from];
}

static void add_flow(Forwarder *forwarder, Commodity *commodity, uint32_t hops, double share) {
    Route *route = routing_offer(&forwarder->routing->arena, commodity, forwarder->stack, hops);
    if (route)
        route->flow += share * commodity->rate;
}

/* After count_paths: path number n takes, at each node, the link in whose range of numbers it
 * falls. */
static void list_paths(Forwarder *forwarder, Commodity *commodity, const double *fraction,
                       uint32_t count) {
    const Adjacency *out = outgoing(forwarder);
    for (uint32_t number = 0; number < count; number++) {
        double left = number, share = 1;
        uint32_t hops = 0;
        for (uint32_t node = commodity->from; node != commodity->to;) {
            uint32_t i = out->first[node];
            for (; !(fraction[out->links[i]] > 0) || left >= forwarder->amount[out->ends[i]]; i++)
                left -= fraction[out->links[i]] > 0 ? forwarder->amount[out->ends[i]] : 0;
            share *= fraction[forwarder->stack[hops++] = out->links[i]];
            node = out->ends[i];
        }
        add_flow(forwarder, commodity, hops, share);
    }
}

static void spread_unit_flow(Forwarder *forwarder, const Commodity *commodity,
                             const double *fraction) {
    const Adjacency *out = outgoing(forwarder);
    for (uint32_t n = 0; n < forwarder->ordered; n++)
        forwarder->amount[forwarder->order[n]] = forwarder->order[n] == commodity->from;
    for (uint32_t n = forwarder->ordered; n-- > 0;) {
        const uint32_t node = forwarder->order[n];
        for (uint32_t i = out->first[node]; i < out->first[node + 1]; i++)
            forwarder->amount[out->ends[i]] += forwarder->residual[out->links[i]] =
                forwarder->amount[node] * fraction[out->links[i]];
    }
}

/* Takes off the path that follows the largest remaining flow. False when only rounding is left. */
static bool peel_path(Forwarder *forwarder, Commodity *commodity) {
    const Adjacency *out = outgoing(forwarder);
    double share = 1;
    uint32_t hops = 0;
    for (uint32_t node = commodity->from; node != commodity->to;) {
        uint32_t widest = out->first[node];
        for (uint32_t i = widest; i < out->first[node + 1]; i++)
            if (forwarder->residual[out->links[i]] > forwarder->residual[out->links[widest]])
                widest = i;
        share = lesser(share, forwarder->residual[forwarder->stack[hops++] = out->links[widest]]);
        if (share < 1e-14)
            return false;
        node = out->ends[widest];
    }
    for (uint32_t h = 0; h < hops; h++)
        forwarder->residual[forwarder->stack[h]] -= share;
    add_flow(forwarder, commodity, hops, share);
    return true;
}

void forward_to_routes(Forwarder *forwarder, size_t destination, const double *fraction) {
    for (uint32_t i = forwarder->first[destination]; i < forwarder->first[destination + 1]; i++) {
        Commodity *commodity = &forwarder->routing->commodities.at[forwarder->commodities[i]];
        downstream_first(forwarder, fraction, commodity->from);
        const double count = count_paths(forwarder, commodity, fraction);
        if (count <= MOST_LISTED_PATHS) {
            list_paths(forwarder, commodity, fraction, (uint32_t)count);
        } else {
            spread_unit_flow(forwarder, commodity, fraction);
            while (peel_path(forwarder, commodity)) {
            }
        }
    }
}
