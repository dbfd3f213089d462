/* A matrix named `error` holds the loss's derivatives by the values of the same name. */
#include "tools/fit/training/gradient.h"

#include "predict/learned/elementwise.h"

#include <math.h>
#include <string.h>

enum { NODE_STEP = sizeof(Vertex) / sizeof(float), EDGE_STEP = sizeof(Edge) / sizeof(float) };

Learner learner_create(const Weights *weights, size_t nodes, const size_t edges[EDGE_KINDS],
                       Arena *arena) {
    const size_t rows = nodes + edges[EDGE_RIVAL] + edges[EDGE_INFLOW] + TILE_ROWS,
                 floats = rows * (ROUNDS + 3) * (JOINED + ENDS);
    Learner learner = {weights, NEW(arena, float, coefficient_count()),
                       .batch = graph_create(arena, nodes, edges[EDGE_RIVAL], edges[EDGE_INFLOW]),
                       .memory = NEW(arena, float, floats)};
    for (Tape tape = 0; tape < TAPES; tape++)
        learner.tapes[tape] = NEW(arena, float, floats);
    return learner;
}

static Matrix pop(Learner *learner, Tape tape, size_t rows, size_t columns) {
    learner->tapes[tape] -= rows * columns;
    return matrix_at(learner->tapes[tape], rows, columns);
}

/* Each row is an Activations, which begins with the state. */
static Matrix pop_activations(Learner *learner) {
    return pop(learner, TAPE_INPUTS, learner->batch.count, JOINED + ENDS);
}

/* Its values are whatever the memory held. */
static Matrix new_matrix(Learner *learner, size_t rows, size_t columns) {
    const Matrix made = matrix_at(learner->unused, rows, columns);
    learner->unused += (rows + TILE_ROWS - 1) / TILE_ROWS * TILE_ROWS * columns;
    return made;
}

static Matrix zeros_like(Learner *learner, size_t rows, size_t columns) {
    const Matrix made = new_matrix(learner, rows, columns);
    memset(made.at, 0, rows * columns * sizeof(float));
    return made;
}

/* The activation's slope is the square root of its value, up to 1. */
ALWAYS_INLINE void activate_back(float *restrict error, const float *restrict values,
                                 size_t count) {
#pragma omp simd simdlen(16)
    for (size_t i = 0; i < count; i++)
        error[i] *= sqrtf(fabsf(values[i] + 1 - fabsf(values[i] - 1)) / 2);
}

VECTORIZED static void add_gradient(Learner *learner, Layer layer, Matrix in, Matrix error) {
    const Matrix gradient = weights_in(learner->gradient, layer);
    for (size_t i = 0; i < error.rows; i++)
        add_scaled(row_of(gradient, layer.inputs), 1, row_of(error, i), layer.outputs);
    in.columns = layer.inputs;
    add_product(gradient, transposed(in), error);
}

/* Adds to the error of the layer's inputs, which are the first columns of `in`. */
static void layer_back(Learner *learner, Layer layer, Matrix in, Matrix error, Matrix in_error) {
    add_gradient(learner, layer, in, error);
    add_product(
        in_error, error,
        matrix_at(&learner->weights->transposed[layer.offset], layer.outputs, layer.inputs));
}

/* The same, but returns that error in a new matrix. */
static Matrix dense_back(Learner *learner, Layer layer, Matrix in, Matrix error) {
    const Matrix in_error = zeros_like(learner, in.rows, layer.inputs);
    layer_back(learner, layer, in, error, in_error);
    return in_error;
}

/* Adds to the errors of the nodes' ends. */
VECTORIZED static void messages_back(Learner *learner, Layer layer, EdgeKind kind, Matrix messages,
                                     Matrix error, Matrix ends_error) {
    Edge *edges = learner->batch.edges[kind];
    for (size_t e = 0; e < messages.rows; e++) {
        float *own = row_of(error, e);
        activate_back(own, row_of(messages, e), MESSAGE);
        add_scaled(row_of(ends_error, edges[e].from), 1, own, MESSAGE);
        add_scaled(row_of(ends_error, edges[e].to) + MESSAGE, 1, own, MESSAGE);
    }
    add_gradient(learner, layer, matrix_at(edges->x, messages.rows, EDGE_STEP), error);
}

/* Returns the errors of the nodes' ends, as far as they are terms in their links' summaries. */
VECTORIZED static Matrix summaries_back(Learner *learner, Matrix activations, Matrix joined_error) {
    const Vertex *nodes = learner->batch.nodes;
    const Matrix ends = zeros_like(learner, activations.rows, ENDS);
    for (size_t first = 0; first < ends.rows; first = nodes[first].link_end) {
        float summary[SUMMARY] = {0};
        for (size_t v = first; v < nodes[first].link_end; v++)
            add_scaled(summary, 1, row_of(joined_error, v) + STATE + MESSAGE, SUMMARY);
        for (size_t v = first; v < nodes[first].link_end; v++) {
            float *own = row_of(ends, v) + ENDS - SUMMARY;
            add_scaled(own, nodes[v].share, summary, SUMMARY);
            activate_back(own, row_of(activations, v) + JOINED + ENDS - SUMMARY, SUMMARY);
        }
    }
    return ends;
}

VECTORIZED static void round_back(Learner *learner, uint32_t r, Matrix state_error) {
    const EdgeKind kind = ROUND_EDGES[r];
    const Edge *edges = learner->batch.edges[kind];
    const Matrix activations = pop_activations(learner),
                 hidden = pop(learner, TAPE_HIDDEN, state_error.rows, HIDDEN),
                 messages = pop(learner, TAPE_MESSAGES, learner->batch.edge_count[kind], MESSAGE),
                 hidden_error = dense_back(learner, layer_of(LAYER_UPDATE, r), hidden, state_error);
    activate_back(hidden_error.at, hidden.at, hidden.rows * HIDDEN);
    const Matrix joined_error =
                     dense_back(learner, layer_of(LAYER_MIX, r), activations, hidden_error),
                 ends_error = summaries_back(learner, activations, joined_error),
                 message_error = zeros_like(learner, messages.rows, MESSAGE);
    for (size_t v = 0; v < state_error.rows; v++)
        add_scaled(row_of(state_error, v), 1, row_of(joined_error, v), STATE);
    for (size_t e = 0; e < messages.rows; e++)
        add_scaled(row_of(message_error, e), edges[e].weight,
                   row_of(joined_error, edges[e].to) + STATE, MESSAGE);
    messages_back(learner, layer_of(LAYER_EDGE, r), kind, messages, message_error, ends_error);
    layer_back(learner, layer_of(LAYER_ENDS, r), activations, ends_error, state_error);
    learner->unused = hidden_error.at;
}

/* For the layer that adds one set of the nodes' features to their states. */
VECTORIZED static void features_back(Learner *learner, LayerKind kind, float *features,
                                     Matrix state_error) {
    const size_t count = state_error.rows;
    const Matrix error = new_matrix(learner, count, STATE);
    memcpy(error.at, state_error.at, count * STATE * sizeof(float));
    activate_back(error.at, pop(learner, TAPE_HIDDEN, count, STATE).at, count * STATE);
    add_gradient(learner, layer_of(kind, 0), matrix_at(features, count, NODE_STEP), error);
    learner->unused = error.at;
}

VECTORIZED static void inflows_back(Learner *learner, Matrix error, Matrix state_error) {
    const size_t count = error.rows;
    const Matrix messages = pop(learner, TAPE_MESSAGES, count, MESSAGE),
                 message_error = dense_back(learner, layer_of(LAYER_INFLOW_OUTPUT, 0),
                                            pop(learner, TAPE_INPUTS, count, MESSAGE), error),
                 hidden_error = new_matrix(learner, count, MESSAGE),
                 ends_error = zeros_like(learner, state_error.rows, ENDS - SUMMARY);
    memcpy(hidden_error.at, message_error.at, count * MESSAGE * sizeof(float));
    activate_back(hidden_error.at, pop(learner, TAPE_HIDDEN, count, MESSAGE).at, count * MESSAGE);
    layer_back(learner, layer_of(LAYER_INFLOW_HIDDEN, 0), messages, hidden_error, message_error);
    messages_back(learner, layer_of(LAYER_INFLOW_EDGE, 0), EDGE_INFLOW, messages, message_error,
                  ends_error);
    layer_back(learner, layer_of(LAYER_INFLOW_ENDS, 0), pop_activations(learner), ends_error,
               state_error);
    learner->unused = message_error.at;
}

/* Undoes gnn_run_network, or gnn_run_links. `output_error` has the outputs of both. */
static void rounds_back(Learner *learner, bool network, Matrix output_error, Matrix state_error) {
    const Layer output = layer_of(LAYER_QUEUE_OUTPUT, 0);
    const Matrix error = zeros_like(learner, state_error.rows, output.outputs);
    for (size_t v = 0; v < error.rows; v++)
        for (QueueOutput k = 0; k < QUEUE_OUTPUTS; k++)
            row_of(error, v)[k] =
                (k != OUTPUT_SCHEDULING) == network ? row_of(output_error, v)[k] : 0;
    layer_back(learner, output, pop_activations(learner), error, state_error);
    for (uint32_t r = network ? ROUNDS : LINK_ROUNDS; r-- > (network ? LINK_ROUNDS : 0);)
        round_back(learner, r, state_error);
    Vertex *nodes = learner->batch.nodes;
    features_back(learner, network ? LAYER_TRAFFIC : LAYER_SCHEDULING,
                  network ? nodes->traffic : nodes->scheduling, state_error);
}

/* Fills `queues`, and `inflows` if it has rows. */
static void run_forward(Learner *learner, Matrix queues, Matrix inflows) {
    const float *coefficients = learner->weights->coefficients;
    Graph *batch = &learner->batch;
    batch->tapes = learner->tapes;
    gnn_run_links(coefficients, batch);
    if (is_network(batch))
        gnn_run_network(coefficients, batch);
    if (inflows.rows > 0)
        gnn_run_inflows(coefficients, batch, (InflowOutputs *)inflows.at);
    for (size_t v = 0; v < batch->count; v++)
        for (QueueOutput k = 0; k < QUEUE_OUTPUTS; k++)
            row_of(queues, v)[k] = (float)batch->outputs[v].of[k];
}

void learn_from(Learner *learner, const Sample *const *samples, size_t count,
                const double *scales) {
    Graph *batch = &learner->batch;
    bool reads_inflows = false;
    batch->count = batch->edge_count[EDGE_RIVAL] = batch->edge_count[EDGE_INFLOW] = 0;
    for (size_t s = 0; s < count; s++) {
        graph_append(batch, &samples[s]->graph);
        reads_inflows |= samples[s]->reads_inflows;
    }
    learner->unused = learner->memory;
    const Matrix queues = new_matrix(learner, batch->count, QUEUE_OUTPUTS),
                 inflows = new_matrix(learner, reads_inflows ? batch->edge_count[EDGE_INFLOW] : 0,
                                      INFLOW_OUTPUTS),
                 queue_error = zeros_like(learner, queues.rows, QUEUE_OUTPUTS),
                 inflow_error = zeros_like(learner, inflows.rows, INFLOW_OUTPUTS),
                 state_error = zeros_like(learner, batch->count, STATE);
    run_forward(learner, queues, inflows);
    for (size_t s = 0, node = 0, inflow = 0; s < count; s++) {
        const Outputs outputs[] = {{row_of(queues, node), row_of(queue_error, node)},
                                   {row_of(inflows, inflow), row_of(inflow_error, inflow)}};
        score_targets(&samples[s]->targets, outputs, scales, &learner->score);
        node += samples[s]->graph.count;
        inflow += reads_inflows ? samples[s]->graph.edge_count[EDGE_INFLOW] : 0;
    }
    if (reads_inflows)
        inflows_back(learner, inflow_error, state_error);
    if (is_network(batch))
        rounds_back(learner, true, queue_error, state_error);
    rounds_back(learner, false, queue_error, state_error);
}
