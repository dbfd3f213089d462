/* The inner layers move along their orthogonalized momentum (Muon; Jordan and others 2024), and
 * the rest by Adam (Kingma and Ba 2015). */
#include "tools/fit/gnn/train.h"

#include "base/random.h"
#include "tools/fit/gnn/gradient.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define WEIGHT_DECAY 0.01F

enum { LARGEST_LAYER = JOINED * MAX_HIDDEN, ORTHOGONAL_STEPS = 5 };

typedef struct {
    Learner learner;
    float *mean, *square, *step; /* [coefficient] */
    Sample batch;
} Trainer;

static void initialize(Learner *learner, Random *random) {
    for (uint32_t round = 0; round < learner->shape.rounds; round++) {
        for (LayerKind kind = round ? LAYER_ENDS : 0; kind < LAYER_KINDS; kind++) {
            const Layer layer = layer_of(learner->shape, kind, round);
            const double reach = kind == LAYER_OUTPUT ? 0.01 : sqrt(3.0 / (double)layer.inputs);
            for (size_t i = 0; i < (layer.inputs + 1) * layer.outputs; i++)
                learner->coefficients[layer.offset + i] =
                    (float)(reach * (2 * random_uniform(random) - 1));
        }
    }
}

VECTORIZED static void scale(Matrix m, float factor) {
#pragma omp simd
    for (size_t i = 0; i < m.rows * m.columns; i++)
        m.at[i] *= factor;
}

/* Brings every singular value near 1, by a Newton-Schulz iteration on the narrow side. */
static void orthogonalize(Matrix m) {
    float tall_room[LARGEST_LAYER], old_room[LARGEST_LAYER], gram_room[MAX_HIDDEN * MAX_HIDDEN],
        factor_room[MAX_HIDDEN * MAX_HIDDEN], norm = 1e-30F;
    const bool wide = m.rows < m.columns;
    const Matrix x = matrix_copy(wide ? transposed(m) : m, tall_room),
                 old = matrix_at(old_room, x.rows, x.columns),
                 gram = matrix_at(gram_room, x.columns, x.columns),
                 factor = matrix_at(factor_room, x.columns, x.columns);
    for (size_t i = 0; i < x.rows * x.columns; i++)
        norm += x.at[i] * x.at[i];
    scale(x, 1 / sqrtf(norm));
    for (int step = 0; step < ORTHOGONAL_STEPS; step++) {
        memcpy(old.at, x.at, x.rows * x.columns * sizeof(float));
        memset(gram.at, 0, gram.rows * gram.columns * sizeof(float));
        add_product(gram, transposed(x), x);
        memcpy(factor.at, gram.at, gram.rows * gram.columns * sizeof(float));
        scale(factor, -4.7750F / 2.0315F);
        add_product(factor, gram, gram);
        scale(factor, 2.0315F);
        scale(x, 3.4445F);
        add_product(x, old, factor);
    }
    matrix_copy(wide ? transposed(x) : x, m.at);
}

VECTORIZED static void find_adam_steps(const Trainer *trainer) {
    float *mean = trainer->mean, *square = trainer->square, *step = trainer->step;
    const float *gradient = trainer->learner.gradient;
#pragma omp simd
    for (size_t i = 0; i < trainer->learner.count; i++) {
        mean[i] += 0.05F * (gradient[i] - mean[i]);
        square[i] += 0.002F * (gradient[i] * gradient[i] - square[i]) + 1e-25F;
        step[i] = mean[i] / sqrtf(square[i]);
    }
}

static void descend(Trainer *trainer, float rate) {
    Learner *learner = &trainer->learner;
    find_adam_steps(trainer);
    for (uint32_t round = 0; round < learner->shape.rounds; round++) {
        for (LayerKind kind = LAYER_ENDS; kind < LAYER_KINDS; kind++) {
            const Matrix step = weights_in(trainer->step, layer_of(learner->shape, kind, round));
            orthogonalize(step);
            scale(step, 0.2F * sqrtf((float)(step.rows > step.columns ? step.rows : step.columns)));
        }
    }
#pragma omp simd
    for (size_t i = 0; i < learner->count; i++)
        learner->coefficients[i] -=
            rate * (trainer->step[i] + WEIGHT_DECAY * learner->coefficients[i]);
    memset(learner->gradient, 0, learner->count * sizeof *learner->gradient);
}

/* A batch ends with the sample that brings it to `batch_nodes`. */
static Trainer trainer_create(const Samples *samples, Schedule schedule, Arena *arena) {
    double largest = 0, densest = 0;
    for (const Sample *sample = samples->at; sample < samples->at + samples->count; sample++) {
        largest = max(largest, (double)sample->node_count);
        densest = max(densest, (double)sample->edge_count / (double)sample->node_count);
    }
    const size_t nodes = schedule.batch_nodes + (size_t)largest + TILE_ROWS,
                 edges = nodes * (size_t)(densest + 1);
    const Learner learner = learner_create(arena, schedule.shape, nodes, edges);
    return (Trainer){learner, NEW(arena, float, learner.count), NEW(arena, float, learner.count),
                     NEW(arena, float, learner.count),
                     (Sample){.nodes = NEW(arena, SampleNode, nodes),
                              .edges = NEW(arena, SampleEdge, edges),
                              .targets = NEW(arena, Target, nodes * OUTPUTS)}};
}

static double run_epoch(Trainer *trainer, Samples *samples, Schedule schedule, uint32_t epoch) {
    Random random = random_start(epoch, 1);
    Sample *batch = &trainer->batch;
    double squares = 0, weight = 0;
    for (size_t s = 0; s < samples->count; s++) {
        Sample *drawn = &samples->at[s + random_below(&random, (uint32_t)(samples->count - s))];
        const Sample sample = *drawn;
        *drawn = samples->at[s];
        samples->at[s] = sample;
        sample_append(batch, &sample);
        if (batch->node_count < schedule.batch_nodes)
            continue;
        squares += learn_from(&trainer->learner, batch);
        for (size_t t = 0; t < batch->target_count; t++)
            weight += batch->targets[t].weight;
        batch->node_count = batch->edge_count = batch->target_count = 0;
        const double done = (epoch + (double)s / (double)samples->count) / schedule.epochs;
        descend(trainer, (float)(schedule.peak_rate * min(50 * done, 1) * (1 - done)));
    }
    return sqrt(squares / weight);
}

static void print_coefficients(const Learner *learner, const char *symbol) {
    printf("/* Written by `make fit`; do not edit. */\n#include \"predict/learned/gnn.h\"\n\n"
           "/* clang-format off */\nstatic const float COEFFICIENTS[] = {");
    for (size_t i = 0; i < learner->count; i++)
        printf("%s%.4f,", i % 32 ? "" : "\n", learner->coefficients[i]);
    printf("\n};\n\nconst Gnn %s = {{%u, %u, %u}, COEFFICIENTS};\n", symbol,
           learner->shape.node_features, learner->shape.hidden, learner->shape.rounds);
}

Status train_and_print(Samples *samples, Schedule schedule, const char *symbol, Context *cx) {
    SCRATCH(scratch);
    Trainer trainer = trainer_create(samples, schedule, &scratch);
    TRY(arena_check(&scratch, cx));
    trainer.learner.robust = schedule.robust;
    Random random = random_start(1, 0);
    initialize(&trainer.learner, &random);
    double error = NAN;
    for (uint32_t epoch = 0; epoch < schedule.epochs; epoch++)
        error = run_epoch(&trainer, samples, schedule, epoch);
    if (!isfinite(error))
        return FAIL(cx, ERR_SYSTEM, "the training of %s diverged", symbol);
    fprintf(stderr, "fit: root mean square error %.2f%%, noise included\n", 100 * error);
    print_coefficients(&trainer.learner, symbol);
    return OK;
}
