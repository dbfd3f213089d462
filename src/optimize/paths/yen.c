/* Which of several equally long paths become candidates decides the plan of a stored scenario. It
 * follows from the order of each node's links and from how the heap treats equal keys, so this file
 * has a search of its own, and the one in model/shortest.c stays free to change for speed. */
#include "optimize/paths/yen.h"

#include "base/assertions.h"
#include "model/shortest.h"

#include <math.h>
#include <string.h>

typedef struct {
    uint32_t from, to, link;
} Arc;

struct PathRanker {
    const Network *network;
    Arc *arcs;        /* by `from`, then by `to`, then the last link first */
    uint32_t *first;  /* [node + 1] where its arcs start */
    double *open;     /* [link] its length, or INFINITY while it is barred */
    double *distance; /* [node]; negative until it is seen */
    uint32_t *via;    /* [node] the link by which it is reached */
    uint32_t *heap;   /* nodes, the nearest on top */
    uint32_t *place;  /* [node] in the heap */
    uint32_t *links;  /* room for a path */
};

static int compare_arcs(const void *first, const void *second) {
    const Arc *a = first, *b = second;
    return a->from != b->from ? COMPARE(a->from, b->from)
           : a->to != b->to   ? COMPARE(a->to, b->to)
                              : COMPARE(b->link, a->link);
}

PathRanker *ranker_create(const Network *network, Arena *arena) {
    const size_t nodes = network->nodes.count, links = network->links.count;
    const PathRanker ranker = {.network = network,
                               .arcs = NEW(arena, Arc, links),
                               .first = NEW(arena, uint32_t, nodes + 1),
                               .open = NEW(arena, double, links),
                               .distance = NEW(arena, double, nodes),
                               .via = NEW(arena, uint32_t, nodes),
                               .heap = NEW(arena, uint32_t, nodes),
                               .place = NEW(arena, uint32_t, nodes),
                               .links = NEW(arena, uint32_t, nodes)};
    if (arena->failed)
        return NULL;
    for (uint32_t e = 0; e < links; e++)
        ranker.arcs[e] = (Arc){network->links.at[e].from, network->links.at[e].to, e};
    sort_items(ranker.arcs, links, sizeof(Arc), compare_arcs);
    for (size_t e = 0; e < links; e++)
        ranker.first[ranker.arcs[e].from + 1]++;
    for (size_t v = 0; v < nodes; v++)
        ranker.first[v + 1] += ranker.first[v];
    return COPY(arena, &ranker, 1);
}

static double key_at(const PathRanker *ranker, uint32_t place) {
    return ranker->distance[ranker->heap[place]];
}

static void put(PathRanker *ranker, uint32_t place, uint32_t node) {
    ranker->heap[place] = node;
    ranker->place[node] = place;
}

static void sift_up(PathRanker *ranker, uint32_t at, uint32_t node) {
    for (; at > 0 && ranker->distance[node] <= key_at(ranker, (at - 1) / 2); at = (at - 1) / 2)
        put(ranker, at, ranker->heap[(at - 1) / 2]);
    put(ranker, at, node);
}

/* `size` is what the heap holds afterwards. */
static uint32_t pop(PathRanker *ranker, uint32_t size) {
    const uint32_t top = ranker->heap[0], last = ranker->heap[size];
    uint32_t at = 0;
    for (uint32_t child = 1; child < size; at = child, child = 2 * at + 1) {
        child += child + 1 < size && key_at(ranker, child + 1) < key_at(ranker, child);
        if (ranker->distance[last] <= key_at(ranker, child))
            break;
        put(ranker, at, ranker->heap[child]);
    }
    put(ranker, at, last);
    return top;
}

/* Dijkstra's algorithm over the open links. Returns whether it reached the target. */
static bool search(PathRanker *ranker, uint32_t source, uint32_t target) {
    const uint32_t *first = ranker->first;
    double *distance = ranker->distance;
    for (size_t v = 0; v < ranker->network->nodes.count; v++)
        distance[v] = -1;
    distance[source] = 0;
    put(ranker, 0, source);
    for (uint32_t size = 1; size > 0 && isfinite(key_at(ranker, 0));) {
        const uint32_t node = pop(ranker, --size);
        if (node == target)
            return true;
        for (uint32_t i = first[node]; i < first[node + 1]; i++) {
            const Arc arc = ranker->arcs[i];
            const double through = distance[node] + ranker->open[arc.link];
            const bool seen = distance[arc.to] >= 0;
            if (seen && through >= distance[arc.to])
                continue;
            distance[arc.to] = through;
            ranker->via[arc.to] = arc.link;
            sift_up(ranker, seen ? ranker->place[arc.to] : size++, arc.to);
        }
    }
    return false;
}

static bool share_start(RankedPath a, RankedPath b, uint32_t hops) {
    return a.hops >= hops && memcmp(a.links, b.links, hops * sizeof *a.links) == 0;
}

/* Adds `start`, continued from `spur` by the last search, unless the list has that path. */
static void offer(PathRanker *ranker, RankedPath start, uint32_t spur, uint32_t target,
                  const double *length, RankedPaths *waiting, Arena *arena) {
    const Network *network = ranker->network;
    uint32_t *end = ranker->links + network->nodes.count, *at = end;
    for (uint32_t v = target; v != spur; v = network->links.at[*at].from)
        *--at = ranker->via[v];
    for (uint32_t h = start.hops; h-- > 0;)
        *--at = start.links[h];
    INVARIANT(at >= ranker->links); /* a loop-free path has fewer links than there are nodes */
    RankedPath path = {at, (uint32_t)(end - at), path_length(length, at, (uint32_t)(end - at))};
    for (size_t i = 0; i < waiting->count; i++)
        if (waiting->at[i].hops == path.hops && share_start(waiting->at[i], path, path.hops))
            return;
    path.links = arena_small(arena, at, path.hops * sizeof *at);
    if (path.links)
        PUSH(arena, *waiting, path);
}

static void bar_links(PathRanker *ranker, const Adjacency *lists, uint32_t node) {
    for (uint32_t i = lists->first[node]; i < lists->first[node + 1]; i++)
        ranker->open[lists->links[i]] = INFINITY;
}

static void open_links(PathRanker *ranker, const double *length, uint32_t source) {
    const Network *network = ranker->network;
    memcpy(ranker->open, length, network->links.count * sizeof *length);
    for (uint32_t v = 0; v < network->nodes.count; v++)
        if (v != source && !network->nodes.at[v].transit)
            bar_links(ranker, &network->out, v);
}

/* Offers, for each node of the last path found, the best path that first leaves it there. */
static void offer_deviations(PathRanker *ranker, const RankedPaths *found, uint32_t target,
                             const double *length, RankedPaths *waiting, Arena *arena) {
    const RankedPath last = found->at[found->count - 1];
    for (uint32_t h = 0; h < last.hops; h++) {
        const uint32_t spur = ranker->network->links.at[last.links[h]].from;
        for (size_t i = 0; i < found->count; i++)
            if (found->at[i].hops > h && share_start(found->at[i], last, h))
                ranker->open[found->at[i].links[h]] = INFINITY;
        if (search(ranker, spur, target))
            offer(ranker, (RankedPath){last.links, h, 0}, spur, target, length, waiting, arena);
        bar_links(ranker, &ranker->network->in, spur);
    }
}

RankedPaths rank_paths(PathRanker *ranker, const double *length, uint32_t source, uint32_t target,
                       size_t count, Arena *arena) {
    RankedPaths found = {0}, waiting = {0};
    open_links(ranker, length, source);
    if (search(ranker, source, target))
        offer(ranker, (RankedPath){0}, source, target, length, &waiting, arena);
    while (waiting.count > 0 && found.count < count) {
        size_t best = 0;
        for (size_t i = 1; i < waiting.count; i++)
            if (waiting.at[i].length < waiting.at[best].length)
                best = i;
        PUSH(arena, found, waiting.at[best]);
        waiting.at[best] = waiting.at[--waiting.count];
        if (arena->failed || found.count == count)
            break;
        open_links(ranker, length, source);
        offer_deviations(ranker, &found, target, length, &waiting, arena);
    }
    return found;
}
