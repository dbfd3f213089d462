/* Routings that ignore congestion: shortest, ecmp and given. They may overload links. */
#include "optimize/forwarding.h"
#include "optimize/methods.h"

#include <math.h>
#include <string.h>

#define EQUAL_COST (1 + 1e-12)

Status route_shortest(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(routing_free) Routing routing;
    TRY(routing_create(&routing, scenario, BY_PAIR, cx));
    double *length = NEW(&routing.arena, double, link_count(scenario));
    TRY(routing_check(&routing, cx));
    TRY(metric_lengths(scenario, length, cx));
    TRY(routing_assign(&routing, length, cx));
    return routing_store(&routing, plan, wants_backups(scenario), cx);
}

static bool on_shortest_path(const Tree *tree, const double *length, uint32_t e) {
    const Link *link = &tree->network->links.at[e];
    const bool may_enter = link->to == tree->root || tree->network->nodes.at[link->to].transit;
    return may_enter && tree->distance[link->to] < tree->distance[link->from] &&
           length[e] + tree->distance[link->to] <= tree->distance[link->from] * EQUAL_COST;
}

/* As routers do it: each node splits equally over its next hops, not each pair over its paths. */
static void equal_fractions(const Tree *tree, const double *length, double *fraction) {
    const Adjacency *out = &tree->network->out;
    memset(fraction, 0, tree->network->links.count * sizeof *fraction);
    for (uint32_t i = 1; i < tree->settled; i++) {
        const uint32_t first = out->first[tree->order[i]], end = out->first[tree->order[i] + 1];
        double count = 0;
        for (uint32_t j = first; j < end; j++)
            count += fraction[out->links[j]] = on_shortest_path(tree, length, out->links[j]);
        for (uint32_t j = first; j < end; j++)
            fraction[out->links[j]] /= count;
    }
}

static Status split_over_candidates(Routing *routing, const double *length, Context *cx) {
    TRY(routing_assign(routing, length, cx));
    for (size_t k = 0; k < routing->commodities.count; k++) {
        Commodity *commodity = &routing->commodities.at[k];
        const Route *cheapest = &commodity->routes[commodity->cheapest];
        const double least = path_length(length, cheapest->links, cheapest->hops);
        for (uint32_t r = 0; r < commodity->used; r++)
            commodity->routes[r].flow =
                path_length(length, commodity->routes[r].links, commodity->routes[r].hops) <=
                least * EQUAL_COST;
    }
    return OK;
}

static Status split_at_nodes(Routing *routing, const double *length, Context *cx) {
    Forwarder forwarder;
    TRY(forwarder_init(&forwarder, routing, cx));
    double *fraction = NEW(&routing->arena, double, link_count(routing->scenario));
    TRY(routing_check(routing, cx));
    Tree *tree = &routing->searchers[0].tree;
    for (size_t t = 0; t < forwarder.destinations.count; t++) {
        tree_to(tree, length, forwarder.destinations.at[t]);
        equal_fractions(tree, length, fraction);
        forward_to_routes(&forwarder, t, fraction);
    }
    return routing_check(routing, cx);
}

Status route_ecmp(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(routing_free) Routing routing;
    TRY(routing_create(&routing, scenario, BY_PAIR, cx));
    double *length = NEW(&routing.arena, double, link_count(scenario));
    TRY(routing_check(&routing, cx));
    TRY(metric_lengths(scenario, length, cx));
    TRY(routing.closed ? split_over_candidates(&routing, length, cx)
                       : split_at_nodes(&routing, length, cx));
    routing_sum_flows(&routing);
    return routing_store(&routing, plan, wants_backups(scenario), cx);
}

Status route_given(const Scenario *scenario, Plan *plan, Context *cx) {
    for (size_t p = 0; p < scenario->candidates.count; p++)
        plan_add_path(plan, scenario->candidates.at[p]);
    return plan_sum_flows(plan, scenario, cx);
}
