/* The inputs of the network that corrects for bursts and buffers. The first are those of a queue in
 * learned/feeder_features.h. The coefficients depend on their order. "Dispersion" is a variance
 * over Poisson's. */
#ifndef WEIR_PREDICT_TRAFFIC_TRAFFIC_FEATURES_H
#define WEIR_PREDICT_TRAFFIC_TRAFFIC_FEATURES_H

#include "predict/learned/gnn.h"

typedef enum {
    TRAFFIC_LINK_LOAD = NODE_FEATURES, /* after the losses upstream */
    TRAFFIC_LINK_OVERLOAD,
    TRAFFIC_LOAD_VS_SHARE,
    TRAFFIC_SHARE,
    TRAFFIC_LOST_UPSTREAM,
    TRAFFIC_LOST_BY_RIVALS,
    TRAFFIC_FEEDER_FACTOR,
    TRAFFIC_SIZES_RESAMPLED,
    TRAFFIC_ROOM, /* in packets */
    TRAFFIC_ROOM_WIDE,
    TRAFFIC_ROOM_IN_BYTES,
    TRAFFIC_ROOM_SHARED, /* by classes that are not served in order of arrival */
    TRAFFIC_ROOM_VS_QUANTUM,
    TRAFFIC_ROOM_VS_LONG_PACKET,
    TRAFFIC_DEPTH, /* the room over the backlog that there would be without a limit; negative in
                      overload */
    TRAFFIC_FULLNESS,
    TRAFFIC_EMPTINESS,
    TRAFFIC_LOSS,
    TRAFFIC_LOSS_WIDE,
    TRAFFIC_OWNERSHIP,
    TRAFFIC_OWN_VARIANCE, /* the class's part in that of its Gaussian queue */
    TRAFFIC_WAIT_VS_BUFFERED,
    TRAFFIC_WAIT_VS_POISSON,
    TRAFFIC_WAIT_VS_SERVICE,
    TRAFFIC_WAIT_VS_FULL,   /* against the wait behind a full buffer */
    TRAFFIC_OWN_DISPERSION, /* this and the next three: at or about the backlog's time scale */
    TRAFFIC_DISPERSION,
    TRAFFIC_DISPERSION_SOONER,
    TRAFFIC_DISPERSION_LATER,
    TRAFFIC_DISPERSION_OF_OVERFLOW,
    TRAFFIC_CLOSE_PAIRS,    /* the excess within one transmission, for the load */
    TRAFFIC_RATE_DEVIATION, /* this and the next two: against the spare capacity */
    TRAFFIC_PEAK,
    TRAFFIC_SKEW_AT_SPARE,
    TRAFFIC_SKEW,
    TRAFFIC_PERIODIC,
    TRAFFIC_SHIELDED,
    TRAFFIC_TIME_SCALE, /* against a transmission */
    TRAFFIC_DEBT,       /* load over weight, under Virtual Clock */
    TRAFFIC_GAIN,
    TRAFFIC_FEATURES
} TrafficFeature;
_Static_assert((int)TRAFFIC_FEATURES == (int)MAX_NODE_FEATURES,
               "the network has one input for each");

#endif
