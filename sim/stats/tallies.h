/* The raw counts of one replication: all that the statistics know of the engine that keeps them. */
#ifndef WEIR_SIM_STATS_TALLIES_H
#define WEIR_SIM_STATS_TALLIES_H

#include "model/propagation.h"
#include "sim/layout/in_flight.h"
#include "sim/stats/measurement.h"

/* What is being measured. Read-only, and shared by all replications. */
typedef struct {
    const Scenario *scenario;
    const Plan *plan;
    Propagation propagation;
    double *typical_delay; /* [class] without queueing; sums of squares are taken about it */
    uint64_t histogram_base;
    double window; /* seconds over which offered load is summed */
} Experiment;

typedef struct {
    double delay; /* summed over `count` */
    uint32_t count, drops;
} Tally;

/* Sums over windows of the load offered to a link, as a share of its capacity. */
typedef struct {
    double count, sum, sum_squares, peak, overloads;
} WindowSums;

typedef struct {
    double sent_bits;
    WindowSums windows;
} LinkTally;

typedef struct {
    const Experiment *experiment;
    /* Of the batch in progress: */
    Tally *paths;  /* [path] */
    Tally *queues; /* [link][class], without propagation */
    /* Since the warm-up: */
    Histogram *histograms; /* [class] */
    double *squares;       /* [class] sum of (delay - typical delay)^2 */
    LinkTally *links;      /* [link] */
    double seconds;
    /* Since the start: */
    HopRecords trace;
} Tallies;

Status experiment_init(Experiment *experiment, Arena *arena, const Scenario *scenario,
                       const Plan *plan, Context *cx);
/* Check the arena before use. */
Tallies tallies_create(const Experiment *experiment, Arena *arena);
void count_deliveries(const Tallies *tallies, const PacketInFlight *delivered, size_t count);
/* Adds a window with this load, followed by `count` - 1 empty ones. */
void count_windows(WindowSums *sums, double load, double count);
/* Clears what is kept since the warm-up. */
void tallies_end_warm_up(Tallies *tallies);

#endif
