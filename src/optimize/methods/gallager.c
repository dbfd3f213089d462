/* Gallager's minimum-delay routing (1977; Susitaival 3.2).
 *
 * Each node keeps, per destination, the fraction of traffic it sends on each link, and moves
 * min(fraction, step * excess marginal cost / traffic) from every link to its best one. Invariant:
 * the fractions have no loop, because an unused link is blocked if it leads to a node whose
 * marginal cost is no lower, or that has an improper link downstream: one that carries traffic to a
 * node of higher marginal cost. */
#include "base/compiler.h"
#include "optimize/methods/methods.h"
#include "optimize/solver/equilibrium.h"
#include "optimize/solver/forwarding.h"

#include <math.h>
#include <string.h>

enum { MAX_OVERLOADED_STEPS = 20000, STEPS_PER_BREAKPOINT = 20 };

typedef struct {
    const Network *network;
    Forwarder forwarder;
    RestrictedMaster links; /* for its slopes and objective */
    double *fraction;       /* [destination][link] */
    double *before;         /* the same, for taking a step back */
    double *traffic;        /* [destination][node] */
    double *marginal;       /* [node] */
    bool *improper;         /* [node] an improper link is downstream */
    size_t size;            /* of `fraction` */
    double step;
    bool adaptive;
} Tables;

static void find_flows(Tables *tables) {
    Forwarder *forwarder = &tables->forwarder;
    const Adjacency *out = &tables->network->out;
    const size_t links = tables->network->links.count, nodes = tables->network->nodes.count;
    double *flow = memset(forwarder->routing->flow, 0, links * sizeof(double));
    for (size_t t = 0; t < forwarder->destinations.count; t++) {
        const double *fraction = &tables->fraction[t * links];
        double *traffic = memset(&tables->traffic[t * nodes], 0, nodes * sizeof(double));
        for (uint32_t i = forwarder->first[t]; i < forwarder->first[t + 1]; i++) {
            const Commodity *commodity =
                &forwarder->routing->commodities.at[forwarder->commodities[i]];
            traffic[commodity->from] += commodity->rate;
        }
        downstream_first(forwarder, fraction);
        for (uint32_t n = forwarder->ordered; n-- > 0;) {
            const uint32_t node = forwarder->order[n];
            for (uint32_t i = out->first[node]; i < out->first[node + 1]; i++) {
                flow[out->links[i]] += traffic[node] * fraction[out->links[i]];
                traffic[out->ends[i]] += traffic[node] * fraction[out->links[i]];
            }
        }
    }
    master_refresh(&tables->links);
}

/* Equation (3.5). A node that cannot reach the destination has an infinite marginal cost. */
static void find_marginals(Tables *tables, const double *fraction, uint32_t destination) {
    const Adjacency *out = &tables->network->out;
    downstream_first(&tables->forwarder, fraction);
    for (uint32_t n = 0; n < tables->forwarder.ordered; n++) {
        const uint32_t node = tables->forwarder.order[n];
        double marginal = 0, highest = -INFINITY;
        tables->improper[node] = false;
        for (uint32_t i = out->first[node]; i < out->first[node + 1]; i++) {
            if (!(fraction[out->links[i]] > 0))
                continue;
            marginal += fraction[out->links[i]] *
                        (tables->links.slope[out->links[i]] + tables->marginal[out->ends[i]]);
            highest = max(highest, tables->marginal[out->ends[i]]);
            tables->improper[node] |= tables->improper[out->ends[i]];
        }
        tables->marginal[node] = node == destination || highest >= 0 ? marginal : INFINITY;
        tables->improper[node] |= highest > marginal;
    }
}

static bool is_blocked(const Tables *tables, uint32_t node, uint32_t next, uint32_t destination) {
    if (next == destination)
        return false;
    return !tables->network->nodes.at[next].transit ||
           tables->marginal[next] >= tables->marginal[node] || tables->improper[next];
}

/* Equations (3.10) to (3.12). */
static void update_node(Tables *tables, double *fraction, uint32_t node, double traffic,
                        uint32_t destination) {
    const Adjacency *out = &tables->network->out;
    uint32_t best = NONE;
    double least = INFINITY;
    for (uint32_t i = out->first[node]; i < out->first[node + 1]; i++) {
        if (fraction[out->links[i]] == 0 && is_blocked(tables, node, out->ends[i], destination))
            continue;
        const double marginal = tables->links.slope[out->links[i]] + tables->marginal[out->ends[i]];
        if (marginal < least)
            least = marginal, best = out->links[i];
    }
    for (uint32_t i = out->first[node]; i < out->first[node + 1] && best != NONE; i++) {
        const uint32_t e = out->links[i];
        if (e == best || fraction[e] == 0)
            continue;
        const double excess = tables->links.slope[e] + tables->marginal[out->ends[i]] - least;
        const double moved =
            traffic > 0 ? min(fraction[e], tables->step * excess / traffic) : fraction[e];
        fraction[e] -= moved;
        fraction[best] += moved;
    }
}

/* An automatic step grows while the cost falls, and is halved, and undone, when it rises. */
static void take_step(Tables *tables) {
    const size_t links = tables->network->links.count, nodes = tables->network->nodes.count;
    const double objective = tables->links.objective;
    memcpy(tables->before, tables->fraction, tables->size * sizeof(double));
    for (size_t t = 0; t < tables->forwarder.destinations.count; t++) {
        const uint32_t destination = tables->forwarder.destinations.at[t];
        find_marginals(tables, &tables->fraction[t * links], destination);
        for (uint32_t v = 0; v < nodes; v++)
            if (v != destination)
                update_node(tables, &tables->fraction[t * links], v, tables->traffic[t * nodes + v],
                            destination);
    }
    find_flows(tables);
    const bool rose = !(tables->links.objective <= objective * (1 + 1e-15));
    if (tables->adaptive)
        tables->step *= rose ? 0.5 : 1.1;
    if (tables->adaptive ? !rose : isfinite(tables->links.objective))
        return;
    memcpy(tables->fraction, tables->before, tables->size * sizeof(double));
    find_flows(tables);
}

static double measure_gap(Tables *tables) {
    const Forwarder *forwarder = &tables->forwarder;
    Tree *tree = &forwarder->routing->searchers[0].tree;
    Pricing pricing = {0};
    for (size_t t = 0; t < forwarder->destinations.count; t++) {
        tree_to(tree, tables->links.slope, forwarder->destinations.at[t]);
        for (uint32_t i = forwarder->first[t]; i < forwarder->first[t + 1]; i++) {
            const Commodity *commodity =
                &forwarder->routing->commodities.at[forwarder->commodities[i]];
            pricing.least += commodity->rate * tree->distance[commodity->from];
        }
    }
    for (size_t e = 0; e < tables->network->links.count; e++)
        pricing.excess += forwarder->routing->flow[e] * tables->links.slope[e];
    pricing.excess -= pricing.least;
    return relative_gap(pricing);
}

/* Starts on shortest paths, under a cost that allows overload until there is none. */
static Status start_feasible(Tables *tables, Context *cx) {
    Routing *routing = tables->forwarder.routing;
    const size_t links = tables->network->links.count;
    Tree *tree = &routing->searchers[0].tree;
    master_refresh(&tables->links);
    for (size_t t = 0; t < tables->forwarder.destinations.count; t++) {
        tree_to(tree, tables->links.slope, tables->forwarder.destinations.at[t]);
        for (uint32_t i = 1; i < tree->settled; i++)
            tables->fraction[t * links + tree->via[tree->order[i]]] = 1;
    }
    set_breakpoints(tables->links.costs, links, 0.8);
    find_flows(tables);
    double max_curvature = 0;
    for (size_t e = 0; e < links; e++)
        max_curvature = max(max_curvature, tables->links.curvature[e]);
    tables->step = max_curvature > 0 ? 0.1 / max_curvature : 1;
    for (int i = 1; has_barrier(tables->links.costs) && routing_utilization(routing) >= 1; i++) {
        if (i > MAX_OVERLOADED_STEPS)
            return FAIL(cx, ERR_INFEASIBLE,
                        "gallager found no routing below capacity in %d steps, though one exists; "
                        "use routing.method = optimal",
                        MAX_OVERLOADED_STEPS);
        progress(cx, "finding a start below capacity", (double)i / MAX_OVERLOADED_STEPS);
        take_step(tables);
        if (i % STEPS_PER_BREAKPOINT || measure_gap(tables) > 0.02)
            continue;
        raise_breakpoints(tables->links.costs, routing->flow, links);
        master_refresh(&tables->links);
    }
    set_breakpoints(tables->links.costs, links, INFINITY);
    master_refresh(&tables->links);
    return OK;
}

/* Susitaival 3.5.1: equal shares on the k largest fractions, for the k that moves least traffic. */
static void round_node(const Adjacency *out, uint32_t node, double *fraction,
                       uint64_t max_next_hops, Ranked *used) {
    size_t count = 0, chosen = 0;
    for (uint32_t i = out->first[node]; i < out->first[node + 1]; i++)
        if (fraction[out->links[i]] > 0)
            used[count++] = (Ranked){fraction[out->links[i]], out->links[i]};
    sort_ranked(used, count);
    double max_kept = 0;
    for (size_t k = 1; k <= count && k <= max_next_hops; k++) {
        double kept = 0;
        for (size_t i = 0; i < k; i++)
            kept += min(used[i].key, 1 / (double)k);
        if (kept > max_kept)
            max_kept = kept, chosen = k;
    }
    for (size_t i = 0; i < count; i++)
        fraction[used[i].index] = i < chosen ? 1 / (double)chosen : 0;
}

static Status round_tables(Tables *tables, uint64_t max_next_hops, Plan *plan, Context *cx) {
    const size_t links = tables->network->links.count;
    Ranked *used = NEW(tables->links.arena, Ranked, links);
    TRY(arena_check(tables->links.arena, cx));
    for (size_t t = 0; t < tables->forwarder.destinations.count; t++)
        for (uint32_t v = 0; v < tables->network->nodes.count; v++)
            round_node(&tables->network->out, v, &tables->fraction[t * links], max_next_hops, used);
    find_flows(tables);
    if (!isfinite(tables->links.objective))
        return FAIL(
            cx, ERR_INFEASIBLE,
            "the rounding to equal splits that was tried loads a link to %.4g times its capacity; "
            "lower the load or set routing.next_hops = auto",
            routing_utilization(tables->forwarder.routing));
    plan_record(plan, plan->iterations + 1, tables->links.objective, measure_gap(tables));
    plan->status = PLAN_DONE;
    return OK;
}

static Status store(Tables *tables, Plan *plan, Context *cx) {
    const size_t links = tables->network->links.count;
    Routing *routing = tables->forwarder.routing;
    for (size_t t = 0; t < tables->forwarder.destinations.count; t++) {
        const double *fraction = &tables->fraction[t * links];
        TRY(forward_to_routes(&tables->forwarder, t, fraction, plan, cx));
        for (uint32_t e = 0; e < links; e++)
            if (fraction[e] > 0)
                PUSH(&plan->arena, plan->fractions,
                     (Fraction){tables->forwarder.destinations.at[t], e, fraction[e]});
    }
    routing_sum_flows(routing);
    return routing_store(routing, plan, false, cx);
}

static Status tables_init(Tables *tables, Routing *routing, Context *cx) {
    const Network *network = &routing->scenario->network;
    Arena *arena = &routing->arena;
    *tables = (Tables){.network = network,
                       .adaptive = true,
                       .links = master_create(routing, link_costs(routing->scenario, arena), arena),
                       .marginal = NEW(arena, double, network->nodes.count),
                       .improper = NEW(arena, bool, network->nodes.count)};
    TRY(forwarder_init(&tables->forwarder, routing, cx));
    tables->size = tables->forwarder.destinations.count * network->links.count;
    tables->fraction = NEW(arena, double, tables->size);
    tables->before = NEW(arena, double, tables->size);
    tables->traffic =
        NEW(arena, double, tables->forwarder.destinations.count * network->nodes.count);
    return arena_check(arena, cx);
}

static Status route_gallager(const Scenario *scenario, Plan *plan, Context *cx) {
    const RoutingSettings *settings = &scenario->settings.routing;
    if (scenario->candidates.count)
        return FAIL(cx, ERR_INPUT, "gallager routes hop by hop and cannot keep to routing.paths");
    TRY(require_capacity(scenario, cx));
    SCOPED(routing_free) Routing routing;
    TRY(routing_create(&routing, scenario, BY_PAIR, cx));
    Tables tables;
    TRY(tables_init(&tables, &routing, cx));
    TRY(start_feasible(&tables, cx));
    tables.adaptive = isnan(settings->step);
    if (!tables.adaptive)
        tables.step = settings->step;
    Stopping stopping = stopping_for(scenario, plan, 5000, 200);
    while (!should_stop(&stopping, tables.links.objective, measure_gap(&tables), cx))
        take_step(&tables);
    if (settings->next_hops)
        TRY(round_tables(&tables, settings->next_hops, plan, cx));
    return store(&tables, plan, cx);
}

const RoutingMethod GALLAGER_ROUTING = {
    {"gallager", "Gallager's hop-by-hop routing fractions"}, route_gallager, .least_cost = true};
