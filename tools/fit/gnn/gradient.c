#include "tools/fit/gnn/gradient.h"

#include <math.h>
#include <string.h>

Learner learner_create(Arena *arena, GnnShape shape, size_t max_nodes, size_t max_edges) {
    const size_t count = coefficient_count(shape),
                 per_node = (size_t)shape.rounds * (JOINED + ENDS + 2 * MAX_HIDDEN + STATE) +
                            JOINED + OUTPUTS,
                 values = (max_nodes + TILE_ROWS) * per_node +
                          (max_edges + TILE_ROWS) * shape.rounds * 2 * STATE;
    return (Learner){.shape = shape,
                     .count = count,
                     .coefficients = NEW(arena, float, count),
                     .gradient = NEW(arena, float, count),
                     .memory = NEW(arena, float, 2 * values)};
}

static Tensor new_tensor(Learner *learner, size_t rows, size_t columns) {
    const size_t size = (rows + TILE_ROWS - 1) / TILE_ROWS * TILE_ROWS * columns;
    float *at = memset(learner->unused, 0, 2 * size * sizeof *at);
    learner->unused += 2 * size;
    return (Tensor){matrix_at(at, rows, columns), matrix_at(at + size, rows, columns)};
}

/* `count` is a multiple of TILE_COLUMNS. */
ALWAYS_INLINE void add_scaled(float *restrict sum, float factor, const float *restrict values,
                              size_t count) {
#pragma omp simd
    for (size_t k = 0; k < count; k++)
        sum[k] += factor * values[k];
}

VECTORIZED static Tensor dense(Learner *learner, Layer layer, Matrix in) {
    const Tensor out = new_tensor(learner, in.rows, layer.outputs);
    const Matrix weights = weights_in(learner->coefficients, layer);
    for (size_t i = 0; i < in.rows; i++)
        add_scaled(row_of(out.value, i), 1, row_of(weights, layer.inputs), layer.outputs);
    add_product(out.value, in, weights);
    return out;
}

VECTORIZED static void add_gradient(Learner *learner, Layer layer, Matrix in, Matrix error) {
    const Matrix gradient = weights_in(learner->gradient, layer);
    for (size_t i = 0; i < error.rows; i++)
        add_scaled(row_of(gradient, layer.inputs), 1, row_of(error, i), layer.outputs);
    add_product(gradient, transposed(in), error);
}

static void dense_back(Learner *learner, Layer layer, Tensor in, Matrix error) {
    float room[JOINED * MAX_HIDDEN];
    add_gradient(learner, layer, in.value, error);
    add_product(in.error, error,
                matrix_copy(transposed(weights_in(learner->coefficients, layer)), room));
}

ALWAYS_INLINE float slope_at(float x) {
    return (2 + fabsf(x + 1) - fabsf(x - 1)) / 4;
}

VECTORIZED static Tensor activate(Learner *learner, Tensor in) {
    const Tensor out = new_tensor(learner, in.value.rows, in.value.columns);
#pragma omp simd
    for (size_t i = 0; i < in.value.rows * in.value.columns; i++) {
        const float x = in.value.at[i];
        out.value.at[i] = slope_at(x) * slope_at(x) + (x - 1 + fabsf(x - 1)) / 2;
    }
    return out;
}

VECTORIZED static void activate_back(Tensor in, Tensor out) {
#pragma omp simd
    for (size_t i = 0; i < in.value.rows * in.value.columns; i++)
        in.error.at[i] = out.error.at[i] * slope_at(in.value.at[i]);
}

static Matrix node_features(const Learner *learner, const Sample *sample) {
    return (Matrix){sample->nodes->x, sample->node_count, learner->shape.node_features,
                    sizeof(SampleNode) / sizeof(float), 1};
}

static Matrix edge_features(const Sample *sample) {
    return (Matrix){sample->edges->x, sample->edge_count, EDGE_FEATURES,
                    sizeof(SampleEdge) / sizeof(float), 1};
}

/* Returns the new states, in the tensor of their changes. */
VECTORIZED static Tensor run_round(Learner *learner, const Sample *sample, uint32_t r,
                                   Matrix state) {
    Round *round = &learner->round[r];
    round->ends = dense(learner, layer_of(learner->shape, LAYER_ENDS, r), state);
    round->raw_messages =
        dense(learner, layer_of(learner->shape, LAYER_EDGE, r), edge_features(sample));
    for (size_t e = 0; e < sample->edge_count; e++) {
        float *raw = row_of(round->raw_messages.value, e);
        add_scaled(raw, 1, row_of(round->ends.value, sample->edges[e].from), STATE);
        add_scaled(raw, 1, row_of(round->ends.value, sample->edges[e].to) + STATE, STATE);
    }
    round->messages = activate(learner, round->raw_messages);
    round->joined = new_tensor(learner, state.rows, JOINED);
    const Matrix joined = round->joined.value;
    for (size_t e = 0; e < sample->edge_count; e++)
        add_scaled(row_of(joined, sample->edges[e].to) + STATE, sample->edges[e].weight,
                   row_of(round->messages.value, e), STATE);
    for (size_t first = 0, v = 0; v < state.rows; v++) {
        first = v == sample->nodes[first].group_end ? v : first;
        add_scaled(row_of(joined, v), 1, row_of(state, v), STATE);
        for (size_t u = first; u < sample->nodes[v].group_end; u++)
            add_scaled(row_of(joined, v) + ENDS, sample->nodes[u].share, row_of(state, u), STATE);
    }
    round->raw_hidden = dense(learner, layer_of(learner->shape, LAYER_MIX, r), joined);
    round->hidden = activate(learner, round->raw_hidden);
    round->change = dense(learner, layer_of(learner->shape, LAYER_UPDATE, r), round->hidden.value);
    add_scaled(round->change.value.at, 1, state.at, state.rows * STATE);
    return round->change;
}

VECTORIZED static void run_back(Learner *learner, const Sample *sample, uint32_t r, Tensor state) {
    const Round *round = &learner->round[r];
    const Matrix joined = round->joined.error;
    add_scaled(state.error.at, 1, round->change.error.at, state.error.rows * STATE);
    dense_back(learner, layer_of(learner->shape, LAYER_UPDATE, r), round->hidden,
               round->change.error);
    activate_back(round->raw_hidden, round->hidden);
    dense_back(learner, layer_of(learner->shape, LAYER_MIX, r), round->joined,
               round->raw_hidden.error);
    for (size_t first = 0, v = 0; v < joined.rows; v++) {
        first = v == sample->nodes[first].group_end ? v : first;
        add_scaled(row_of(state.error, v), 1, row_of(joined, v), STATE);
        for (size_t u = first; u < sample->nodes[v].group_end; u++)
            add_scaled(row_of(state.error, u), sample->nodes[u].share, row_of(joined, v) + ENDS,
                       STATE);
    }
    for (size_t e = 0; e < sample->edge_count; e++)
        add_scaled(row_of(round->messages.error, e), sample->edges[e].weight,
                   row_of(joined, sample->edges[e].to) + STATE, STATE);
    activate_back(round->raw_messages, round->messages);
    for (size_t e = 0; e < sample->edge_count; e++) {
        const float *raw = row_of(round->raw_messages.error, e);
        add_scaled(row_of(round->ends.error, sample->edges[e].from), 1, raw, STATE);
        add_scaled(row_of(round->ends.error, sample->edges[e].to) + STATE, 1, raw, STATE);
    }
    add_gradient(learner, layer_of(learner->shape, LAYER_EDGE, r), edge_features(sample),
                 round->raw_messages.error);
    dense_back(learner, layer_of(learner->shape, LAYER_ENDS, r), state, round->ends.error);
}

/* The error is relative to the prediction, not the measurement, so that noise does not bias it. */
static double score(const Sample *sample, Tensor output, bool robust) {
    double squares = 0;
    for (const Target *t = sample->targets; t < sample->targets + sample->target_count; t++) {
        const float wait = t->base * expf(t->gain * row_of(output.value, t->node)[t->output]),
                    delay = t->service + wait,
                    residual = 1 - 1 / (robust && delay < 1.0F / 3 ? 1.0F / 3 : delay);
        squares += t->weight * residual * residual;
        row_of(output.error, t->node)[t->output] = t->weight * residual * t->gain * wait / delay;
    }
    return squares;
}

double learn_from(Learner *learner, const Sample *sample) {
    const uint32_t rounds = learner->shape.rounds;
    learner->unused = learner->memory;
    const Tensor raw =
        dense(learner, layer_of(learner->shape, LAYER_START, 0), node_features(learner, sample));
    Tensor states[MAX_ROUNDS + 1];
    states[0] = activate(learner, raw);
    for (uint32_t r = 0; r < rounds; r++)
        states[r + 1] = run_round(learner, sample, r, states[r].value);
    const Tensor last = states[rounds],
                 output = dense(learner, layer_of(learner->shape, LAYER_OUTPUT, 0), last.value);
    const double squares = score(sample, output, learner->robust);
    dense_back(learner, layer_of(learner->shape, LAYER_OUTPUT, 0), last, output.error);
    for (uint32_t r = rounds; r-- > 0;)
        run_back(learner, sample, r, states[r]);
    activate_back(raw, states[0]);
    add_gradient(learner, layer_of(learner->shape, LAYER_START, 0), node_features(learner, sample),
                 raw.error);
    return squares;
}
