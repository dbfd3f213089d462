/* The likeliest way for a class to fill a buffer of its own (Mannersalo and Norros 2002): it sends
 * more than usual, while its rivals take more of the link, but no more than its weight lets them.
 * If its rivals reach that limit, it is starved until the buffer is full.
 *
 * Its service is at least any mean of what its rivals leave and of what it is guaranteed. Each such
 * mean gives a Gaussian queue that overflows more often than the class does, and the best of them
 * has the right exponent. */
#ifndef WEIR_PREDICT_TRAFFIC_OVERFLOW_H
#define WEIR_PREDICT_TRAFFIC_OVERFLOW_H

#include "predict/traffic/bursts.h"
#include "predict/traffic/competition.h"
#include "predict/traffic/room.h"

#include <math.h>

/* One class, among all that are offered to its link. */
typedef struct {
    const LinkModel *model;
    const Bursts *bursts; /* [present class]; null for Poisson traffic */
    const Competition *competition;
    size_t own;
    Room room;
    double spare, lag; /* as in GaussianQueue */
} Contender;

/* The best of those Gaussian queues. */
typedef struct {
    double exposure[MAX_CLASSES]; /* [present class] */
    double spare;
    double variance; /* of Poisson arrivals, with the factors for their skew */
    double rivalry;  /* the rivals' part of all its variance */
    double starving; /* the part of the exponent that holds rivals at their limit */
} OverflowPath;

void find_overflow_path(const Contender *contender, OverflowPath *path);

/* The class's overflow, as a share of that queue's. */
double overflow_share(const OverflowPath *path);

/* The decay of a backlog's tail is slower than a diffusion's by about this factor (Abate, Choudhury
 * and Whitt 1995). `load` is over the rate of service. */
static inline double skew_factor(double load, Room room) {
    return pow(clamp(load, 0.02, 4), room.by_bytes ? -2 * room.skew / 3 : -0.6);
}

#endif
