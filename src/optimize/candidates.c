#include "optimize/candidates.h"

#include "optimize/routing.h"

#include <igraph.h>
#include <math.h>

typedef struct {
    const Scenario *scenario;
    igraph_t graph;
    const double *usual; /* [link] */
    double *length;      /* [link] for the current source */
    uint32_t *links;     /* room for a path */
    Arena *arena;
    Paths *paths;
} Finder;

static void close_transit(Finder *finder, uint32_t source) {
    const Network *network = &finder->scenario->network;
    for (size_t e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        finder->length[e] =
            !link->down && (link->from == source || network->nodes.at[link->from].transit)
                ? finder->usual[e]
                : INFINITY;
    }
}

static void add_found(Finder *finder, const igraph_vector_int_list_t *found, uint32_t demand) {
    for (igraph_integer_t i = 0; i < igraph_vector_int_list_size(found); i++) {
        const igraph_vector_int_t *edges = igraph_vector_int_list_get_ptr(found, i);
        const uint32_t hops = (uint32_t)igraph_vector_int_size(edges);
        for (uint32_t h = 0; h < hops; h++)
            finder->links[h] = (uint32_t)VECTOR(*edges)[h];
        if (!isfinite(path_length(finder->length, finder->links, hops)))
            continue;
        const uint32_t *links = arena_small(finder->arena, finder->links, hops * sizeof *links);
        PUSH(finder->arena, *finder->paths, (Path){links, hops, demand, 0, NAN, ROLE_BACKUP});
    }
}

static bool find_all(Finder *finder) {
    const Scenario *scenario = finder->scenario;
    igraph_vector_t weights;
    igraph_vector_view(&weights, finder->length, (igraph_integer_t)link_count(scenario));
    igraph_vector_int_list_t found;
    if (igraph_vector_int_list_init(&found, 0))
        return false;
    const RoutingSettings *settings = &scenario->settings.routing;
    /* Where idle candidates are bound too, each one more makes the bounds harder to meet. */
    const uint64_t usual =
        settings->method == ROUTING_BOUNDED && settings->bind == BIND_CANDIDATES ? 3 : 5;
    const igraph_integer_t count =
        (igraph_integer_t)(settings->candidates ? settings->candidates : usual);
    bool ok = true;
    for (uint32_t d = 0; d < demand_count(scenario) && ok; d++) {
        const Demand *demand = demand_at(scenario, d);
        const bool new_source = d == 0 || demand[-1].from != demand->from;
        if (new_source)
            close_transit(finder, demand->from);
        if (new_source || demand[-1].to != demand->to)
            ok = !igraph_get_k_shortest_paths(&finder->graph, &weights, NULL, &found, count,
                                              demand->from, demand->to, IGRAPH_OUT);
        if (ok)
            add_found(finder, &found, d);
    }
    igraph_vector_int_list_destroy(&found);
    return ok;
}

static bool search_graph(Finder *finder, const igraph_integer_t *ends) {
    const Network *network = &finder->scenario->network;
    igraph_vector_int_t edges = {0};
    igraph_vector_int_view(&edges, ends, (igraph_integer_t)(2 * network->links.count));
    igraph_set_error_handler(igraph_error_handler_ignore);
    if (igraph_create(&finder->graph, &edges, (igraph_integer_t)network->nodes.count, true))
        return false;
    const bool ok = find_all(finder);
    igraph_destroy(&finder->graph);
    return ok;
}

Status with_candidates(const Scenario *scenario, Scenario *view, Arena *arena, Context *cx) {
    *view = *scenario;
    if (scenario->candidates.count)
        return OK;
    const size_t links = link_count(scenario);
    const double bits = traffic_mean_bits(&scenario->traffic);
    double *usual = NEW(arena, double, links);
    igraph_integer_t *ends = NEW(arena, igraph_integer_t, 2 * links);
    Finder finder = {.scenario = scenario,
                     .usual = usual,
                     .length = NEW(arena, double, links),
                     .links = NEW(arena, uint32_t, links),
                     .arena = arena,
                     .paths = &view->candidates};
    TRY(arena_check(arena, cx));
    TRY(metric_lengths(scenario, usual, cx));
    for (size_t e = 0; e < links; e++) {
        const Link *link = link_at(scenario, e);
        if (scenario->settings.routing.cost == COST_MM1)
            usual[e] = link->delay + bits / link->capacity;
        ends[2 * e] = link->from;
        ends[2 * e + 1] = link->to;
    }
    bool ok;
#pragma omp critical(igraph)
    ok = search_graph(&finder, ends);
    return ok ? arena_check(arena, cx)
              : FAIL(cx, ERR_SYSTEM, "igraph could not list the shortest paths");
}
