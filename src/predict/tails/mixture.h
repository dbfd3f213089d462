/* The distribution of delay over several paths, and its quantiles. */
#ifndef WEIR_PREDICT_TAILS_MIXTURE_H
#define WEIR_PREDICT_TAILS_MIXTURE_H

#include "base/arena.h"
#include "model/traffic.h"
#include "predict/tails/lattice.h"

#include <math.h>

/* A delay x becomes pivot * gain * (x / pivot)^power. None if `pivot` is 0. */
typedef struct {
    double pivot, gain, power;
} Warp;

static inline double warped(Warp warp, double delay) {
    return warp.pivot > 0 ? warp.pivot * warp.gain * pow(delay / warp.pivot, warp.power) : delay;
}

/* The delay on one path: `shift`, and then a part that varies. */
typedef struct {
    double packets; /* delivered per second */
    double shift;   /* INFINITY if the delay is unbounded */
    double end;     /* longer delays are too rare to count */
    double nonzero; /* the chance that the part that varies is above 0, apart from `sizes` */

    /* That part is either a sum of independent exponential times, */
    const double *means; /* [stages] */
    uint32_t stages;

    /* or a table, plus the time for a packet's bits beyond the fewest, and then warped. */
    const SizeMix *sizes; /* null if that time is in the table, or always 0 */
    double fewest_bits, per_bit;
    Warp warp;
    double step;
    float log_survival[LATTICE_CELLS]; /* [j] at j + 1/2 steps */
} PathLaw;

/* Sets the table and `end`, after all else is set. */
void path_law_set_table(PathLaw *law, const Lattice *lattice, double step);

/* The least delay that at most a share `tail` of the packets exceed; NaN if there are none. It
 * reorders `laws`. */
double mixture_quantile(const PathLaw **laws, size_t count, double tail);

#endif
