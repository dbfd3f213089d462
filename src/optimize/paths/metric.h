/* Link lengths for shortest-path searches, from routing.metric. */
#ifndef WEIR_OPTIMIZE_PATHS_METRIC_H
#define WEIR_OPTIMIZE_PATHS_METRIC_H

#include "model/scenario.h"

/* Sets `*lengths` to a new array, [link], scaled so that the longest is 1. ERR_INPUT if a metric is
 * missing or all are 0. */
Status metric_lengths(const Scenario *scenario, double **lengths, Arena *arena, Context *cx);
/* The same, but no length is quite 0, so a search never takes needless hops over such links. */
Status positive_metric_lengths(const Scenario *scenario, double **lengths, Arena *arena,
                               Context *cx);

#endif
