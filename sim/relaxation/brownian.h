/* The heavy-traffic model of the bits in a buffer, or of the tokens missing from a bucket: a
 * Brownian motion that is reflected at 0 and at `room`. */
#ifndef WEIR_SIM_RELAXATION_BROWNIAN_H
#define WEIR_SIM_RELAXATION_BROWNIAN_H

#include "base/compiler.h"

#include <math.h>

typedef struct {
    double drift, variance; /* per second */
    double room;
    double unfilled; /* how far from `room` it starts */
} Brownian;

/* Seconds until it has forgotten where it started. */
static inline double relaxation_time(Brownian motion) {
    const double drift = motion.drift, filling = drift > 0 ? motion.unfilled / drift : 0;
    if (motion.variance == 0)
        return filling;
    return min(drift == 0 ? INFINITY : motion.variance / (drift * drift) + filling,
               motion.room * motion.room / motion.variance);
}

#endif
