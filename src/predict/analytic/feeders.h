/* Where each link's traffic comes from. A link's feeders are the links that pass packets straight
 * to it. Packets that keep their size leave a link spaced by that size, so the next link does not
 * see the Poisson arrivals of Kleinrock's independence assumption. */
#ifndef WEIR_PREDICT_ANALYTIC_FEEDERS_H
#define WEIR_PREDICT_ANALYTIC_FEEDERS_H

#include "model/stream_laws.h"

#include <math.h>

/* The fitted networks without loss have no fuller links, so a fuller one is described as this. */
#define MAX_FEEDER_LOAD 0.93

/* Sums over the links that some packets have crossed before. Each link counts as far as its traffic
 * has stayed together since. Times are per bit. */
typedef struct {
    double links, sending, waiting;
    double slowest; /* This sums the sending times to the fourth power, so the longest dominates. */
    double merged;  /* This counts links too, but traffic that has left does not lessen it. */
    double shared;  /* This sums the sending times, and is likewise not lessened. */
} History;

/* What a feed does to the history of its packets. */
typedef struct {
    History feeder; /* The feeder adds this. */
    History usual;  /* This is the mean history of the feed's packets on reaching the feeder. */
    /* Of the later link's flow. It is 0 if the packets have crossed only far faster links, as they
     * then count as starting at the later one. */
    double share;
    double together; /* that share, times the feed's share of the feeder's flow */
} FeedStep;

typedef struct {
    const Scenario *scenario;
    const Plan *plan;
    Feeds feeds;
    StreamLaws laws;
    FeedStep *steps;   /* [feed] */
    History *upstream; /* [link] the mean over the packets that reach it */
    double *forwarded; /* [link] the share of its flow that comes from other links */
    bool memoryless;   /* Sizes are exponential, and drawn anew at each link. */
} Feeders;

Status feeders_build(Feeders *feeders, Arena *arena, const Scenario *scenario, const Plan *plan,
                     Context *cx);
/* From 0 to 1: how far its feeders make the link's arrivals differ from Poisson. A feeder spaces
 * packets on its own time scale, so one that is far faster passes Poisson traffic on unchanged. */
double feeder_influence(const Feeders *feeders, size_t link);

/* Returns the laws of a feed's packets, [class]. */
static inline const SourceLaw *const *feed_laws(const Feeders *feeders, size_t feed) {
    return &feeders->laws.feeds[feed * class_count(feeders->scenario)];
}

/* Roughly the time for a bit on the slowest link that the feed's packets have crossed together. */
static inline double slowest_sending(const FeedStep *step) {
    return sqrt(sqrt(step->feeder.slowest + step->usual.slowest));
}

/* The history of packets that reached the feeder with `before`, and have then taken the feed. */
static inline History history_after(const FeedStep *step, History before) {
    return (History){step->together * (step->feeder.links + before.links),
                     step->together * (step->feeder.sending + before.sending),
                     step->together * (step->feeder.waiting + before.waiting),
                     step->together * (step->feeder.slowest + before.slowest),
                     step->share * (1 + 0.7 * before.merged),
                     step->share * (step->feeder.sending + before.shared)};
}

#endif
