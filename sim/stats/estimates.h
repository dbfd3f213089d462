/* Means and intervals by the method of batch means.
 *
 * Batches grow as the run goes on and differ in their counts, so every estimate is a ratio of
 * sums, and its variance comes from each batch's own residual. */
#ifndef WEIR_SIM_STATS_ESTIMATES_H
#define WEIR_SIM_STATS_ESTIMATES_H

#include "sim/stats/batches.h"

/* Fills the means, losses and ratios of the classes and of all traffic. */
Status estimate_classes(const Batches *batches, Measurement *measurement, Context *cx);
/* Fills the pairs' means, losses and jitters. It may be called again as batches are added. */
Status estimate_pairs(const Batches *batches, Measurement *measurement, Context *cx);
/* Widens the intervals of the tails, which must have been filled, as lag.h explains. */
Status allow_tails_for_lag(const Batches *batches, Measurement *measurement, Context *cx);
/* Fills the estimates of pairs, paths and queues, and the links' chances of overload. */
Status estimate_details(const Batches *batches, Measurement *measurement, Context *cx);

#endif
