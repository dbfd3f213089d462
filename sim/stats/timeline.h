/* Delay, loss and utilization over time, as means over the replications. */
#ifndef WEIR_SIM_STATS_TIMELINE_H
#define WEIR_SIM_STATS_TIMELINE_H

#include "sim/stats/tallies.h"

/* Does nothing without simulation.duration. */
Status estimate_timeline(const Tallies *const *tallies, size_t count, Measurement *measurement,
                         Context *cx);

#endif
