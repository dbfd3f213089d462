/* Trains a graph neural network by stochastic gradient descent. */
#ifndef WEIR_TOOLS_FIT_TRAIN_H
#define WEIR_TOOLS_FIT_TRAIN_H

#include "tools/fit/samples.h"

typedef struct {
    uint32_t rounds, epochs;
    size_t batch_nodes;
    double peak_rate;
} Schedule;

/* Shuffles the samples. The coefficients go in the arena. `error` is the root mean square error,
 * noise included. */
Status train(Samples *samples, Schedule schedule, Gnn *gnn, double *error, Arena *arena,
             Context *cx);

#endif
