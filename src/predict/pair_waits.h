/* Divides each queue's mean wait among the demands that cross it, and keeps that mean. The learned
 * model says how much longer a packet waits for each of its traits. */
#ifndef WEIR_PREDICT_PAIR_WAITS_H
#define WEIR_PREDICT_PAIR_WAITS_H

#include "predict/forecast.h"
#include "predict/learned/traits.h"

typedef struct PairWaits {
    Inflows inflows;
    InflowOutputs *outputs; /* [inflow] */
    const Forecast *queues; /* [link][class] */
    double *mean_factors;   /* [link][class] over the queue's packets, of the factors by traits */
} PairWaits;

/* Fills the last two members, given the first two. O(total hops). */
Status divide_waits(PairWaits *waits, const Scenario *scenario, const Forecast *queues,
                    Arena *arena, Context *cx);
/* Takes the packets into the link, and returns their mean wait there over their queue's. */
double relative_wait(const PairWaits *waits, Packets *packets, uint32_t link);
/* Returns the seconds to add to the queue's mean wait. The demand is forwarded hop by hop. */
double turn_extra_wait(const PairWaits *waits, const Scenario *scenario, Turn turn);
/* The same for any path, summed over its links. */
double path_extra_wait(const PairWaits *waits, const Scenario *scenario, const Path *path);

#endif
