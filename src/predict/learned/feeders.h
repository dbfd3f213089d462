/* What upstream links do to a queue. Packets that keep their size leave a link spaced by that
 * size, so the next link does not see Poisson arrivals, as Kleinrock's assumption has it.
 *
 * To FEEDER_FIT each queue that carries traffic is a node, a link's queues are a group, and an edge
 * is a class's traffic from one link straight into another. */
#ifndef WEIR_PREDICT_LEARNED_FEEDERS_H
#define WEIR_PREDICT_LEARNED_FEEDERS_H

#include "model/feeds.h"
#include "predict/link_model.h"

/* Sums over the links that a link's traffic has crossed, as far as it crossed them together. They
 * reach further back than the fit's rounds do. Times are per bit. */
typedef struct {
    double links, sending, waiting;
    double slowest; /* of sending times to the fourth power, so the longest dominates */
} Past;

typedef struct {
    const Scenario *scenario;
    const Plan *plan;
    Feeds feeds;
    double *forwarded; /* [link] the share of its flow that comes from other links */
    Past *past;        /* [link] */
} Feeders;

Status feeders_build(Feeders *feeders, Arena *arena, const Scenario *scenario, const Plan *plan,
                     Context *cx);
/* `waits` is [link][class], under Poisson arrivals. The nodes are the queues with flow, in order.
 */
Status feeder_graph(const Feeders *feeders, const double *waits, Graph *graph, Arena *arena,
                    Context *cx);
/* `factors` is [link][class]: what to multiply each wait by, exp(forwarded share * fitted value).
 */
Status feeder_factors(const Feeders *feeders, const double *waits, double *factors, Context *cx);

#endif
