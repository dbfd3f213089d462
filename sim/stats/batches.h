/* Means and intervals from batches of packets.
 *
 * Batches grow as the run goes on and differ in their counts, so every estimate is a ratio of
 * sums, and its variance comes from each batch's own residual. */
#ifndef WEIR_SIM_STATS_BATCHES_H
#define WEIR_SIM_STATS_BATCHES_H

#include "sim/stats/controls.h"
#include "sim/stats/tallies.h"

/* Sums over batches of a batch's total delay s, count n and drops d. */
typedef struct {
    double s, n, d, ss, sn, nn, dd, dn;
    uint32_t batches; /* with any packet delivered or dropped */
} Moments;

typedef struct {
    double delay, count;
} Total;

typedef struct {
    Total *totals; /* [class], then all classes */
    ControlSums controls;
} Batch;

typedef struct {
    Arena *arena;
    const Experiment *experiment;
    const MonitoredLinks *monitored;
    Moments *paths, *pairs, *queues;
    Moments *classes; /* [class], then all classes */
    LIST(Batch) list;
    double length, length_squares; /* of the batches, in packets */
} Batches;

Status batches_init(Batches *batches, Arena *arena, const Experiment *experiment,
                    const MonitoredLinks *monitored, Context *cx);
/* Takes one replication's tallies as one batch of `packets` packets, without clearing them. */
void batches_add(Batches *batches, const Tallies *tallies, ControlSums controls, uint64_t packets);
/* Fills the delays, losses and ratios of the classes and of all traffic. */
Status estimate_classes(const Batches *batches, Measurement *measurement, Context *cx);
/* Fills the estimates of pairs, paths and queues. */
Status estimate_details(const Batches *batches, Measurement *measurement, Context *cx);

#endif
