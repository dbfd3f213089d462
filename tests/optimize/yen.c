/* The k shortest paths. */
#include "optimize/paths/yen.h"
#include "base/random.h"
#include "tests/support.h"

enum { NODES = 7, LINKS = 24, WANTED = 12 };

typedef struct {
    Network network;
    double length[LINKS];
} Graph;

/* Short whole lengths give many ties. Links may be parallel or barred, and node 3 is no transit. */
static Graph random_graph(uint64_t seed, Arena *arena) {
    Graph graph = {0};
    Context cx = {0};
    Random random = random_start(seed, 0);
    for (uint32_t v = 0, node; v < NODES; v++)
        ck_assert(
            !network_add_node(&graph.network, arena, arena_format(arena, "%u", v), &node, &cx));
    graph.network.nodes.at[3].transit = false;
    for (size_t e = 0; e < LINKS; e++) {
        const uint32_t from = random_below(&random, NODES);
        const uint32_t to = (from + 1 + random_below(&random, NODES - 1)) % NODES;
        ck_assert(!network_add_link(&graph.network, arena, link_between(from, to), &cx));
        graph.length[e] = e % 11 == 5 ? INFINITY : (double)random_below(&random, 4);
    }
    ck_assert(!network_index(&graph.network, arena, &cx));
    return graph;
}

/* Adds the length of every loop-free way on from `node` to the last node. */
static void list_all(const Graph *graph, uint32_t node, uint32_t visited, double so_far,
                     Numbers *lengths, Arena *arena) {
    if (node == NODES - 1) {
        PUSH(arena, *lengths, so_far);
        return;
    }
    if (visited >> node & 1 || (visited && !graph->network.nodes.at[node].transit))
        return;
    for (size_t e = 0; e < LINKS; e++)
        if (graph->network.links.at[e].from == node && isfinite(graph->length[e]))
            list_all(graph, graph->network.links.at[e].to, visited | 1U << node,
                     so_far + graph->length[e], lengths, arena);
}

static int compare_numbers(const void *a, const void *b) {
    return COMPARE(*(const double *)a, *(const double *)b);
}

static bool is_simple_path(const Graph *graph, RankedPath path, uint32_t node) {
    uint32_t visited = 1U << node;
    double length = 0;
    for (uint32_t h = 0; h < path.hops; h++) {
        const Link *link = &graph->network.links.at[path.links[h]];
        if (link->from != node || visited >> link->to & 1)
            return false;
        node = link->to;
        visited |= 1U << node;
        length += graph->length[path.links[h]];
    }
    return node == NODES - 1 && length == path.length;
}

START_TEST(they_are_the_shortest_of_all_loop_free_paths) {
    for (uint32_t seed = 0; seed < 200; seed++) {
        SCRATCH(scratch);
        const Graph graph = random_graph(seed, &scratch);
        const uint32_t source = seed % (NODES - 1);
        Numbers all = {0};
        list_all(&graph, source, 0, 0, &all, &scratch);
        SORT(all, compare_numbers);
        const RankedPaths found = rank_paths(ranker_create(&graph.network, &scratch), graph.length,
                                             source, NODES - 1, WANTED, &scratch);
        ck_assert_uint_eq(found.count, all.count < WANTED ? all.count : WANTED);
        for (size_t i = 0; i < found.count && i < all.count; i++) {
            const RankedPath path = found.at[i];
            bool repeated = false;
            for (size_t j = 0; j < i; j++)
                repeated |= found.at[j].hops == path.hops &&
                            !memcmp(found.at[j].links, path.links, path.hops * sizeof *path.links);
            ck_assert(!repeated && is_simple_path(&graph, path, source) &&
                      path.length == all.at[i]);
        }
    }
}
END_TEST

/* The sum is of the paths that release 0.1.0 lists. */
START_TEST(ties_fall_as_released) {
    EXPECT(0, "2608722101 6705",
           "weir generate --nodes 16 --links 60 --seed 3 -o n && weir plan n/scenario.ini -o o "
           "--no-report --set routing.method=bounded --set traffic.scale=0.3 && cut -d, -f5 "
           "o/paths.csv | LC_ALL=C sort | cksum");
}
END_TEST

SUITE(yen, they_are_the_shortest_of_all_loop_free_paths, ties_fall_as_released)
