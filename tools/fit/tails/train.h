/* Fits a perceptron whose outputs are parameters of a model, to quantiles that were simulated. */
#ifndef WEIR_TOOLS_FIT_TAILS_TRAIN_H
#define WEIR_TOOLS_FIT_TAILS_TRAIN_H

#include "predict/tails/learned.h"
#include "tools/fit/tails/observe.h"

enum { MAX_INPUTS = SHAPE_INPUTS, MAX_PARAMETERS = SHAPE_COUNT };

/* One queue or path under one measure. Embedded by the caller, as the first member of its own. */
typedef struct Example Example;
struct Example {
    /* The model's quantiles, [level], for these outputs of the network. */
    Status (*predict)(const Example *self, const double *parameters, double *quantiles,
                      Context *cx);
    double features[MAX_INPUTS];
    size_t first_output, outputs; /* those that it reads */
    bool held_out;                /* it is only reported on */
    double target[LEVELS];
    double offset; /* added to both sides, so that a wait near 0 has no huge relative error */
    double weight[LEVELS]; /* 1 over the standard error of the logarithm, or less */
};

typedef LIST(const Example *) Examples;

/* What is known of a queue or a path without simulating. Times are means. */
typedef struct {
    double wait, transmission;
    double busy;    /* the chance of a wait */
    double related; /* how many packets in a row have much the same delay */
} Expected;

/* Sets the targets, the offset and the weights. */
void set_targets(Example *example, const Observed *observed, size_t measure, Expected expected);

static inline size_t perceptron_size(const Perceptron *net) {
    return PERCEPTRON_SIZE(net->width[0], net->width[1], net->width[PERCEPTRON_LAYERS]);
}

/* `coefficients` is filled, and must be the array that `net` refers to. */
Status train_perceptron(const Perceptron *net, double *coefficients, const Examples *examples,
                        Context *cx);

#endif
