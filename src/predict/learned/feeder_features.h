/* The inputs of the network that corrects for upstream links. The coefficients depend on their
 * order. */
#ifndef WEIR_PREDICT_LEARNED_FEEDER_FEATURES_H
#define WEIR_PREDICT_LEARNED_FEEDER_FEATURES_H

#include "predict/learned/gnn.h"

/* Of a node, which is one class's queue on a link. */
typedef enum {
    QUEUE_LINK_LOAD,
    QUEUE_LINK_LOAD_ODDS,        /* the link's load against its idle share */
    QUEUE_LINK_SIZE_VARIABILITY, /* residual against mean transmission time */
    QUEUE_SERVICE_VS_PACKETS,    /* its transmission time against the link's mean over packets */
    QUEUE_SERVICE_VS_BITS,       /* and against the mean over bits */
    QUEUE_LOAD_SHARE,            /* its part of the link's load */
    QUEUE_SIZE_VARIABILITY,
    QUEUE_WAIT_VS_FIFO, /* both with Poisson arrivals */
    QUEUE_WAIT_VS_SERVICE,
    QUEUE_LINK_FORWARDED, /* the part of the link's flow that comes from other links */
    QUEUE_FORWARDED,      /* the same, for the class alone */
    QUEUE_SHARE_VS_WEIGHT,
    QUEUE_WEIGHT,  /* its load share, if the scheduler has no weights */
    QUEUE_IS_FIFO, /* any other weighted scheduler, like WFQ, has none of these seven */
    QUEUE_IS_PRIORITY,
    QUEUE_IS_GPS,
    QUEUE_IS_WF2Q, /* or WF2Q+ */
    QUEUE_IS_VIRTUAL_CLOCK,
    QUEUE_IS_SCFQ,
    QUEUE_DRR_QUANTUM,    /* against its transmission time; 0 unless DRR */
    QUEUE_UPSTREAM_LINKS, /* these three are the sums in Upstream */
    QUEUE_UPSTREAM_SENDING,
    QUEUE_UPSTREAM_WAITING,
    QUEUE_SIZE_SKEW,
    QUEUE_FEATURES
} QueueFeature;
_Static_assert((int)QUEUE_FEATURES == (int)NODE_FEATURES, "the network has one input for each");

/* Of an edge, which is a feed: the traffic from an upstream link, the feeder, into this one. */
typedef enum {
    FEED_SHARE,            /* its part of the flow on this link */
    FEED_CLASS_SHARE,      /* the same, for the class alone */
    FEED_CONTINUING,       /* its part of the flow on the feeder */
    FEED_CLASS_CONTINUING, /* the same, for the class alone */
    FEED_CAPACITY_RATIO,   /* the feeder's capacity against this link's */
    FEED_IS_FASTER,        /* nearly a step where the capacities are equal */
    FEED_CAPACITIES_DIFFER,
    FEED_BOTTLENECK,     /* this link's capacity against the lowest upstream */
    FEED_TANDEM,         /* FEED_SHARE times FEED_CONTINUING: highest for a pure tandem */
    FEED_LOAD,           /* the load that it puts on this link */
    FEED_FIRST_HOP,      /* the part of it that entered the network at the feeder */
    FEED_SPARE_RATIO,    /* the feeder's spare capacity against this link's */
    FEED_BURST_OVERLOAD, /* whether a burst at the feeder's full rate overloads this link */
    FEED_CROSS_TRAFFIC,  /* 1 - FEED_TANDEM, on a scale that resolves small values */
    FEED_CLASS_PART,     /* the class's part of it */
    FEED_CLASS_PEAK,     /* the class's peak rate from the feeder against this link's capacity */
    FEED_FEATURES
} FeedFeature;
_Static_assert((int)FEED_FEATURES == (int)EDGE_FEATURES, "the network has one input for each");

#endif
