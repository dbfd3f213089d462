/* What one class gets of a link while it is backlogged, and how far its rivals' bursts disturb
 * that. */
#ifndef WEIR_PREDICT_TRAFFIC_COMPETITION_H
#define WEIR_PREDICT_TRAFFIC_COMPETITION_H

#include "predict/analytic/link.h"

/* The arrays are [present class]. */
typedef struct {
    /* The part of a small change in each class's rate that falls on this one. Its own is 1. */
    double exposure[MAX_CLASSES];
    /* The most of its share that each rival can take, and that all can. */
    double reach[MAX_CLASSES], joint_reach;
} Competition;

/* `classes` is [present class]. Returns the share of the link that class `i` gets, and fills
 * `competition`. */
double service_share(const ClassLoad *classes, size_t count, Sharing sharing, size_t i,
                     Competition *competition);

#endif
