#include "sim/layout/returns.h"

#include "model/metric.h"
#include "model/shortest.h"

#include <math.h>

static bool reverse_path(const Network *network, const Path *path, uint32_t *links) {
    for (uint32_t h = 0; h < path->hops; h++)
        if ((links[path->hops - 1 - h] = reverse_link(network, path->links[h])) == NONE)
            return false;
    return true;
}

typedef struct {
    const double *length; /* [link] */
    Tree out, home;       /* from and to the source of the demand in hand */
    Tree back;            /* from a destination */
} Searches;

static bool is_shortest(const Searches *searches, const Path *path, double distance) {
    return path_length(searches->length, path->links, path->hops) <= distance * (1 + 1e-9);
}

static Status find_return(const Scenario *scenario, Searches *searches, const Path *path,
                          Path *back, Arena *arena, Context *cx) {
    const Network *network = &scenario->network;
    const Demand *demand = demand_at(scenario, path->demand);
    if (searches->out.root != demand->from) {
        tree_from(&searches->out, searches->length, demand->from, NONE);
        tree_to(&searches->home, searches->length, demand->from);
    }
    if (!isfinite(searches->home.distance[demand->to]))
        return FAIL(cx, ERR_INPUT,
                    "TCP from '%s' to '%s' has no route back for its acknowledgements; add the "
                    "links, or set network.duplex = yes",
                    node_name(network, demand->from), node_name(network, demand->to));
    uint32_t *links = arena_small(arena, NULL, path->hops * sizeof *links);
    TRY(arena_check(arena, cx));
    *back = (Path){links, path->hops, .demand = path->demand};
    if (reverse_path(network, path, links) &&
        (is_shortest(searches, back, searches->home.distance[demand->to]) ||
         !is_shortest(searches, path, searches->out.distance[demand->to])))
        return OK;
    tree_from(&searches->back, searches->length, demand->to, demand->from);
    back->hops = tree_path(&searches->back, demand->from);
    back->links = arena_small(arena, searches->back.path, back->hops * sizeof *links);
    return OK;
}

Status find_returns(const Scenario *scenario, const Plan *plan, const Path **returns, Arena *arena,
                    Context *cx) {
    *returns = NULL;
    if (!has_tcp_traffic(scenario))
        return OK;
    const Network *network = &scenario->network;
    SCRATCH(scratch);
    double *length;
    /* A method that ignores routing.metric runs even if the links lack it. */
    if (plan_metric_lengths(scenario, plan, &length, &scratch, &(Context){0}) != OK)
        length = unit_lengths(network, &scratch);
    Searches searches = {length, tree_create(network, &scratch), tree_create(network, &scratch),
                         tree_create(network, &scratch)};
    Path *back = NEW(arena, Path, plan->paths.count);
    TRY(arena_check(&scratch, cx));
    TRY(arena_check(arena, cx));
    for (size_t p = 0; p < plan->paths.count; p++)
        if (is_tcp(scenario, plan->paths.at[p].demand))
            TRY(find_return(scenario, &searches, &plan->paths.at[p], &back[p], arena, cx));
    *returns = back;
    return arena_check(arena, cx);
}
