/* The theory of every link of a plan, for given flows into each. */
#ifndef WEIR_PREDICT_TRAFFIC_NETWORK_THEORY_H
#define WEIR_PREDICT_TRAFFIC_NETWORK_THEORY_H

#include "predict/analytic/policer.h"
#include "predict/learned/feeders.h"
#include "predict/traffic/link_theory.h"

typedef struct {
    const Feeders *feeders;
    LinkModel model;
    const Bursts *bursts; /* [link][class]; null for Poisson traffic */
    /* [link][class], at the plan's flows: the wait with Poisson arrivals and no limit, at a load
     * that the link can carry, and the factor on it for the links upstream. */
    double *poisson_waits, *feeder_factors;
    const double *offered; /* [link][class] bit/s, above 0 wherever the plan has flow */
    PolicerLoss *policed;  /* [link][class] of that, before the queue */
    QueueTheory *queues;   /* [link][class] */
} NetworkTheory;

/* Solves every link for the plan's flows, without the factors, and then finds those. */
Status network_theory_init(NetworkTheory *theory, const Feeders *feeders, Arena *arena,
                           Context *cx);
/* Solves one link for theory->offered. */
Status solve_link(NetworkTheory *theory, size_t link, Context *cx);

#endif
