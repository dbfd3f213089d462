#include "model/shortest.h"

#include <math.h>

Tree tree_create(const Network *network, Arena *arena) {
    const size_t nodes = network->nodes.count;
    return (Tree){.network = network,
                  .root = NONE,
                  .distance = NEW(arena, double, nodes),
                  .via = NEW(arena, uint32_t, nodes),
                  .order = NEW(arena, uint32_t, nodes),
                  .path = NEW(arena, uint32_t, nodes),
                  .heap = NEW(arena, HeapEntry, network->links.count + 2)};
}

static void sift_up(HeapEntry *heap, size_t at, HeapEntry entry) {
    for (; at > 0 && heap[(at - 1) / 2].distance > entry.distance; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = entry;
}

/* Sinks the hole to a leaf first, which needs no unpredictable branch. */
static HeapEntry pop(HeapEntry *heap, size_t *size) {
    const HeapEntry top = heap[0];
    const size_t last = --*size;
    size_t hole = 0;
    for (size_t child = 1; child < last; child = 2 * hole + 1) {
        child += heap[child + 1].distance < heap[child].distance;
        heap[hole] = heap[child];
        hole = child;
    }
    if (hole < last)
        sift_up(heap, hole, heap[last]);
    return top;
}

static void search(Tree *tree, const Adjacency *lists, const double *length, uint32_t root,
                   uint32_t stop) {
    double *distance = tree->distance;
    for (size_t v = 0; v < tree->network->nodes.count; v++)
        distance[v] = INFINITY;
    tree->root = root;
    tree->settled = 0;
    tree->via[root] = NONE;
    distance[root] = 0;
    tree->heap[0] = (HeapEntry){0, root};
    for (size_t size = 1; size > 0;) {
        const HeapEntry at = pop(tree->heap, &size);
        if (at.distance > distance[at.node])
            continue;
        tree->order[tree->settled++] = at.node;
        if (at.node == stop)
            return;
        if (at.node != root && !tree->network->nodes.at[at.node].transit)
            continue;
        for (uint32_t i = lists->first[at.node]; i < lists->first[at.node + 1]; i++) {
            const HeapEntry next = {at.distance + length[lists->links[i]], lists->ends[i]};
            if (next.distance < distance[next.node]) {
                distance[next.node] = next.distance;
                tree->via[next.node] = lists->links[i];
                sift_up(tree->heap, size++, next);
            }
        }
    }
}

void tree_from(Tree *tree, const double *length, uint32_t source, uint32_t target) {
    search(tree, &tree->network->out, length, source, target);
}

void tree_to(Tree *tree, const double *length, uint32_t target) {
    search(tree, &tree->network->in, length, target, NONE);
}

uint32_t tree_path(Tree *tree, uint32_t target) {
    const Link *links = tree->network->links.at;
    uint32_t hops = 0;
    for (uint32_t v = target; v != tree->root; v = links[tree->via[v]].from)
        tree->path[hops++] = tree->via[v];
    for (uint32_t h = 0; h < hops / 2; h++) {
        const uint32_t link = tree->path[h];
        tree->path[h] = tree->path[hops - 1 - h];
        tree->path[hops - 1 - h] = link;
    }
    return hops;
}

double *unit_lengths(const Network *network, Arena *arena) {
    double *length = NEW(arena, double, network->links.count);
    for (size_t e = 0; length && e < network->links.count; e++)
        length[e] = 1;
    return length;
}
