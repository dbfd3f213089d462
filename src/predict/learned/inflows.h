/* The inflows of every queue: a class's packets from one link upstream, or those that start at the
 * link. The latter arrive as Poisson and see time averages. The former cannot overtake each other,
 * are spaced by their own sizes, and bunch behind long packets. */
#ifndef WEIR_PREDICT_LEARNED_INFLOWS_H
#define WEIR_PREDICT_LEARNED_INFLOWS_H

#include "predict/analytic/spacing.h"
#include "predict/learned/features.h"
#include "predict/traffic/network_theory.h"

/* What theory says of a queue, as its inflows and its tail need it. */
typedef struct {
    /* These gains run from 0, where theory is exact, to 1. They are for the effects of the links
     * upstream, for those of a packet's own size, and for the shape of the tail. */
    double spacing_gain, size_gain, tail_gain;
    double link_bits;    /* the mean size of the packet that holds one of the link's bits */
    double poisson_wait; /* with Poisson arrivals and the real buffer */
    double irregularity; /* from 0 to 1: how far its arrivals differ from Poisson */
    double burst_share;  /* the part of the mean wait that bursts add */
    double burst_scale;  /* the mean wait during a burst, over the mean wait */
    /* A bit that a source adds within `time_scale` before a packet lengthens its wait by the share
     * `per_earlier_bit`. */
    double time_scale, per_earlier_bit;
} QueueTerms;

typedef struct {
    uint32_t queue, feed; /* The feed is NONE for the packets that start at the link. */
    /* Traits are measured from the inflow's usual packet, which these describe. */
    double size;              /* its mean size, in contrast with QueueTerms.link_bits */
    double usual[TRAIT_SIZE]; /* the traits of its history */
    double usual_work;        /* the work that it finds at the link in light traffic */
    double other_work;        /* the part of that which does not come from its own feed */
    double gaining;           /* Spacing.gaining, in the same units */
} Inflow;

typedef struct {
    Plan plan; /* a shallow copy, as the caller's may move */
    Feeds feeds;
    const FeedStep *steps; /* [feed] */
    StreamLaws laws;
    size_t count;
    Inflow *at;
    uint32_t *starting; /* [link][class] an index into `at`, or NONE */
    uint32_t *fed;      /* [feed][class] likewise; `starting` for a feed whose share is 0 */
    QueueTerms *queues; /* [link][class] */
} Inflows;

/* Lists them by queue, for describe_inflows to complete. */
Status inflows_init(Inflows *inflows, const Feeders *feeders, Arena *arena, Context *cx);
/* Takes the inflows from `*next` on that belong to the link with which `model` is loaded. Sets
 * their features and weights in `edges`, [inflow], and the terms of their queues. */
void describe_inflows(Inflows *inflows, const NetworkTheory *theory, const LinkModel *model,
                      size_t *next, Edge *edges);

/* NONE if no such traffic is planned. `from` is NONE for packets that start at the link. */
static inline uint32_t find_inflow(const Inflows *inflows, size_t classes, uint32_t from,
                                   uint32_t link, size_t cls) {
    if (from == NONE)
        return inflows->starting[link * classes + cls];
    const size_t feed = find_feed(&inflows->feeds, from, link);
    return feed == NONE ? NONE : inflows->fed[feed * classes + cls];
}

/* Sets the traits from TRAIT_LINKS to TRAIT_MERGED, for a link of that capacity. */
static inline void history_traits(History history, double capacity, double *traits) {
    traits[TRAIT_LINKS] = 3 * history.links / (history.links + 1);
    traits[TRAIT_SENDING] = 3 * history.sending * capacity / (history.sending * capacity + 1);
    traits[TRAIT_WAITING] = 3 * history.waiting * capacity / (history.waiting * capacity + 1);
    traits[TRAIT_MERGED] = history.merged;
}

/* TRAIT_GAINING, for packets that find `work` without a history. It follows twice the logarithm of
 * the factor on that work, and levels off. */
static inline double gaining_trait(double gaining, double work, History history, double capacity) {
    const double added = gaining * history.shared * capacity;
    return 6 * added / (added + 3 * work);
}

/* Returns the work that packets of that size meet from their feed's in light traffic, in the units
 * of Inflow.usual_work. */
Spacing work_from_feed(const Inflows *inflows, const Scenario *scenario, size_t feed, double bits,
                       bool exponential);

#endif
