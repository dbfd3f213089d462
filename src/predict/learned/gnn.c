#include "predict/learned/gnn.h"

#include "predict/learned/elementwise.h"

#include <string.h>

enum {
    COLUMNS = 16, /* It divides every layer's width. */
    ROWS = 6,     /* So many rows of sums fit in the registers of AVX2. */
    BLOCK = 24    /* So many nodes or edges go through the layers together. */
};

const EdgeKind ROUND_EDGES[ROUNDS] = {EDGE_RIVAL, EDGE_RIVAL, EDGE_INFLOW, EDGE_RIVAL, EDGE_INFLOW};

Layer layer_of(LayerKind kind, uint32_t round) {
    static const Layer SIZES[LAYER_KINDS] = {[LAYER_SCHEDULING] = {SCHEDULING_INPUTS, STATE, 0},
                                             [LAYER_TRAFFIC] = {TRAFFIC_INPUTS, STATE, 0},
                                             [LAYER_QUEUE_OUTPUT] = {STATE, COLUMNS, 0},
                                             [LAYER_INFLOW_ENDS] = {STATE, ENDS - SUMMARY, 0},
                                             [LAYER_INFLOW_EDGE] = {EDGE_INPUTS, MESSAGE, 0},
                                             [LAYER_INFLOW_HIDDEN] = {MESSAGE, MESSAGE, 0},
                                             [LAYER_INFLOW_OUTPUT] = {MESSAGE, INFLOW_OUTPUTS, 0},
                                             [LAYER_ENDS] = {STATE, ENDS, 0},
                                             [LAYER_EDGE] = {EDGE_INPUTS, MESSAGE, 0},
                                             [LAYER_MIX] = {JOINED, HIDDEN, 0},
                                             [LAYER_UPDATE] = {HIDDEN, STATE, 0}};
    Layer layer = SIZES[kind];
    for (LayerKind other = 0; other < LAYER_KINDS; other++)
        layer.offset += (SIZES[other].inputs + 1) * SIZES[other].outputs *
                        ((other < kind) + (other >= LAYER_ENDS ? round : 0));
    return layer;
}

size_t coefficient_count(void) {
    return layer_of(LAYER_ENDS, ROUNDS).offset;
}

Graph graph_create(Arena *arena, size_t nodes, size_t rivals, size_t inflows) {
    return (Graph){.nodes = NEW(arena, Vertex, nodes),
                   .edges = {NEW(arena, Edge, rivals), NEW(arena, Edge, inflows)},
                   .outputs = NEW(arena, QueueOutputs, nodes),
                   .activations = NEW(arena, Activations, nodes)};
}

/* Rows of numbers, which may be members of an array of structs. */
typedef struct {
    float *first;
    size_t step;
} Rows;

#define ROWS_OF(array, member) ((Rows){(array)->member, sizeof *(array) / sizeof(float)})

static Rows rows_from(Rows rows, size_t first) {
    return (Rows){rows.first + first * rows.step, rows.step};
}

/* The compiler chooses the vectors' width, since GCC is very slow with any wider than the
 * processor's. */
ALWAYS_INLINE void transform_tile(const float *weights, Layer layer, Rows in, Rows out,
                                  uint32_t count) {
    for (size_t column = 0; column < layer.outputs; column += COLUMNS) {
        const float *row = &weights[column], *bias = &row[layer.inputs * layer.outputs];
        float sum[ROWS][COLUMNS];
#pragma GCC unroll 6
        for (uint32_t r = 0; r < count; r++) {
#pragma omp simd simdlen(16)
            for (int k = 0; k < COLUMNS; k++)
                sum[r][k] = bias[k];
        }
        for (size_t i = 0; i < layer.inputs; i++, row += layer.outputs) {
#pragma GCC unroll 6
            for (uint32_t r = 0; r < count; r++) {
                const float input = in.first[r * in.step + i];
#pragma omp simd simdlen(16)
                for (int k = 0; k < COLUMNS; k++)
                    sum[r][k] += input * row[k];
            }
        }
#pragma GCC unroll 6
        for (uint32_t r = 0; r < count; r++) {
#pragma omp simd simdlen(16)
            for (int k = 0; k < COLUMNS; k++)
                out.first[r * out.step + column + (size_t)k] = sum[r][k];
        }
    }
}

/* A dense layer. */
VECTORIZED static void transform(const float *coefficients, Layer layer, Rows in, Rows out,
                                 size_t count) {
    const float *weights = &coefficients[layer.offset];
    size_t done = 0;
    for (; done + ROWS <= count; done += ROWS)
        transform_tile(weights, layer, rows_from(in, done), rows_from(out, done), ROWS);
    if (count - done >= 3) {
        transform_tile(weights, layer, rows_from(in, done), rows_from(out, done), 3);
        done += 3;
    }
    if (count - done == 2)
        transform_tile(weights, layer, rows_from(in, done), rows_from(out, done), 2);
    else if (count - done == 1)
        transform_tile(weights, layer, rows_from(in, done), rows_from(out, done), 1);
}

static size_t block_size(size_t first, size_t count) {
    return count - first < BLOCK ? count - first : BLOCK;
}

static void push(const Graph *graph, Tape tape, const void *values, size_t bytes) {
    if (!graph->tapes)
        return;
    memcpy(graph->tapes[tape], values, bytes);
    graph->tapes[tape] += bytes / sizeof(float);
}

static void push_activations(const Graph *graph) {
    push(graph, TAPE_INPUTS, graph->activations, graph->count * sizeof(Activations));
}

/* `messages` is [edge][MESSAGE]. The nodes' ends must be those of the same round. */
VECTORIZED static void make_messages(const float *coefficients, Layer layer, const Graph *graph,
                                     Edge *edges, size_t count, float *messages) {
    transform(coefficients, layer, ROWS_OF(edges, x), (Rows){messages, MESSAGE}, count);
    for (size_t e = 0; e < count; e++) {
        add_scaled(&messages[e * MESSAGE], 1, graph->activations[edges[e].from].ends, MESSAGE);
        add_scaled(&messages[e * MESSAGE], 1, graph->activations[edges[e].to].ends + MESSAGE,
                   MESSAGE);
    }
    activate(messages, count * MESSAGE);
    push(graph, TAPE_MESSAGES, messages, count * MESSAGE * sizeof(float));
}

VECTORIZED static void gather_messages(const float *coefficients, const Graph *graph,
                                       uint32_t round) {
    const EdgeKind kind = ROUND_EDGES[round];
    const Layer layer = layer_of(LAYER_EDGE, round);
    for (size_t first = 0; first < graph->edge_count[kind]; first += BLOCK) {
        float messages[BLOCK * MESSAGE];
        Edge *edges = &graph->edges[kind][first];
        const size_t count = block_size(first, graph->edge_count[kind]);
        make_messages(coefficients, layer, graph, edges, count, messages);
        for (size_t e = 0; e < count; e++)
            add_scaled(graph->activations[edges[e].to].joined + STATE, edges[e].weight,
                       &messages[e * MESSAGE], MESSAGE);
    }
}

/* It also clears the sums of the messages. */
VECTORIZED static void summarize_links(const Graph *graph) {
    for (size_t first = 0, end; first < graph->count; first = end) {
        float gathered[MESSAGE + SUMMARY] = {0};
        end = graph->nodes[first].link_end;
        for (size_t v = first; v < end; v++) {
            float *own = &graph->activations[v].ends[ENDS - SUMMARY];
            activate(own, SUMMARY);
            add_scaled(gathered + MESSAGE, graph->nodes[v].share, own, SUMMARY);
        }
        for (size_t v = first; v < end; v++)
            memcpy(graph->activations[v].joined + STATE, gathered, sizeof gathered);
    }
}

/* Changes each state by one layer, its activation, and a second layer if there is one. */
VECTORIZED static void update_states(const float *coefficients, const Graph *graph, Rows in,
                                     Layer layer, const Layer *second) {
    _Static_assert(HIDDEN == STATE, "either layer's result can be the change");
    for (size_t first = 0; first < graph->count; first += BLOCK) {
        float hidden[BLOCK * HIDDEN], change[BLOCK * STATE];
        const size_t count = block_size(first, graph->count);
        transform(coefficients, layer, rows_from(in, first), (Rows){hidden, HIDDEN}, count);
        activate(hidden, count * HIDDEN);
        push(graph, TAPE_HIDDEN, hidden, count * HIDDEN * sizeof(float));
        if (second)
            transform(coefficients, *second, (Rows){hidden, HIDDEN}, (Rows){change, STATE}, count);
        for (size_t v = 0; v < count; v++)
            add_scaled(graph->activations[first + v].joined, 1,
                       &(second ? change : hidden)[v * STATE], STATE);
    }
}

/* Leaves a layer's result for each state in the node's ends. */
static void transform_states(const float *coefficients, Layer layer, const Graph *graph) {
    transform(coefficients, layer, ROWS_OF(graph->activations, joined),
              ROWS_OF(graph->activations, ends), graph->count);
}

static void run_rounds(const float *coefficients, const Graph *graph, uint32_t first,
                       uint32_t end) {
    for (uint32_t round = first; round < end; round++) {
        const Layer update = layer_of(LAYER_UPDATE, round);
        transform_states(coefficients, layer_of(LAYER_ENDS, round), graph);
        summarize_links(graph);
        gather_messages(coefficients, graph, round);
        push_activations(graph);
        update_states(coefficients, graph, ROWS_OF(graph->activations, joined),
                      layer_of(LAYER_MIX, round), &update);
    }
    push_activations(graph);
    transform_states(coefficients, layer_of(LAYER_QUEUE_OUTPUT, 0), graph);
}

void gnn_run_links(const float *coefficients, const Graph *graph) {
    for (size_t v = 0; v < graph->count; v++)
        memset(graph->activations[v].joined, 0, STATE * sizeof(float));
    update_states(coefficients, graph, ROWS_OF(graph->nodes, scheduling),
                  layer_of(LAYER_SCHEDULING, 0), NULL);
    run_rounds(coefficients, graph, 0, LINK_ROUNDS);
    for (size_t v = 0; v < graph->count; v++)
        graph->outputs[v].of[OUTPUT_SCHEDULING] = graph->activations[v].ends[OUTPUT_SCHEDULING];
}

void gnn_run_network(const float *coefficients, const Graph *graph) {
    update_states(coefficients, graph, ROWS_OF(graph->nodes, traffic), layer_of(LAYER_TRAFFIC, 0),
                  NULL);
    run_rounds(coefficients, graph, LINK_ROUNDS, ROUNDS);
    for (size_t v = 0; v < graph->count; v++)
        for (int k = OUTPUT_SCHEDULING + 1; k < QUEUE_OUTPUTS; k++)
            graph->outputs[v].of[k] = graph->activations[v].ends[k];
}

VECTORIZED static void run_inflows(const float *coefficients, const Graph *graph,
                                   InflowOutputs *outputs) {
    push_activations(graph);
    transform_states(coefficients, layer_of(LAYER_INFLOW_ENDS, 0), graph);
    for (size_t first = 0; first < graph->edge_count[EDGE_INFLOW]; first += BLOCK) {
        float messages[BLOCK * MESSAGE], hidden[BLOCK * MESSAGE];
        const size_t count = block_size(first, graph->edge_count[EDGE_INFLOW]);
        make_messages(coefficients, layer_of(LAYER_INFLOW_EDGE, 0), graph,
                      &graph->edges[EDGE_INFLOW][first], count, messages);
        transform(coefficients, layer_of(LAYER_INFLOW_HIDDEN, 0), (Rows){messages, MESSAGE},
                  (Rows){hidden, MESSAGE}, count);
        activate(hidden, count * MESSAGE);
        push(graph, TAPE_HIDDEN, hidden, count * MESSAGE * sizeof(float));
        add_scaled(hidden, 1, messages, count * MESSAGE);
        push(graph, TAPE_INPUTS, hidden, count * MESSAGE * sizeof(float));
        transform(coefficients, layer_of(LAYER_INFLOW_OUTPUT, 0), (Rows){hidden, MESSAGE},
                  ROWS_OF(&outputs[first], traits), count);
    }
}

void gnn_run_inflows(const float *coefficients, const Graph *graph, InflowOutputs *outputs) {
    run_inflows(coefficients, graph, outputs);
}
