/* Graphs with measured delays, in single precision, as there are millions of nodes. */
#ifndef WEIR_TOOLS_FIT_GNN_SAMPLES_H
#define WEIR_TOOLS_FIT_GNN_SAMPLES_H

#include "predict/learned/gnn.h"

typedef struct {
    float x[MAX_NODE_FEATURES], share;
    uint32_t group_end;
} SampleNode;

typedef struct {
    float x[EDGE_FEATURES], weight;
    uint32_t from, to;
} SampleEdge;

/* The model says: delay = service + base * exp(gain * the node's output). */
typedef struct {
    uint32_t node, output;
    float service, base, gain; /* times are in units of the measured delay */
    float weight;
} Target;

typedef struct {
    SampleNode *nodes;
    SampleEdge *edges;
    Target *targets;
    size_t node_count, edge_count, target_count;
} Sample;

typedef LIST(Sample) Samples;
typedef LIST(Target) Targets;

/* A copy in the arena; check it before use. */
Sample sample_from(const Graph *graph, Targets targets, Arena *arena);
/* `joint` must have room. */
void sample_append(Sample *joint, const Sample *sample);

#endif
