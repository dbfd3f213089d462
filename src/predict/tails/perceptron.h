/* A neural network with one hidden layer. */
#ifndef WEIR_PREDICT_TAILS_PERCEPTRON_H
#define WEIR_PREDICT_TAILS_PERCEPTRON_H

#include <stddef.h>

enum { MAX_PERCEPTRON_WIDTH = 32 };

typedef struct {
    size_t inputs, hidden, outputs;
    /* [hidden][inputs + 1], then [outputs][hidden + 1]; each row ends with its bias. */
    const double *coefficients;
} Perceptron;

#define PERCEPTRON_SIZE(inputs, hidden, outputs) \
    ((hidden) * ((inputs) + 1) + (outputs) * ((hidden) + 1))

/* Fills the activations, [hidden], and the outputs. */
void perceptron_run(const Perceptron *net, const double *input, double *activation, double *output);

#endif
