/* A fitted function of a graph: a small neural network that passes messages along its edges.
 *
 * Each node starts with a state made from its features. In every round it gathers a message from
 * each edge into it, and the mean state of its group, and updates its own from them. Its outputs
 * are linear in its last state. tools/fit finds the coefficients. */
#ifndef WEIR_PREDICT_LEARNED_FITTED_H
#define WEIR_PREDICT_LEARNED_FITTED_H

#include "base/arena.h"
#include "base/compiler.h"

/* The highest loads in the cases that were fitted. */
#define BUSIEST_LINK 0.97
#define BUSIEST_FEEDER 0.93

enum {
    NODE_FEATURES = 24,
    EDGE_FEATURES = 16,
    STATE = 32, /* the width of a state, and of a message */
    ENDS = 2 * STATE,
    JOINED = 3 * STATE,
    HIDDEN = 48,
    OUTPUTS = 16,
};

typedef struct {
    double x[NODE_FEATURES];
    double share;     /* in its group's mean */
    size_t group_end; /* a group is a run of nodes, as are the edges into a node */
    size_t edges_end;
} Vertex;

typedef struct {
    double x[EDGE_FEATURES];
    double weight;
    size_t from;
} Edge;

typedef struct {
    double state[STATE];
    double ends[ENDS]; /* its parts in the messages that it sends, and receives */
} Activity;

typedef struct {
    size_t count;
    Vertex *nodes;
    Edge *edges;
    Activity *activity; /* [node] working memory */
} Graph;

/* Each round has its own layers from LAYER_ENDS on. */
typedef enum {
    LAYER_START,
    LAYER_OUTPUT,
    LAYER_ENDS,
    LAYER_EDGE,
    LAYER_MIX,
    LAYER_UPDATE,
    LAYER_KINDS
} LayerKind;

/* A layer's coefficients are [input][output], followed by the biases. */
typedef struct {
    size_t inputs, outputs, offset;
} Layer;

typedef struct {
    uint32_t rounds;
    const float *coefficients;
} Fitted;

extern const Fitted SMOOTH_FIT, STEPPED_FIT, FEEDER_FIT;

Layer layer_of(LayerKind kind, uint32_t round);
/* Has no nodes yet. Check the arena before use. */
Graph graph_create(Arena *arena, size_t most_nodes, size_t most_edges);
/* Leaves each node's last state in the graph. */
void fitted_run(const Fitted *fit, const Graph *graph);
double fitted_value(const Fitted *fit, const Graph *graph, size_t node, size_t output);

/* Features are bounded, so that inputs far outside the fit give its edge values, not wild ones.
 * These run from -1 to 1 as a/b runs from 0 to infinity. */
static inline double contrast(double a, double b) {
    return (a - b) / (a + b);
}

static inline double wide_contrast(double a, double b) {
    return contrast(__builtin_sqrt(__builtin_sqrt(a)), __builtin_sqrt(__builtin_sqrt(b)));
}

/* Nearly a step where a = b. */
static inline double sharp_contrast(double a, double b) {
    const double x = 12 * contrast(a, b);
    return x / __builtin_sqrt(1 + x * x);
}

#endif
