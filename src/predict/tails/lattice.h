/* Distributions of delay on the multiples of a step, where sums are convolutions. */
#ifndef WEIR_PREDICT_TAILS_LATTICE_H
#define WEIR_PREDICT_TAILS_LATTICE_H

#include "predict/tails/moments.h"

enum { LATTICE_CELLS = 64 };

/* Whatever lies beyond the last cell has no effect on the cells of a sum. */
typedef struct {
    double survival[LATTICE_CELLS]; /* [j] the chance of more than j steps */
    double blur;                    /* the variance that rounding has added, in squared steps */
} Lattice;

/* E[max(X - t, 0)] of a mixture that is being put together. The rest of its mass is at 0. */
typedef struct {
    double step;
    double excess[LATTICE_CELLS + 2]; /* [j] at t = j steps */
    double blur;                      /* what sharing each value between two points would add */
} StopLoss;

void stop_loss_add_constant(StopLoss *sum, double probability, double value);
void stop_loss_add_uniform(StopLoss *sum, double probability, double limit);
void stop_loss_add_exponential(StopLoss *sum, double probability, double mean);
void stop_loss_add_gamma(StopLoss *sum, GammaTerm term);

/* Keeps the mean, and nearly the variance of whatever is wider than a step. */
Lattice lattice_from(const StopLoss *sum);
/* Adds an independent variable to `sum`. */
void lattice_convolve(Lattice *sum, const Lattice *term);

/* Undoes the blur to first order. */
void lattice_sharpen(Lattice *lattice);

#endif
