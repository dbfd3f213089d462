#include "tools/fit/gnn/samples.h"

Sample sample_from(const Graph *graph, Targets targets, Arena *arena) {
    const size_t edges = graph->count ? graph->nodes[graph->count - 1].edges_end : 0;
    const Sample sample = {arena_small(arena, NULL, graph->count * sizeof(SampleNode)),
                           arena_small(arena, NULL, edges * sizeof(SampleEdge)),
                           arena_small(arena, targets.at, targets.count * sizeof(Target)),
                           graph->count,
                           edges,
                           targets.count};
    for (uint32_t v = 0, e = 0; v < graph->count && !arena->failed; v++) {
        const Vertex *node = &graph->nodes[v];
        sample.nodes[v] =
            (SampleNode){.share = (float)node->share, .group_end = (uint32_t)node->group_end};
        for (size_t k = 0; k < MAX_NODE_FEATURES; k++)
            sample.nodes[v].x[k] = (float)node->x[k];
        for (; e < node->edges_end; e++) {
            const Edge *edge = &graph->edges[e];
            sample.edges[e] =
                (SampleEdge){.weight = (float)edge->weight, .from = (uint32_t)edge->from, .to = v};
            for (size_t k = 0; k < EDGE_FEATURES; k++)
                sample.edges[e].x[k] = (float)edge->x[k];
        }
    }
    return sample;
}

void sample_append(Sample *joint, const Sample *sample) {
    const uint32_t first = (uint32_t)joint->node_count;
    for (size_t v = 0; v < sample->node_count; v++) {
        SampleNode *node = &joint->nodes[joint->node_count++];
        *node = sample->nodes[v];
        node->group_end += first;
    }
    for (size_t e = 0; e < sample->edge_count; e++) {
        SampleEdge *edge = &joint->edges[joint->edge_count++];
        *edge = sample->edges[e];
        edge->from += first;
        edge->to += first;
    }
    for (size_t t = 0; t < sample->target_count; t++) {
        Target *target = &joint->targets[joint->target_count++];
        *target = sample->targets[t];
        target->node += first;
    }
}
