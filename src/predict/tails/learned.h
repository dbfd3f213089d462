/* The two fitted parts of the tail model. tools/fit/tails fits their coefficients. */
#ifndef WEIR_PREDICT_TAILS_LEARNED_H
#define WEIR_PREDICT_TAILS_LEARNED_H

#include "predict/tails/link_state.h"
#include "predict/tails/perceptron.h"

/* The shape of a wait under a weighted scheduler, each on a logarithmic or logistic scale. */
typedef enum {
    SHAPE_EXCESS,     /* the mean backlog when there is one, less its overall mean */
    SHAPE_GAMMA,      /* the shape of the backlog's main term */
    SHAPE_SLOW_SHARE, /* of the mean, in a second and slower term */
    SHAPE_SLOW_SCALE, /* of that term */
    SHAPE_RESIDUAL,   /* the share of the mean that lengthens the residual transmission */
    SHAPE_YIELDING,   /* how far the class passes its rivals' waiting packets */
    SHAPE_OWN_SIZE,   /* the share of the mean that is in proportion to the packet's own size */
    SHAPE_COUNT
} ShapeOutput;

/* The effect of correlation along a path: a delay x becomes e^gain x^(e^power), in its own scale.
 */
typedef enum { WARP_GAIN, WARP_POWER, WARP_COUNT } WarpOutput;

/* Each network has one set of outputs for the sojourn, and then one for the wait. */
enum {
    SHAPE_INPUTS = 32,
    SHAPE_HIDDEN = 16,
    SHAPE_OUTPUTS = 2 * SHAPE_COUNT - 1, /* a wait alone needs no SHAPE_OWN_SIZE */
    WARP_INPUTS = 21,
    WARP_HIDDEN = 12,
    WARP_OUTPUTS = 2 * WARP_COUNT
};

extern const double SHAPE_COEFFICIENTS[PERCEPTRON_SIZE(SHAPE_INPUTS, SHAPE_HIDDEN, SHAPE_OUTPUTS)];
extern const double WARP_COEFFICIENTS[PERCEPTRON_SIZE(WARP_INPUTS, WARP_HIDDEN, WARP_OUTPUTS)];

extern const Perceptron SHAPE_NET, WARP_NET;

/* The class must have some load and a finite wait. All the features are bounded. */
void shape_features(const LinkState *state, size_t cls, double features[SHAPE_INPUTS]);
/* Fills `shape` with the outputs for that measure. */
void learned_shape(const LinkState *state, size_t cls, DelayMeasure measure,
                   double shape[SHAPE_COUNT]);
void learned_warp(const double features[WARP_INPUTS], DelayMeasure measure,
                  double warp[WARP_COUNT]);
/* Whether the shapes were fitted to this discipline, rather than borrowed from WF2Q+'s. */
bool has_learned_shape(const Discipline *discipline);

#endif
