/* What a simulation found. Whatever was not measured is NaN; intervals are 95% half-widths. */
#ifndef WEIR_SIM_STATS_MEASUREMENT_H
#define WEIR_SIM_STATS_MEASUREMENT_H

#include "base/arena.h"
#include "sim/stats/histogram.h"

typedef enum { SIM_CONVERGED, SIM_FIXED, SIM_NOT_CONVERGED, SIM_UNSTABLE } SimStatus;

extern const char *const SIM_STATUS_NAMES[];

typedef struct {
    double delay, delay_ci;
    double loss, loss_ci;
    uint64_t delivered, dropped; /* after warm-up */
} Estimate;

typedef struct {
    Estimate estimate;
    double plain_delay; /* the sample mean, without control variates */
    double ratio, ratio_ci;
    double jitter; /* standard deviation of delay */
    double p50, p95, p99;
    Histogram histogram;
} ClassMeasurement;

typedef struct {
    double utilization;
    /* The load offered per window, as a share of capacity: */
    double offered_mean, offered_stddev, offered_peak;
    double overload; /* the share of windows in which it was above 1 */
} LinkMeasurement;

/* One packet at one link. */
typedef struct {
    uint32_t packet; /* from 1 */
    uint32_t path, link;
    double bits, arrival, departure; /* departure is NaN if it was dropped */
} HopRecord;

typedef LIST(HopRecord) HopRecords;

typedef struct {
    Arena arena;
    SimStatus status;
    const char *reason; /* why it stopped, as a clause */
    uint64_t generated, delivered, dropped, in_flight, packet_hops; /* warm-up included */
    uint64_t warm_up;                                               /* packets discarded */
    uint32_t replications, batches;
    bool controlled; /* class delays and ratios use control variates */
    Estimate overall;
    ClassMeasurement *classes; /* [class] */
    Estimate *pairs;           /* [demand] */
    Estimate *paths;           /* [path] */
    Estimate *queues;          /* [link][class] */
    LinkMeasurement *links;    /* [link] */
    uint64_t histogram_base;
    HopRecords trace;
} Measurement;

static inline void measurement_free(Measurement *measurement) {
    arena_free(&measurement->arena);
}

#endif
