/* Graphs with what was measured on them. */
#ifndef WEIR_TOOLS_FIT_TRAINING_SAMPLES_H
#define WEIR_TOOLS_FIT_TRAINING_SAMPLES_H

#include "predict/learned/gnn.h"

/* The kinds of measurement. Their errors differ in size, so they are summed apart. */
typedef enum {
    TARGET_SCHEDULING,
    TARGET_FEEDERS,
    TARGET_SIZED_QUEUE, /* its whole wait, where its demands have sizes of their own */
    TARGET_TRAFFIC,
    TARGET_LOSS,
    TARGET_PAIR, /* From here on, the outputs are those of inflows. */
    TARGET_SIZED_PAIR,
    TARGET_BURSTY_PAIR,
    TARGET_LINK_TAIL,
    TARGET_PATH_TAIL,
    TARGET_BURSTY_TAIL,
    TARGET_KINDS
} TargetKind;

/* An output and its gain. */
typedef struct {
    uint32_t output; /* see queue_output and inflow_output */
    float gain;
} Term;

/* The model says that `measured` is floor + base * factor, where the logarithm of the factor is the
 * sum of the terms. The factors of a group are first divided by their mean. */
typedef struct {
    float measured, floor, base, importance;
    float noise;    /* the measurement's relative standard error */
    float share;    /* in its group's mean */
    uint32_t group; /* at the first target of a group, how many it has; otherwise 0 */
    uint32_t terms; /* how many; the targets' terms follow each other */
    TargetKind kind;
} Target;

typedef struct {
    LIST(Target) list;
    LIST(Term) terms;
} Targets;

typedef struct {
    Graph graph; /* only its nodes and edges */
    Targets targets;
    bool reads_inflows; /* some target has outputs of inflows */
    bool held_out;      /* It is scored, but not learned from. */
} Sample;

typedef LIST(Sample) Samples;

static inline uint32_t queue_output(size_t node, QueueOutput output) {
    return (uint32_t)(node * QUEUE_OUTPUTS + output);
}

static inline uint32_t inflow_output(size_t inflow, size_t column) {
    return (uint32_t)(inflow * INFLOW_OUTPUTS + column);
}

/* Adds a term to the next target, unless its gain is 0. */
void add_term(Targets *targets, Target *next, uint32_t output, double gain, Arena *arena);
/* A copy in the arena, which must be checked after either function. */
Sample sample_from(const Graph *graph, Targets targets, Arena *arena);
/* `joint` must have room. */
void graph_append(Graph *joint, const Graph *graph);

/* A graph without inflows is a link on its own, which needs only the first rounds. */
static inline bool is_network(const Graph *graph) {
    return graph->edge_count[EDGE_INFLOW] > 0;
}

#endif
