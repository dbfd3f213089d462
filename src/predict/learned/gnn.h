/* The learned model: a graph neural network (GNN) that corrects the theory. docs/models.md gives an
 * account of it, and tools/fit trains its coefficients.
 *
 * A node is one class's queue on a link. An edge into it comes from a rival class on that link, or
 * is an inflow: the class's packets from one link upstream, or those that start at the link.
 *
 * Each node has a state, made from its features. In every round it gathers a message along each
 * edge of one kind, and a summary of its link, and updates its state from them. The first rounds
 * see only the scheduling of Poisson traffic, so a link on its own needs no others.
 *
 * It computes in single precision, for speed. The outputs are smooth in the inputs only to about
 * 1e-6, so a finite difference needs a step of 1e-3. */
#ifndef WEIR_PREDICT_LEARNED_GNN_H
#define WEIR_PREDICT_LEARNED_GNN_H

#include "base/arena.h"
#include "predict/learned/outputs.h"

enum {
    SCHEDULING_INPUTS = 52, /* A node has these two sets of features. */
    TRAFFIC_INPUTS = 60,
    EDGE_INPUTS = 32,
    STATE = 48,
    MESSAGE = 32,
    SUMMARY = 16,
    HIDDEN = 48,
    /* A node's terms in the messages that it sends, in those that it gets, and in the summary. */
    ENDS = 2 * MESSAGE + SUMMARY,
    JOINED = STATE + MESSAGE + SUMMARY, /* its state, the sum of its messages, and the summary */
    LINK_ROUNDS = 2,
    ROUNDS = 5
};

typedef enum { EDGE_RIVAL, EDGE_INFLOW, EDGE_KINDS } EdgeKind;

extern const EdgeKind ROUND_EDGES[ROUNDS];

/* The features are named in features.h. */
typedef struct {
    float scheduling[SCHEDULING_INPUTS], traffic[TRAFFIC_INPUTS];
    float share;       /* of its link's load, and so of the summary */
    uint32_t link_end; /* one past the last node of its link, whose nodes are consecutive */
} Vertex;

typedef struct {
    float x[EDGE_INPUTS];
    float weight;      /* of its message in the sum */
    uint32_t from, to; /* nodes */
} Edge;

typedef struct {
    float joined[JOINED], ends[ENDS];
} Activations;

/* For backpropagation, a run can push what it computes on these stacks. */
typedef enum {
    TAPE_MESSAGES,
    TAPE_HIDDEN,
    TAPE_INPUTS, /* the nodes' Activations before each use, and what LAYER_INFLOW_OUTPUT reads */
    TAPES
} Tape;

typedef struct Graph {
    size_t count, edge_count[EDGE_KINDS];
    Vertex *nodes;
    Edge *edges[EDGE_KINDS];
    QueueOutputs *outputs;    /* [node] */
    Activations *activations; /* [node] working memory */
    float **tapes;            /* [tape] the top of each; null except in training */
} Graph;

/* Each round has its own layers from LAYER_ENDS on. */
typedef enum {
    LAYER_SCHEDULING,   /* scheduling features to the first state */
    LAYER_TRAFFIC,      /* traffic features to a change of state, after the link's rounds */
    LAYER_QUEUE_OUTPUT, /* a state to QueueOutputs */
    LAYER_INFLOW_ENDS,  /* These four make a last message along each inflow, and its outputs. */
    LAYER_INFLOW_EDGE,
    LAYER_INFLOW_HIDDEN,
    LAYER_INFLOW_OUTPUT,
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

/* `make fit` writes these two. The names of the schedulers that it knew end with a null. */
extern const float COEFFICIENTS[];
extern const char *const FITTED_DISCIPLINES[];

Layer layer_of(LayerKind kind, uint32_t round);
size_t coefficient_count(void);
/* Has room for that many nodes and edges, and none yet. Check the arena before use. */
Graph graph_create(Arena *arena, size_t nodes, size_t rivals, size_t inflows);

/* Runs the first rounds, which give OUTPUT_SCHEDULING. */
void gnn_run_links(const float *coefficients, const Graph *graph);
/* Runs the others after them, which give the queues' other outputs. */
void gnn_run_network(const float *coefficients, const Graph *graph);
/* Last of all, this fills `outputs`, [inflow]. */
void gnn_run_inflows(const float *coefficients, const Graph *graph, InflowOutputs *outputs);

#endif
