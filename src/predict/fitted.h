/* A fitted function of some features and of a set of items, such as the other classes on a link.
 *
 * It is a small neural network: each item passes through two layers, the results are summed by
 * weight, and two more layers combine the sum with the features. tools/fit finds the coefficients.
 */
#ifndef WEIR_PREDICT_FITTED_H
#define WEIR_PREDICT_FITTED_H

#include "base/context.h"

enum {
    FEATURES = 16, /* of the subject, and of each item; unused ones are 0 */
    ITEM_WIDTH = 24,
    POOLED = 16,
    WIDTH = 32,
    OUTPUTS = 8,
    FITTED_LAYERS = 5,
    COEFFICIENTS = (FEATURES + 1) * ITEM_WIDTH + (ITEM_WIDTH + 1) * POOLED +
                   (FEATURES + POOLED + 1) * WIDTH + (WIDTH + 1) * WIDTH + (WIDTH + 1) * OUTPUTS,
};

typedef struct {
    double weight;
    double x[FEATURES];
} Item;

typedef struct {
    double x[FEATURES];
    Item *items;
    size_t count;
} Subject;

/* A layer's coefficients are [input][output], followed by the biases. */
typedef struct {
    size_t inputs, outputs, offset;
} Layer;

extern const Layer LAYERS[FITTED_LAYERS];
extern const double LINK_COEFFICIENTS[COEFFICIENTS], FEEDER_COEFFICIENTS[COEFFICIENTS];

/* All layers but the last end in `squash`. */
void apply_layer(const double *coefficients, size_t layer, const double *in, double *out);
void fitted_values(const double *coefficients, const Subject *subject, double out[OUTPUTS]);

/* A smooth step from -1 to 1 with slope 1 at 0. */
static inline double squash(double x) {
    return x / __builtin_sqrt(1 + x * x);
}

#endif
