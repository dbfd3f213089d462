#include "predict/tails/perceptron.h"

#include <math.h>

static double affine(const double *row, const double *input, size_t count) {
    double sum = row[count];
    for (size_t i = 0; i < count; i++)
        sum += row[i] * input[i];
    return sum;
}

void perceptron_run(const Perceptron *net, const double *input, double *activation,
                    double *output) {
    const double *row = net->coefficients;
    for (size_t h = 0; h < net->hidden; h++, row += net->inputs + 1) {
        const double sum = affine(row, input, net->inputs);
        activation[h] = sum / sqrt(1 + sum * sum);
    }
    for (size_t o = 0; o < net->outputs; o++, row += net->hidden + 1)
        output[o] = affine(row, activation, net->hidden);
}
