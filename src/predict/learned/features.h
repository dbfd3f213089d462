/* The inputs of the learned model. Its coefficients depend on their order.
 *
 * A class's tag increment is its transmission time over its weight. Its lead is how far its Virtual
 * Clock tags run ahead of real time. Its turn is what one round lets it send. A dispersion is a
 * variance over Poisson's. _VS_ compares two quantities, and _WIDE does so on a wider scale. */
#ifndef WEIR_PREDICT_LEARNED_FEATURES_H
#define WEIR_PREDICT_LEARNED_FEATURES_H

#include "predict/learned/gnn.h"

#include <math.h>

/* A queue as it would be with Poisson arrivals and no limit. The classes with priority count as one
 * link, and the others as a second, with the capacity that is left. */
typedef enum {
    QUEUE_LINK_LOAD,
    QUEUE_LINK_LOAD_ODDS, /* the link's load against its idle share */
    QUEUE_LOAD_SHARE,     /* its part of the link's load */
    QUEUE_LOAD_SHARE_WIDE,
    QUEUE_LOAD_CONCENTRATION, /* the sum of the squares of all classes' load shares */
    QUEUE_HAS_PRIORITY,
    QUEUE_OTHERS_LOAD,     /* of the classes that are in the other of those two links */
    QUEUE_OTHERS_RESIDUAL, /* their part of the mean residual transmission */
    QUEUE_SERVICE_VS_BITS, /* its transmission time against the link's mean over bits */
    QUEUE_SERVICE_VS_PACKETS,
    QUEUE_SIZE_VARIABILITY, /* residual against mean transmission time */
    QUEUE_SIZE_SKEW,
    QUEUE_CLASSES_SIZE_VARIABILITY, /* the same as a mean over the link's classes */
    QUEUE_LINK_SIZE_VARIABILITY,    /* and for all their packets together */
    QUEUE_THEORY_VS_FIFO,           /* theory's wait under this discipline */
    QUEUE_WAIT_VS_FIFO, /* In these three, all weighted disciplines have one wait; see fluid.h. */
    QUEUE_WAIT_VS_SERVICE,
    QUEUE_PRIORITY_POSITION, /* where that wait lies between top and bottom priority */
    QUEUE_FLUID_SLOWDOWN,    /* its delay under GPS against its transmission time */
    QUEUE_WEIGHT,            /* its load share, if the discipline has no weights */
    QUEUE_SHARE_VS_WEIGHT,
    QUEUE_LOAD_VS_WEIGHT,
    QUEUE_LOAD_VS_WEIGHT_WIDE,
    QUEUE_OVER_SHARE,    /* nearly a step where its load passes its weight */
    QUEUE_UNUSED_WEIGHT, /* the part of its weight that its load leaves */
    QUEUE_SECURED_SHARE, /* the share of the link that it would get if always backlogged */
    QUEUE_LOAD_VS_SECURED,
    QUEUE_TAG_VS_BUSY_PERIOD, /* its tag increment against the time scale of the link's backlog */
    QUEUE_TAG_VS_FIFO,
    QUEUE_LEAD_VS_TAG,
    QUEUE_LEAD_VS_FIFO,
    /* These are 0 unless classes take turns. */
    QUEUE_IS_FIRST, /* in the order of the classes */
    QUEUE_TURN_VS_SERVICE,
    QUEUE_TURN_VS_BACKLOG,  /* against the class's own */
    QUEUE_ROUND_VS_FIFO,    /* all the classes' turns together */
    QUEUE_INVERSE_ROUNDS,   /* 1 over the rounds that a packet needs */
    QUEUE_LEFTOVER_DEFICIT, /* the part of those rounds' turns that it does not use */
    QUEUE_TURN_REMAINDER,   /* what is left of a turn after whole packets */
    /* These are the properties of base/discipline.h. WFQ has none of them. */
    QUEUE_IS_FLUID,
    QUEUE_IS_RESERVED,
    QUEUE_IS_BY_ORDER,
    QUEUE_IS_FIFO,
    QUEUE_IS_PROPORTIONAL,
    QUEUE_IS_BY_DEADLINE,
    QUEUE_COUNTS_PACKETS,
    QUEUE_USES_QUANTUM,
    QUEUE_OVERDRAWS,
    QUEUE_WAITS_FOR_START,
    QUEUE_IS_SELF_CLOCKED,
    QUEUE_STARTS_BY_OWN_CLOCK, /* It has both of the last two. */
    QUEUE_MEMORY,
    QUEUE_FULL_MEMORY,
    SCHEDULING_FEATURES
} SchedulingFeature;
_Static_assert((int)SCHEDULING_FEATURES <= (int)SCHEDULING_INPUTS, "each needs an input");

/* How a queue's traffic and buffer differ from that. */
typedef enum {
    TRAFFIC_LINK_FORWARDED, /* the part of the link's flow that comes from other links */
    TRAFFIC_FEEDERS_PEAK, /* what they can send it beyond their mean, against its spare capacity */
    TRAFFIC_UPSTREAM_LINKS, /* These three are the link's History. */
    TRAFFIC_UPSTREAM_SENDING,
    TRAFFIC_UPSTREAM_WAITING,
    TRAFFIC_SIZES_RESAMPLED,
    /* These fade to 0 as the link nears Poisson arrivals without loss. */
    TRAFFIC_DEPARTURE, /* the factor by which they fade */
    TRAFFIC_LINK_LOAD, /* after the losses upstream */
    TRAFFIC_LINK_OVERLOAD,
    TRAFFIC_LOAD_VS_SHARE,
    TRAFFIC_SHARE,
    TRAFFIC_LOST_UPSTREAM,
    TRAFFIC_OWNERSHIP,
    TRAFFIC_OWN_VARIANCE, /* the class's part in that of its Gaussian queue */
    TRAFFIC_WAIT_VS_BUFFERED,
    TRAFFIC_WAIT_VS_POISSON,
    TRAFFIC_WAIT_VS_SERVICE,
    TRAFFIC_DEBT, /* load over weight, under Virtual Clock */
    /* These fade to 0 as the link's buffers become ample. */
    BUFFER_MATTERS,
    BUFFER_ROOM, /* in packets */
    BUFFER_ROOM_WIDE,
    BUFFER_IN_BYTES,
    BUFFER_SHARED, /* by classes that are not served in order of arrival */
    BUFFER_VS_TURN,
    BUFFER_VS_LONG_PACKET,
    BUFFER_DEPTH, /* the room over the backlog without a limit; negative in overload */
    BUFFER_FULLNESS,
    BUFFER_EMPTINESS,
    BUFFER_LOSS,
    BUFFER_LOSS_WIDE,
    BUFFER_FIRST_LOSS,
    BUFFER_STARVATION, /* how little of the class gets through */
    BUFFER_LOST_BY_RIVALS,
    BUFFER_WAIT_VS_FULL, /* against the wait behind a full buffer */
    BUFFER_RIVALRY,      /* These four describe the OverflowPath of a buffer of its own. */
    BUFFER_STARVING,
    BUFFER_SPARE_LEFT, /* against its usual spare capacity */
    BUFFER_PEAK_VS_SPARE,
    /* These fade to 0 as the link's sources near Poisson. */
    BURSTS_MATTER,
    BURSTS_DISPERSION, /* of its Gaussian queue, at the backlog's time scale */
    BURSTS_DISPERSION_SOONER,
    BURSTS_DISPERSION_LATER,
    BURSTS_DISPERSION_OF_OVERFLOW,
    BURSTS_CLOSE_PAIRS,    /* the excess within one transmission, for the load */
    BURSTS_RATE_DEVIATION, /* This and the next two are against the spare capacity. */
    BURSTS_PEAK,
    BURSTS_SKEW_AT_SPARE,
    BURSTS_SKEW,
    BURSTS_PERIODIC,
    BURSTS_SHIELDED,
    BURSTS_TIME_SCALE,     /* of the backlog, against a transmission */
    BURSTS_LENGTH,         /* against that time scale */
    BURSTS_VS_ROOM,        /* the work that a typical burst adds */
    BURSTS_OWN_DISPERSION, /* These are of the class's own sources. */
    BURSTS_OWN_DISPERSION_LATER,
    BURSTS_OWN_DEVIATION,
    BURSTS_OWN_PEAK,
    BURSTS_OWN_SKEW,
    BURSTS_OWN_PERIODIC,
    BURSTS_OWN_PEAK_VS_WEIGHT,
    TRAFFIC_FEATURES
} TrafficFeature;
_Static_assert((int)TRAFFIC_FEATURES <= (int)TRAFFIC_INPUTS, "each needs an input");

/* Another class on the link, compared with the queue's own. */
typedef enum {
    RIVAL_WEIGHT,
    RIVAL_WEIGHT_WIDE,
    RIVAL_TAG, /* tag increments */
    RIVAL_TAG_WIDE,
    RIVAL_TAG_IS_HIGHER, /* the chance of that, for one packet of each */
    RIVAL_WAITED_FOR,    /* the share of its backlog that an own packet waits for */
    RIVAL_WAITS_FOR,     /* and the reverse */
    RIVAL_SERVICE,
    RIVAL_WAIT,
    RIVAL_THEORY, /* theory's waits under this discipline */
    RIVAL_LOAD,
    RIVAL_LOAD_SHARE, /* its part of the load of all other classes */
    RIVAL_LOAD_PER_WEIGHT,
    RIVAL_OVER_SHARE,
    RIVAL_OWN_TAG_VS_WAIT, /* the own tag increment against its wait over its weight */
    RIVAL_TAG_VS_OWN_WAIT, /* and the reverse */
    RIVAL_RESIDUAL_VS_OWN_WAIT,
    RIVAL_LEAD,
    RIVAL_LEAD_WIDE,
    RIVAL_DEADLINE, /* how much later it is, against the two waits */
    /* These are 0 unless the discipline is stepped. */
    RIVAL_TAG_IS_EXACTLY_HIGHER,
    RIVAL_OWN_REMAINDER, /* of an own tag increment, after whole ones of the rival's */
    RIVAL_REMAINDER,     /* and the reverse */
    /* These are 0 unless classes take turns. */
    RIVAL_NEEDS_MORE_ROUNDS,
    RIVAL_IS_EARLIER, /* in the order of the classes */
    RIVAL_TURN_VS_SERVICE,
    RIVAL_TURN_VS_BACKLOG,
    RIVAL_TURN_VS_OWN_WAIT,
    RIVAL_FEATURES
} RivalFeature;
_Static_assert((int)RIVAL_FEATURES <= (int)EDGE_INPUTS, "each needs an input");

/* A class's packets in a feed, which is all the traffic from the feeder into this link. For the
 * packets that start at the link, only the first four are set. */
typedef enum {
    INFLOW_STARTS,
    INFLOW_SHARE, /* of the queue's packets */
    INFLOW_SIZE,  /* its mean, as TRAIT_SIZE has it */
    INFLOW_SIZE_VS_QUEUE,
    INFLOW_CONTINUING,    /* its part of the class's flow on the feeder */
    INFLOW_PART,          /* of the feed */
    INFLOW_PEAK,          /* its highest rate against this link's capacity */
    INFLOW_WAIT_UPSTREAM, /* the class's at the feeder, against that here */
    FEED_SHARE,           /* of the flow on this link */
    FEED_CONTINUING,      /* its part of the flow on the feeder */
    FEED_TANDEM,          /* the product of those two, which is 1 for a pure tandem */
    FEED_CROSS_TRAFFIC,   /* 1 less that product, on a scale that resolves small values */
    FEED_LOAD,            /* on this link */
    FEED_FIRST_HOP,       /* the part of it that entered the network at the feeder */
    FEED_CAPACITY_RATIO,  /* the feeder's capacity against this link's */
    FEED_IS_FASTER,       /* nearly a step where the capacities are equal */
    FEED_BOTTLENECK,      /* this link's capacity against the lowest upstream */
    FEED_SPARE_RATIO,     /* the feeder's spare capacity against this link's */
    FEED_BURST_OVERLOAD,  /* whether a burst at the feeder's full rate overloads this link */
    FEED_LINKS,           /* These two are its History at the feeder. */
    FEED_SENDING,
    FEED_GAINING, /* what short packets have gained on long ones upstream; see analytic/spacing.h */
    FEED_GAINING_AHEAD,
    /* These come in threes, as shares of the link's residual work: the feed's part of it, the
     * change that analytic/spacing.h gives, and the part of packets that come back to back. */
    FEED_WORK,
    FEED_CHANGE,
    FEED_BUNCHED,
    FEED_WORK_AHEAD, /* Each class counts as far as it is served before this one. */
    FEED_CHANGE_AHEAD,
    FEED_BUNCHED_AHEAD,
    INFLOW_WORK,
    INFLOW_CHANGE,
    INFLOW_BUNCHED,
    INFLOW_FEATURES
} InflowFeature;
_Static_assert((int)INFLOW_FEATURES <= (int)EDGE_INPUTS, "each needs an input");

/* Features are bounded, so that inputs far outside the training data saturate rather than
 * extrapolate. These three run from -1 to 1 as a/b runs from 0 to infinity; the first is
 * tanh(log(a/b) / 2). Further factors and offsets in a feature only standardize it. */
static inline double contrast(double a, double b) {
    return (a - b) / (a + b);
}

/* Saturates four times as slowly in log(a/b). */
static inline double wide_contrast(double a, double b) {
    const double root = sqrt(sqrt(a / b));
    return 1 - 2 / (root + 1);
}

/* Nearly a step where a = b. */
static inline double sharp_contrast(double a, double b) {
    const double x = 12 * contrast(a, b);
    return x / sqrt(1 + x * x);
}

/* Like tanh(x), with slower tails. */
static inline double squash(double x) {
    return isinf(x) ? copysign(1, x) : x / sqrt(1 + x * x);
}

#endif
