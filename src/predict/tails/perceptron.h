/* A neural network with two hidden layers of one width. */
#ifndef WEIR_PREDICT_TAILS_PERCEPTRON_H
#define WEIR_PREDICT_TAILS_PERCEPTRON_H

#include <stddef.h>

enum { PERCEPTRON_LAYERS = 3, MAX_PERCEPTRON_WIDTH = 32 };

typedef struct {
    size_t width[PERCEPTRON_LAYERS + 1]; /* from the inputs to the outputs */
    /* For each layer, [unit before][unit], and then the biases. */
    const double *coefficients;
} Perceptron;

#define PERCEPTRON_SIZE(inputs, hidden, outputs) \
    (((inputs) + 1) * (hidden) + ((hidden) + 1) * ((hidden) + (outputs)))

/* Of each layer. The last are the outputs. */
typedef struct {
    double of[PERCEPTRON_LAYERS][MAX_PERCEPTRON_WIDTH];
} Activations;

/* Returns the outputs. */
const double *perceptron_run(const Perceptron *net, const double *input, Activations *activations);

#endif
