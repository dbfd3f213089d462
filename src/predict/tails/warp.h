/* The learned correction to the distribution of a path's delay. Theory convolves waits of assumed
 * shapes, as if they were independent. The correction then stretches the time axis, by a factor at
 * each of a few quantiles. The logarithm of that factor is a sum over the path's links, and over
 * their roles in learned/outputs.h. */
#ifndef WEIR_PREDICT_TAILS_WARP_H
#define WEIR_PREDICT_TAILS_WARP_H

#include "predict/tails/hops.h"

/* The chances of a longer time at the knots, given that it is above 0. */
extern const double KNOT_TAILS[TAIL_KNOTS];

/* Theory's time `from[k]` becomes `to[k]`. Times between knots follow linearly, and those outside
 * them in proportion. Both rise with k. */
typedef struct {
    float from[TAIL_KNOTS], to[TAIL_KNOTS];
} Warp;

/* Goes along a path whose hops have been worked out. */
typedef struct {
    const ClassModel *model;
    Packets packets;
    const uint32_t *links;
    uint32_t next;
    /* These sum the standard deviations of the waits so far. In the first, each counts as far as
     * its traffic makes up the next link's. */
    double fellows, upstream;
    double spread;            /* the standard deviation of the packet's transmissions */
    double wait_variance;     /* if the waits were independent */
    double whole[TAIL_ROLES]; /* what each role's variance is a part of */
} RoleWalk;

/* `with_size` says whether the time to be warped includes the packet's transmissions. */
RoleWalk role_walk_start(const ClassModel *model, Packets packets, const uint32_t *links,
                         uint32_t hops, bool with_size);
/* Fills `gains` for the next link, and returns the packets' inflow there, or NONE. */
uint32_t next_roles(RoleWalk *walk, double gains[TAIL_ROLES]);
/* Sets warp->to from warp->from. */
void learn_warp(RoleWalk walk, uint32_t hops, Warp *warp);

static inline double unwarped(const Warp *warp, double time) {
    int k = 0;
    while (k < TAIL_KNOTS && time > warp->to[k])
        k++;
    if (k == 0 || k == TAIL_KNOTS)
        return time * warp->from[k - (k > 0)] / warp->to[k - (k > 0)];
    const double from = warp->from[k - 1], to = warp->to[k - 1];
    return from + (time - to) * (warp->from[k] - from) / (warp->to[k] - to);
}

#endif
