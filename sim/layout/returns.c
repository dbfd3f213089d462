#include "sim/layout/returns.h"

#include "model/shortest.h"

#include <math.h>

static bool reverse_path(const Network *network, const Path *path, uint32_t *links) {
    for (uint32_t h = 0; h < path->hops; h++)
        if ((links[path->hops - 1 - h] = reverse_link(network, path->links[h])) == NONE)
            return false;
    return true;
}

Status find_returns(const Scenario *scenario, const Plan *plan, const Path **returns, Arena *arena,
                    Context *cx) {
    *returns = NULL;
    if (!has_tcp_traffic(scenario))
        return OK;
    const Network *network = &scenario->network;
    SCRATCH(scratch);
    Tree tree = tree_create(network, &scratch);
    const double *length = unit_lengths(network, &scratch);
    Path *back = NEW(arena, Path, plan->paths.count);
    TRY(arena_check(&scratch, cx));
    for (size_t p = 0; p < plan->paths.count && !arena->failed; p++) {
        const Path *path = &plan->paths.at[p];
        const Demand *demand = demand_at(scenario, path->demand);
        if (!is_tcp(scenario, path->demand))
            continue;
        uint32_t *links = arena_small(arena, NULL, path->hops * sizeof *links);
        back[p] = (Path){links, path->hops, .demand = path->demand};
        if (!links || reverse_path(network, path, links))
            continue;
        if (tree.root != demand->to)
            tree_from(&tree, length, demand->to, NONE);
        if (!isfinite(tree.distance[demand->from]))
            return FAIL(cx, ERR_INPUT,
                        "TCP from '%s' to '%s' has no route back for its acknowledgements; add the "
                        "links, or set network.duplex = yes",
                        node_name(network, demand->from), node_name(network, demand->to));
        back[p].hops = tree_path(&tree, demand->from);
        back[p].links = arena_small(arena, tree.path, back[p].hops * sizeof *links);
    }
    *returns = back;
    return arena_check(arena, cx);
}
