/* The inputs of the networks that correct a link's waits. The coefficients depend on their order.
 *
 * A class's tag increment is its transmission time over its weight. Its lead is how far its Virtual
 * Clock tags run ahead of real time. _WIDE is the same comparison on a wider scale. */
#ifndef WEIR_PREDICT_LEARNED_LINK_FEATURES_H
#define WEIR_PREDICT_LEARNED_LINK_FEATURES_H

#include "predict/learned/gnn.h"

/* The first features of each node and edge differ between the two families of schedulers. */
enum { FAMILY_FEATURES = 4 };

/* Of a node, which is a class. */
typedef enum {
    CLASS_LINK_LOAD = FAMILY_FEATURES,
    CLASS_LINK_LOAD_ODDS, /* the link's load against its idle share */
    CLASS_LOAD_SHARE,     /* its part of the link's load */
    CLASS_LOAD_SHARE_WIDE,
    CLASS_WAIT_VS_FIFO,     /* its analytic wait against FIFO's */
    CLASS_LOAD_VS_SECURED,  /* its load over CLASS_SECURED_SHARE */
    CLASS_SECURED_SHARE,    /* the share of the link that it would get if always backlogged */
    CLASS_SERVICE_VS_LINK,  /* its transmission time against the link's mean */
    CLASS_SIZE_VARIABILITY, /* residual against mean transmission time */
    CLASS_LINK_SIZE_VARIABILITY,
    CLASS_FLUID_SLOWDOWN, /* its delay under GPS against its transmission time */
    CLASS_WAIT_VS_SERVICE,
    CLASS_WEIGHT,
    CLASS_LOAD_VS_WEIGHT,
    CLASS_SIZE_SKEW,
    CLASS_UNUSED_WEIGHT, /* the part of its weight that its load leaves */
    CLASS_LOAD_VS_WEIGHT_WIDE,
    CLASS_TAG_VS_BUSY_PERIOD, /* its tag increment against the time scale of the link's backlog */
    CLASS_LOAD_CONCENTRATION, /* the sum of the squares of all classes' load shares */
    CLASS_PRIORITY_POSITION,  /* where its wait lies between top and bottom priority */
    CLASS_FEATURES
} ClassFeature;
_Static_assert((int)CLASS_FEATURES == (int)NODE_FEATURES, "the network has one input for each");

/* Of an edge, which compares another class with the node's own. */
typedef enum {
    PAIR_WEIGHT = FAMILY_FEATURES,
    PAIR_WEIGHT_WIDE,
    PAIR_TAG, /* tag increments */
    PAIR_TAG_WIDE,
    PAIR_OWN_WAITS_FOR,   /* the share of the other's backlog that an own packet waits for */
    PAIR_OTHER_WAITS_FOR, /* and the reverse */
    PAIR_SERVICE,         /* transmission times */
    PAIR_WAIT,            /* analytic waits */
    PAIR_LOAD_PER_WEIGHT,
    PAIR_LOAD_SHARE,        /* the other's part of the load of all other classes */
    PAIR_OWN_TAG_VS_WAIT,   /* own tag increment against the other's wait over its weight */
    PAIR_OTHER_TAG_VS_WAIT, /* and the reverse */
    PAIR_FEATURES
} PairFeature;
_Static_assert((int)PAIR_FEATURES == (int)EDGE_FEATURES, "the network has one input for each");

/* Of a node, in FAMILY_SMOOTH. */
typedef enum {
    SMOOTH_OVER_SHARE, /* nearly a step where its load passes its weight */
    SMOOTH_LEAD_VS_TAG,
    SMOOTH_LEAD_VS_FIFO,
    SMOOTH_TAG_VS_FIFO,
    SMOOTH_NODE_FEATURES
} SmoothNodeFeature;
_Static_assert((int)SMOOTH_NODE_FEATURES == (int)FAMILY_FEATURES,
               "the network has one input for each");

/* Of an edge, in FAMILY_SMOOTH. */
typedef enum {
    SMOOTH_TAG_LOWER, /* the chance that an own packet has the lower tag increment */
    SMOOTH_OTHER_OVER_SHARE,
    SMOOTH_LEAD,
    SMOOTH_LEAD_WIDE,
    SMOOTH_EDGE_FEATURES
} SmoothEdgeFeature;
_Static_assert((int)SMOOTH_EDGE_FEATURES == (int)FAMILY_FEATURES,
               "the network has one input for each");

/* Of a node, in FAMILY_STEPPED. */
typedef enum {
    STEPPED_QUANTUM,           /* its quantum against its transmission time */
    STEPPED_INVERSE_ROUNDS,    /* 1 over the DRR rounds that a packet needs */
    STEPPED_LEFTOVER_DEFICIT,  /* the part of those rounds' quanta that it does not use */
    STEPPED_QUANTUM_REMAINDER, /* what is left of a quantum after whole packets */
    STEPPED_NODE_FEATURES
} SteppedNodeFeature;
_Static_assert((int)STEPPED_NODE_FEATURES == (int)FAMILY_FEATURES,
               "the network has one input for each");

/* Of an edge, in FAMILY_STEPPED. */
typedef enum {
    STEPPED_TAG_LOWER,       /* the chance that an own packet has the lower tag increment */
    STEPPED_FEWER_ROUNDS,    /* the chance that it needs fewer DRR rounds */
    STEPPED_OWN_REMAINDER,   /* of an own tag increment, after whole ones of the other's */
    STEPPED_OTHER_REMAINDER, /* and the reverse */
    STEPPED_EDGE_FEATURES
} SteppedEdgeFeature;
_Static_assert((int)STEPPED_EDGE_FEATURES == (int)FAMILY_FEATURES,
               "the network has one input for each");

#endif
