/* The distribution of one class's delay along a path, from those of its queues. */
#ifndef WEIR_PREDICT_TAILS_PATHS_H
#define WEIR_PREDICT_TAILS_PATHS_H

#include "predict/tails/mixture.h"
#include "predict/tails/queue_law.h"

typedef struct Hop Hop;

/* One class's queues, worked out as paths ask for them, and the laws of those paths. */
typedef struct {
    const Scenario *scenario;
    const Plan *plan;
    const Feeds *feeds;
    const LinkState *states; /* [link] */
    uint32_t cls;
    TailQuery query;
    Arena *arena;
    /* For fitting: if not null, these replace the outputs of the two networks. */
    const double *given_shape, *given_warp;

    Hop **hops;                 /* [link], zeroed at first */
    LIST(const PathLaw *) laws; /* the result */
    bool truncated;             /* a buffer shaped some queue's law */
} PathModel;

/* Adds a path on which `packets` a second set out. It may become two laws, or none if all are lost.
 * Check the arena afterwards. */
void add_path_law(PathModel *model, const uint32_t *links, uint32_t hops, double packets);

/* Describes how delays on the path are correlated, and returns a factor from 0 to 1 on the warp.
 * Every queue of the path must deliver packets in a finite time. */
double warp_features(PathModel *model, const uint32_t *links, uint32_t hops,
                     double features[WARP_INPUTS]);

static inline Warp warp_from(double pivot, double gate, const double outputs[WARP_COUNT]) {
    return (Warp){pivot, exp(gate * outputs[WARP_GAIN] / 4), exp(gate * outputs[WARP_POWER] / 4)};
}

#endif
