/* A packet finds the link as the other sources leave it, and its own source's earlier packets
 * besides. In a burst those are more than Poisson's, and from a constant source fewer. By Palm's
 * formula, the excess within a queue's time scale is half the source's excess dispersion. */
#ifndef WEIR_PREDICT_PAIRS_OWN_BURSTS_H
#define WEIR_PREDICT_PAIRS_OWN_BURSTS_H

#include "predict/traffic/network_model.h"

/* A source's excess is in bits. */
typedef struct {
    double time_scale;
    double slope;        /* seconds of wait for each bit of excess */
    double mean, lowest; /* of the excess, over the queue's packets */
    double packets;      /* per second */
} QueueExcess;

typedef struct OwnBursts {
    const Plan *plan;
    QueueExcess *queues; /* [link][class] */
} OwnBursts;

/* Gives null if no queue is sensitive to it. `results` is [link][class]. O(total hops). */
Status find_own_bursts(const Scenario *scenario, const Plan *plan, const QueueResult *results,
                       const OwnBursts **bursts, Arena *arena, Context *cx);
/* Seconds to add to the mean waits of the path's queues. Their average over a queue's packets is 0.
 */
double own_burst_wait(const OwnBursts *bursts, const Scenario *scenario, const Path *path);

#endif
