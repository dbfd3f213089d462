/* The model is far slower than the network, so each round linearizes it about the network's present
 * outputs, and Adam then descends on that. */
#include "tools/fit/tails/train.h"

#include "base/compiler.h"
#include "base/random.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { ROUNDS = 7, STEPS = 16000, BATCH = 256, MIN_EXCEEDING = 30, P99 = 2 };

#define DIFFERENCE 0.02
#define DAMPING 0.1 /* on moving an output from where the model was linearized */
#define DECAY 4e-4  /* on the squares of the coefficients */

/* The error that is worth trading at each level. The 99th percentile matters most. */
static const double TOLERATED[LEVELS] = {0.08, 0.05, 0.012, 0.04, 0.06};

/* A run whose mean wait came out high has high quantiles too, so scaling by the predicted mean
 * removes much of the noise. */
void set_targets(Example *example, const Observed *observed, size_t measure, Expected expected) {
    const bool wait = OBSERVED[measure] == MEASURE_WAIT;
    const double base = wait ? 0 : expected.transmission;
    example->offset = wait ? 0.5 * expected.wait / expected.busy : 0;
    for (size_t l = 0; l < LEVELS; l++) {
        const double exceeding = observed->packets * LEVEL_TAILS[l],
                     depth = 1 + max(log((wait ? expected.busy : 1) / LEVEL_TAILS[l]), 0),
                     variance = expected.related / (exceeding * depth * depth);
        const bool usable =
            exceeding > MIN_EXCEEDING + 3 * expected.related && observed->mean_wait > 0;
        example->target[l] = usable ? observed->quantile[measure][l] * (base + expected.wait) /
                                          (base + observed->mean_wait)
                                    : expected.wait;
        example->weight[l] = usable ? 1 / sqrt(TOLERATED[l] * TOLERATED[l] + variance) : 0;
    }
}

typedef struct {
    const Example *example;
    double at[MAX_PARAMETERS];
    double error[LEVELS], slope[MAX_PARAMETERS][LEVELS]; /* of the logarithm */
} Linearized;

static Status errors_at(const Example *example, const double *parameters, double *error,
                        Context *cx) {
    TRY(example->predict(example, parameters, error, cx));
    for (size_t l = 0; l < LEVELS; l++)
        error[l] = log((error[l] + example->offset) / (example->target[l] + example->offset));
    return OK;
}

static Status linearize(const Perceptron *net, Linearized *row, bool with_slopes, Context *cx) {
    const Example *example = row->example;
    Activations activations;
    const double *output = perceptron_run(net, example->features, &activations);
    for (size_t p = 0; p < example->outputs; p++)
        row->at[p] = output[example->first_output + p];
    TRY(errors_at(example, row->at, row->error, cx));
    for (size_t p = 0; with_slopes && p < example->outputs; p++) {
        row->at[p] += DIFFERENCE;
        TRY(errors_at(example, row->at, row->slope[p], cx));
        row->at[p] -= DIFFERENCE;
        for (size_t l = 0; l < LEVELS; l++)
            row->slope[p][l] = clamp((row->slope[p][l] - row->error[l]) / DIFFERENCE, -1, 1);
    }
    return OK;
}

/* The gradient of Huber's loss with respect to the example's outputs. */
static void output_gradient(const Linearized *row, const double *output, double *gradient) {
    const Example *example = row->example;
    for (size_t p = 0; p < example->outputs; p++)
        gradient[p] = DAMPING * (output[p] - row->at[p]) + 2e-3 * output[p];
    for (size_t l = 0; l < LEVELS; l++) {
        double error = row->error[l];
        for (size_t p = 0; p < example->outputs; p++)
            error += row->slope[p][l] * (output[p] - row->at[p]);
        const double pull = clamp(error * example->weight[l], -4, 4) * example->weight[l];
        for (size_t p = 0; p < example->outputs; p++)
            gradient[p] += pull * row->slope[p][l];
    }
}

VECTORIZED static void backpropagate(const Perceptron *net, const Linearized *row,
                                     double *gradient) {
    const Example *example = row->example;
    Activations activations;
    double outer[MAX_PERCEPTRON_WIDTH] = {0}, inner[MAX_PERCEPTRON_WIDTH];
    const double *output = perceptron_run(net, example->features, &activations);
    output_gradient(row, &output[example->first_output], &outer[example->first_output]);
    size_t end = perceptron_size(net);
    for (size_t layer = PERCEPTRON_LAYERS; layer-- > 0;) {
        const size_t inputs = net->width[layer], units = net->width[layer + 1],
                     first = end - (inputs + 1) * units;
        const double *input = layer ? activations.of[layer - 1] : example->features;
        for (size_t i = 0; i <= inputs; i++) {
            const double value = i < inputs ? input[i] : 1;
#pragma omp simd
            for (size_t u = 0; u < units; u++)
                gradient[first + i * units + u] += outer[u] * value;
        }
        for (size_t i = 0; layer > 0 && i < inputs; i++) {
            const double flat = 1 - input[i] * input[i];
            double sum = 0;
            for (size_t u = 0; u < units; u++)
                sum += outer[u] * net->coefficients[first + i * units + u];
            inner[i] = sum * flat * sqrt(flat);
        }
        if (layer > 0)
            memcpy(outer, inner, inputs * sizeof *inner);
        end = first;
    }
}

typedef struct {
    const Perceptron *net;
    size_t size;
    double *coefficients, *gradient, *momentum, *square; /* [coefficient] */
    Linearized *rows;                                    /* those held out come last */
    size_t fitted, count;
    Random random;
} Trainer;

static void adam_step(Trainer *trainer, double rate) {
    for (size_t b = 0; b < BATCH; b++)
        backpropagate(trainer->net,
                      &trainer->rows[random_below(&trainer->random, (uint32_t)trainer->fitted)],
                      trainer->gradient);
    for (size_t i = 0; i < trainer->size; i++) {
        const double gradient = trainer->gradient[i] / BATCH + DECAY * trainer->coefficients[i];
        trainer->momentum[i] += 0.1 * (gradient - trainer->momentum[i]);
        trainer->square[i] += 0.005 * (gradient * gradient - trainer->square[i]);
        trainer->coefficients[i] -= rate * trainer->momentum[i] / (sqrt(trainer->square[i]) + 1e-8);
        trainer->gradient[i] = 0;
    }
}

static void report(const Trainer *trainer, int round) {
    double squares[2] = {0}, weights[2] = {0};
    for (const Linearized *row = trainer->rows; row < trainer->rows + trainer->count; row++) {
        const double weight = row->example->weight[P99] * row->example->weight[P99];
        squares[row->example->held_out] += weight * row->error[P99] * row->error[P99];
        weights[row->example->held_out] += weight;
    }
    fprintf(stderr,
            "tails: round %d: the 99th percentile is off by %.2f%%, or %.2f%% where held out, "
            "noise included\n",
            round, 100 * sqrt(squares[0] / weights[0]), 100 * sqrt(squares[1] / weights[1]));
}

Status train_perceptron(const Perceptron *net, double *coefficients, const Examples *examples,
                        Context *cx) {
    SCRATCH(scratch);
    const size_t size = perceptron_size(net),
                 hidden = PERCEPTRON_SIZE(net->width[0], net->width[1], 0);
    Trainer trainer = {.net = net,
                       .size = size,
                       .coefficients = coefficients,
                       .gradient = NEW(&scratch, double, size),
                       .momentum = NEW(&scratch, double, size),
                       .square = NEW(&scratch, double, size),
                       .rows = NEW(&scratch, Linearized, examples->count),
                       .count = examples->count,
                       .random = random_start(1, 0)};
    TRY(arena_check(&scratch, cx));
    for (size_t i = 0, last = examples->count; i < examples->count; i++)
        trainer.rows[examples->at[i]->held_out ? --last : trainer.fitted++].example =
            examples->at[i];
    for (size_t i = 0; i < size; i++)
        coefficients[i] = i < hidden ? 0.6 * (random_uniform(&trainer.random) - 0.5) : 0;

    for (int round = 0;; round++) {
        for (size_t i = 0; i < trainer.count; i++)
            TRY(linearize(net, &trainer.rows[i], i < trainer.fitted && round < ROUNDS, cx));
        report(&trainer, round);
        if (round == ROUNDS)
            return OK;
        for (int step = 0; step < STEPS; step++)
            adam_step(&trainer, 0.02 * (1 - (round + 0.5) / ROUNDS) * (1 - 1.0 * step / STEPS));
    }
}
