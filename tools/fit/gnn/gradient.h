/* The network of predict/learned/gnn.h on a whole sample at once, with backpropagation. */
#ifndef WEIR_TOOLS_FIT_GNN_GRADIENT_H
#define WEIR_TOOLS_FIT_GNN_GRADIENT_H

#include "tools/fit/gnn/matrix.h"
#include "tools/fit/gnn/samples.h"

enum { MAX_ROUNDS = 4 };

/* Values, and the loss's derivatives by them. */
typedef struct {
    Matrix value, error;
} Tensor;

typedef struct {
    Tensor joined, ends, raw_messages, messages, raw_hidden, hidden, change;
} Round;

typedef struct {
    GnnShape shape;
    bool robust;  /* a measurement pulls no harder than one of three times the prediction */
    size_t count; /* of coefficients */
    float *coefficients, *gradient;
    float *memory, *unused; /* for the tensors of one sample */
    Round round[MAX_ROUNDS];
} Learner;

/* The coefficients are 0. Check the arena before use. */
Learner learner_create(Arena *arena, GnnShape shape, size_t max_nodes, size_t max_edges);
/* Adds the gradient of half the weighted squared error in relative delay, and returns that error.
 */
double learn_from(Learner *learner, const Sample *sample);

static inline Matrix weights_in(float *coefficients, Layer layer) {
    return matrix_at(&coefficients[layer.offset], layer.inputs, layer.outputs);
}

#endif
