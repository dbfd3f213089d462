/* The ratio of two sums over independent batches, such as bits over seconds, with its interval. */
#ifndef WEIR_SIM_STATS_RATIO_H
#define WEIR_SIM_STATS_RATIO_H

#include "sim/stats/measurement.h"

/* Starts zeroed. */
typedef struct {
    double y, x, yy, xy, xx;
} RatioSums;

static inline void ratio_add(RatioSums *sums, double y, double x) {
    *sums =
        (RatioSums){sums->y + y, sums->x + x, sums->yy + y * y, sums->xy + x * y, sums->xx + x * x};
}

/* Of y over x. NaN without any x, and no interval unless it is spread over at least two batches. */
Interval ratio_estimate(const RatioSums *sums);
/* The same for the mean of x delays, which are skewed; no interval under 30 of them. */
Interval mean_delay_estimate(const RatioSums *sums);

#endif
