/* Simulated quantiles of the sojourn and the wait, kept in a folder so that runs resume. */
#ifndef WEIR_TOOLS_FIT_TAILS_OBSERVE_H
#define WEIR_TOOLS_FIT_TAILS_OBSERVE_H

#include "model/plan.h"

enum { LEVELS = 5, MEASURES = 2 };

extern const double LEVEL_TAILS[LEVELS];      /* 1 - the quantile */
extern const DelayMeasure OBSERVED[MEASURES]; /* the sojourn, then the wait */

typedef struct {
    double packets, mean_wait;
    double quantile[MEASURES][LEVELS];
} Observed;

typedef struct {
    const char *cache, *key; /* the key also seeds the run */
    double packets;
} Trial;

/* For a scenario of one link with Poisson arrivals and no loss. `out` is [class]. */
Status observe_link(const Scenario *scenario, const Plan *plan, Trial trial, Observed *out,
                    Context *cx);
/* For a plan without forwarding tables or loss. `out` is [path]. */
Status observe_paths(const Scenario *scenario, const Plan *plan, Trial trial, Observed *out,
                     Context *cx);

/* Likewise, but `out` is [class]. */
Status observe_classes(const Scenario *scenario, const Plan *plan, Trial trial, Observed *out,
                       Context *cx);

#endif
