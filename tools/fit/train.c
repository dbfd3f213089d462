#include "tools/fit/train.h"

#include "base/compiler.h"
#include "base/random.h"

#include <math.h>
#include <string.h>

enum { MINIBATCH = 64 };
#define PEAK_RATE 4e-3
#define DECAY 0.004

/* Adds the layer's gradient, and turns `error` at its output into `back` at its input. */
VECTORIZED static void propagate(const double *coefficients, double *gradient, size_t layer,
                                 const double *in, const double *out, double *error, double *back) {
    const Layer shape = LAYERS[layer];
    for (size_t o = 0; o < shape.outputs; o++) {
        const double flatness = 1 - out[o] * out[o]; /* the slope of squash is its power 1.5 */
        if (layer + 1 < FITTED_LAYERS)
            error[o] *= flatness * sqrt(flatness);
        gradient[shape.offset + shape.inputs * shape.outputs + o] += error[o];
    }
    for (size_t i = 0; i < shape.inputs; i++) {
        double *row = &gradient[shape.offset + i * shape.outputs];
#pragma omp simd
        for (size_t o = 0; o < shape.outputs; o++)
            row[o] += in[i] * error[o];
        back[i] = 0;
    }
    for (size_t o = 0; layer > 0 && o < shape.outputs; o++)
        for (size_t i = 0; i < shape.inputs; i++)
            back[i] += coefficients[shape.offset + i * shape.outputs + o] * error[o];
}

static void embed(const double *coefficients, const Item *item, double *hidden, double *out) {
    apply_layer(coefficients, 0, item->x, hidden);
    apply_layer(coefficients, 1, hidden, out);
}

/* Returns the sample's weighted squared error. */
static double add_gradient(const double *coefficients, double *gradient, const Sample *sample) {
    double joined[FEATURES + POOLED] = {0}, first[WIDTH], second[WIDTH], out[OUTPUTS];
    double error[WIDTH] = {0}, back[WIDTH], pooled_error[FEATURES + POOLED], squares = 0;
    const Subject *subject = &sample->subject;
    memcpy(joined, subject->x, sizeof subject->x);
    for (size_t i = 0; i < subject->count; i++) {
        embed(coefficients, &subject->items[i], first, second);
        for (size_t k = 0; k < POOLED; k++)
            joined[FEATURES + k] += subject->items[i].weight * second[k];
    }
    apply_layer(coefficients, 2, joined, first);
    apply_layer(coefficients, 3, first, second);
    apply_layer(coefficients, 4, second, out);
    for (size_t o = 0; o < OUTPUTS; o++) {
        if (!(sample->delay[o] > 0))
            continue;
        const double wait = sample->base[o] * exp(sample->gate * out[o]),
                     miss = log((sample->service + wait) / sample->delay[o]);
        squares += sample->weight[o] * miss * miss;
        error[o] = sample->weight[o] * miss * sample->gate * wait / (sample->service + wait);
    }
    propagate(coefficients, gradient, 4, second, out, error, back);
    propagate(coefficients, gradient, 3, first, second, back, error);
    propagate(coefficients, gradient, 2, joined, first, error, pooled_error);
    for (size_t i = 0; i < subject->count; i++) {
        embed(coefficients, &subject->items[i], first, second);
        for (size_t k = 0; k < POOLED; k++)
            error[k] = subject->items[i].weight * pooled_error[FEATURES + k];
        propagate(coefficients, gradient, 1, first, second, error, back);
        propagate(coefficients, gradient, 0, subject->items[i].x, first, back, error);
    }
    return squares;
}

static void initialize(double *coefficients, Random *random) {
    for (size_t layer = 0; layer < FITTED_LAYERS; layer++) {
        const Layer shape = LAYERS[layer];
        const double reach = layer + 1 < FITTED_LAYERS ? sqrt(3.0 / (double)shape.inputs) : 0.01;
        for (size_t i = 0; i < (shape.inputs + 1) * shape.outputs; i++)
            coefficients[shape.offset + i] = reach * (2 * random_uniform(random) - 1);
    }
}

typedef struct {
    double gradient[COEFFICIENTS], mean[COEFFICIENTS], square[COEFFICIENTS];
} Adam;

VECTORIZED static void descend(Adam *adam, double *coefficients, double rate) {
#pragma omp simd
    for (size_t i = 0; i < COEFFICIENTS; i++) {
        adam->mean[i] += 0.1 * (adam->gradient[i] - adam->mean[i]);
        adam->square[i] += 0.002 * (adam->gradient[i] * adam->gradient[i] - adam->square[i]);
        coefficients[i] -=
            rate * (adam->mean[i] / sqrt(adam->square[i] + 1e-18) + DECAY * coefficients[i]);
        adam->gradient[i] = 0;
    }
}

double train(Samples *samples, uint32_t epochs, double coefficients[COEFFICIENTS]) {
    Random random = random_start(1, 0);
    Adam adam = {0};
    double squares = 0, weight = 0;
    initialize(coefficients, &random);
    for (uint32_t epoch = 0; epoch < epochs; epoch++) {
        squares = weight = 0;
        for (size_t s = 0; s < samples->count; s++) {
            Sample *drawn = &samples->at[s + random_below(&random, (uint32_t)(samples->count - s))];
            const Sample sample = *drawn;
            *drawn = samples->at[s];
            samples->at[s] = sample;
            squares += add_gradient(coefficients, adam.gradient, &sample);
            for (size_t o = 0; o < OUTPUTS; o++)
                weight += sample.weight[o];
            const double done = (epoch + (double)s / (double)samples->count) / epochs;
            if ((s + 1) % MINIBATCH == 0)
                descend(&adam, coefficients,
                        PEAK_RATE * lesser(50 * done, 1) * (1 + cos(M_PI * done)) / 2);
        }
    }
    return sqrt(squares / weight);
}
