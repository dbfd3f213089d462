#include "tools/fit/training/samples.h"

#include <math.h>

#define LEAST_GAIN 1e-4

void add_term(Targets *targets, Target *next, uint32_t output, double gain, Arena *arena) {
    if (fabs(gain) < LEAST_GAIN)
        return;
    PUSH(arena, targets->terms, (Term){output, (float)gain});
    next->terms++;
}

Sample sample_from(const Graph *graph, Targets targets, Arena *arena) {
    Sample sample = {{.count = graph->count,
                      .nodes = arena_small(arena, graph->nodes, graph->count * sizeof(Vertex))},
                     .targets = targets};
    for (EdgeKind kind = 0; kind < EDGE_KINDS; kind++) {
        sample.graph.edge_count[kind] = graph->edge_count[kind];
        sample.graph.edges[kind] =
            arena_small(arena, graph->edges[kind], graph->edge_count[kind] * sizeof(Edge));
    }
    sample.targets.list.at =
        arena_small(arena, targets.list.at, targets.list.count * sizeof(Target));
    sample.targets.terms.at =
        arena_small(arena, targets.terms.at, targets.terms.count * sizeof(Term));
    for (size_t t = 0; t < targets.list.count; t++)
        sample.reads_inflows |= targets.list.at[t].kind >= TARGET_PAIR;
    return arena->failed ? (Sample){0} : sample;
}

void graph_append(Graph *joint, const Graph *graph) {
    const uint32_t first = (uint32_t)joint->count;
    for (size_t v = 0; v < graph->count; v++) {
        joint->nodes[joint->count] = graph->nodes[v];
        joint->nodes[joint->count++].link_end += first;
    }
    for (EdgeKind kind = 0; kind < EDGE_KINDS; kind++) {
        for (size_t e = 0; e < graph->edge_count[kind]; e++) {
            Edge *edge = &joint->edges[kind][joint->edge_count[kind]++];
            *edge = graph->edges[kind][e];
            edge->from += first;
            edge->to += first;
        }
    }
}
