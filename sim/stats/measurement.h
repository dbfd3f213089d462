/* What a simulation found. Whatever was not measured is NaN; intervals are 95% half-widths. */
#ifndef WEIR_SIM_STATS_MEASUREMENT_H
#define WEIR_SIM_STATS_MEASUREMENT_H

#include "model/settings.h"
#include "sim/stats/histogram.h"

#include <math.h>

typedef enum { SIM_CONVERGED, SIM_FIXED, SIM_NOT_CONVERGED, SIM_UNSTABLE } SimStatus;

extern const char *const SIM_STATUS_NAMES[];

typedef struct {
    double value, half_width;
} Interval;

typedef struct {
    double delay, delay_ci;
    double sojourn, sojourn_ci; /* delay without propagation */
    double wait, wait_ci;       /* sojourn without transmission */
    double tail, tail_ci; /* of classes and pairs: the quantile class.NAME.tail of delay.measure */
    double loss, loss_ci;
    uint64_t delivered, dropped; /* after warm-up */
} Estimate;

#define NO_ESTIMATE ((Estimate){NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, 0, 0})

static inline Interval measured_mean(const Estimate *estimate, DelayMeasure measure) {
    return measure == MEASURE_TOTAL     ? (Interval){estimate->delay, estimate->delay_ci}
           : measure == MEASURE_SOJOURN ? (Interval){estimate->sojourn, estimate->sojourn_ci}
                                        : (Interval){estimate->wait, estimate->wait_ci};
}

typedef struct {
    Estimate estimate;
    double plain_delay;             /* without control variates */
    double ratio, ratio_ci;         /* of delay.measure, over the first class's */
    Interval ratios[MEASURE_COUNT]; /* the same of each measure */
    double jitter;                  /* standard deviation of delay */
    double p50, p95, p99;           /* of delay */
    Histogram delays;
    Histogram queueing; /* of waits under delay.measure = wait, or else of sojourns */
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
    /* Propagation was most of the delay, so the run went on for the sake of the sojourns; and
     * whether they then reached the precision. */
    bool extended, sojourns_precise;
    Estimate overall;
    ClassMeasurement *classes; /* [class] */
    Estimate *pairs;           /* [demand] */
    Estimate *paths;           /* [path] */
    Estimate *queues;          /* [link][class] */
    LinkMeasurement *links;    /* [link] */
    HopRecords trace;
} Measurement;

static inline void measurement_free(Measurement *measurement) {
    arena_free(&measurement->arena);
}

#endif
