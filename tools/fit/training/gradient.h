/* Backpropagation through the network of predict/learned/gnn.h, on a batch of samples. */
#ifndef WEIR_TOOLS_FIT_TRAINING_GRADIENT_H
#define WEIR_TOOLS_FIT_TRAINING_GRADIENT_H

#include "tools/fit/training/matrix.h"
#include "tools/fit/training/score.h"

/* Both are [coefficient]. The second has each layer's matrix transposed. */
typedef struct {
    float *coefficients, *transposed;
} Weights;

/* What one thread needs to learn from samples. */
typedef struct {
    const Weights *weights;
    float *gradient; /* [coefficient] */
    Score score;
    float *tapes[TAPES];
    Graph batch;            /* several samples as one graph */
    float *memory, *unused; /* for its matrices */
} Learner;

/* A batch may have that many nodes and edges. Check the arena before use. */
Learner learner_create(const Weights *weights, size_t nodes, const size_t edges[EDGE_KINDS],
                       Arena *arena);
/* Adds to the score and the gradient; see score_targets. Either all the samples are links on their
 * own, or none is. */
void learn_from(Learner *learner, const Sample *const *samples, size_t count, const double *scales);

static inline Matrix weights_in(float *coefficients, Layer layer) {
    return matrix_at(&coefficients[layer.offset], layer.inputs, layer.outputs);
}

/* Call it whenever the layer's coefficients have changed. */
static inline void transpose_layer(const Weights *weights, Layer layer) {
    matrix_copy(transposed(weights_in(weights->coefficients, layer)),
                &weights->transposed[layer.offset]);
}

#endif
