/* Trains a graph neural network by stochastic gradient descent. */
#ifndef WEIR_TOOLS_FIT_GNN_TRAIN_H
#define WEIR_TOOLS_FIT_GNN_TRAIN_H

#include "tools/fit/gnn/samples.h"

typedef struct {
    GnnShape shape;
    uint32_t epochs;
    size_t batch_nodes;
    double peak_rate;
    bool robust; /* see Learner */
} Schedule;

/* Prints the C file that defines the Gnn `symbol`. Shuffles the samples. */
Status train_and_print(Samples *samples, Schedule schedule, const char *symbol, Context *cx);

#endif
