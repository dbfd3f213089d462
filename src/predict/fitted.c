#include "predict/fitted.h"

#include "base/compiler.h"

#include <string.h>

enum {
    SECOND = (FEATURES + 1) * ITEM_WIDTH,
    THIRD = SECOND + (ITEM_WIDTH + 1) * POOLED,
    FOURTH = THIRD + (FEATURES + POOLED + 1) * WIDTH,
    FIFTH = FOURTH + (WIDTH + 1) * WIDTH,
    CHUNK = 8, /* divides every layer's width */
};

const Layer LAYERS[FITTED_LAYERS] = {{FEATURES, ITEM_WIDTH, 0},
                                     {ITEM_WIDTH, POOLED, SECOND},
                                     {FEATURES + POOLED, WIDTH, THIRD},
                                     {WIDTH, WIDTH, FOURTH},
                                     {WIDTH, OUTPUTS, FIFTH}};

VECTORIZED static void transform(const double *matrix, Layer shape, bool squashed, const double *in,
                                 double *out) {
    for (size_t first = 0; first < shape.outputs; first += CHUNK) {
        double sum[CHUNK];
        memcpy(sum, &matrix[shape.inputs * shape.outputs + first], sizeof sum);
        for (size_t i = 0; i < shape.inputs; i++) {
#pragma omp simd
            for (size_t o = 0; o < CHUNK; o++)
                sum[o] += in[i] * matrix[i * shape.outputs + first + o];
        }
#pragma omp simd
        for (size_t o = 0; o < CHUNK; o++)
            out[first + o] = squash(sum[o]);
        if (!squashed)
            memcpy(&out[first], sum, sizeof sum);
    }
}

void apply_layer(const double *coefficients, size_t layer, const double *in, double *out) {
    transform(coefficients + LAYERS[layer].offset, LAYERS[layer], layer + 1 < FITTED_LAYERS, in,
              out);
}

void fitted_values(const double *coefficients, const Subject *subject, double out[OUTPUTS]) {
    double joined[FEATURES + POOLED] = {0}, first[WIDTH] = {0}, second[WIDTH] = {0};
    memcpy(joined, subject->x, sizeof subject->x);
    for (size_t i = 0; i < subject->count; i++) {
        apply_layer(coefficients, 0, subject->items[i].x, first);
        apply_layer(coefficients, 1, first, second);
        for (size_t k = 0; k < POOLED; k++)
            joined[FEATURES + k] += subject->items[i].weight * second[k];
    }
    apply_layer(coefficients, 2, joined, first);
    apply_layer(coefficients, 3, first, second);
    apply_layer(coefficients, 4, second, out);
}
