#include "predict/tails/perceptron.h"

#include "base/compiler.h"

#include <math.h>
#include <string.h>

VECTORIZED static const double *run_layers(const Perceptron *net, const double *input,
                                           Activations *activations) {
    const double *weights = net->coefficients;
    for (size_t layer = 0; layer < PERCEPTRON_LAYERS; layer++) {
        const size_t inputs = net->width[layer], units = net->width[layer + 1];
        double *sum = activations->of[layer];
        memcpy(sum, weights + inputs * units, units * sizeof *sum);
        for (size_t i = 0; i < inputs; i++, weights += units) {
#pragma omp simd
            for (size_t u = 0; u < units; u++)
                sum[u] += weights[u] * input[i];
        }
        if (layer + 1 < PERCEPTRON_LAYERS) {
#pragma omp simd
            for (size_t u = 0; u < units; u++)
                sum[u] /= sqrt(1 + sum[u] * sum[u]);
        }
        weights += units;
        input = sum;
    }
    return input;
}

const double *perceptron_run(const Perceptron *net, const double *input, Activations *activations) {
    return run_layers(net, input, activations);
}
