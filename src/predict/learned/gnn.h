/* A small graph neural network (GNN), by message passing.
 *
 * Each node starts with a state made from its features. In every round it gathers a message from
 * each edge into it, and the mean state of its group, and updates its own state from them. Its
 * outputs are linear in its last state. tools/fit trains the coefficients. */
#ifndef WEIR_PREDICT_LEARNED_GNN_H
#define WEIR_PREDICT_LEARNED_GNN_H

#include "base/arena.h"
#include "base/compiler.h"

/* The highest loads in the training data: of single links, and of links in networks. */
#define MAX_TRAINED_LOAD 0.97
#define MAX_TRAINED_NETWORK_LOAD 0.93

enum {
    NODE_FEATURES = 24, /* of the networks for Poisson traffic */
    MAX_NODE_FEATURES = 64,
    EDGE_FEATURES = 16,
    STATE = 32,         /* the width of a state, and of a message */
    ENDS = 2 * STATE,   /* a node's terms in the messages that it sends, and in those it receives */
    JOINED = 3 * STATE, /* a node's state, the sum of its messages, and its group's mean */
    MAX_HIDDEN = 48,
    OUTPUTS = 16,
};

typedef struct {
    double x[MAX_NODE_FEATURES];
    double share;     /* in its group's mean */
    size_t group_end; /* one past the last node of its group, whose nodes are consecutive */
    size_t edges_end; /* one past the last edge into it; edges are sorted by their head */
} Vertex;

typedef struct {
    double x[EDGE_FEATURES];
    double weight; /* of its message in the sum */
    size_t from;
} Edge;

typedef struct {
    double state[STATE];
    double ends[ENDS];
} Activations;

typedef struct Graph {
    size_t count;
    Vertex *nodes;
    Edge *edges;
    Activations *activations; /* [node] working memory */
} Graph;

/* Each round has its own layers from LAYER_ENDS on. */
typedef enum {
    LAYER_START,  /* node features to the first state */
    LAYER_OUTPUT, /* the last state to the outputs */
    LAYER_ENDS,   /* a state to its terms in messages */
    LAYER_EDGE,   /* edge features to their term in the message */
    LAYER_MIX,    /* the joined inputs to the hidden layer */
    LAYER_UPDATE, /* the hidden layer to the change of state */
    LAYER_KINDS
} LayerKind;

/* A layer's coefficients are [input][output], followed by the biases. */
typedef struct {
    size_t inputs, outputs, offset;
} Layer;

/* The two widths are multiples of 8 and of 16. */
typedef struct {
    uint32_t node_features, hidden, rounds;
} GnnShape;

typedef struct {
    GnnShape shape;
    const float *coefficients;
} Gnn;

extern const Gnn SMOOTH_GNN, STEPPED_GNN, FEEDER_GNN, TRAFFIC_GNN;

Layer layer_of(GnnShape shape, LayerKind kind, uint32_t round);
size_t coefficient_count(GnnShape shape);
/* Has no nodes yet. Check the arena before use. */
Graph graph_create(Arena *arena, size_t max_nodes, size_t max_edges);
/* Leaves each node's last state in the graph. */
void gnn_run(const Gnn *gnn, const Graph *graph);
double gnn_output(const Gnn *gnn, const Graph *graph, size_t node, size_t output);

/* Features are bounded, so that inputs far outside the training data saturate rather than
 * extrapolate. These three run from -1 to 1 as a/b runs from 0 to infinity; the first is
 * tanh(log(a/b) / 2). Further factors and offsets in a feature only standardize it. */
static inline double contrast(double a, double b) {
    return (a - b) / (a + b);
}

/* Saturates four times as slowly in log(a/b). */
static inline double wide_contrast(double a, double b) {
    return contrast(__builtin_sqrt(__builtin_sqrt(a)), __builtin_sqrt(__builtin_sqrt(b)));
}

/* Nearly a step where a = b. */
static inline double sharp_contrast(double a, double b) {
    const double x = 12 * contrast(a, b);
    return x / __builtin_sqrt(1 + x * x);
}

#endif
