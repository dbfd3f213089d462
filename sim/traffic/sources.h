/* A plan's demands as sources of packets. Read-only, and shared by all replications. */
#ifndef WEIR_SIM_TRAFFIC_SOURCES_H
#define WEIR_SIM_TRAFFIC_SOURCES_H

#include "sim/layout/layout.h"
#include "sim/traffic/arrivals.h"

/* A row of a demand that sends anything. The sources of one row share this. */
typedef struct {
    RouteCursor first; /* on the first of its paths, which are numbered in a row */
    uint32_t paths;
    uint32_t sizes; /* an index into Sources.sizes */
} Source;

/* A source that is not Poisson, and so needs a timer of its own. */
typedef struct {
    uint32_t source, cls;
    double gap; /* mean time between packets */
    const SourceLaw *law;
    const ArrivalOps *ops;
} TimedSource;

/* Sizes as a function of one exponential variate x: slope * x + bits[first i with x < limit[i]]. */
typedef struct {
    double slope;
    uint32_t thresholds;
    double bits[MAX_MIX], limit[MAX_MIX];
} SizeRule;

typedef struct {
    const Layout *layout;
    Source *list;              /* the Poisson ones from the front, the others from the back */
    AliasSlot *poisson_choice; /* [Poisson source] */
    AliasSlot *path_choice;    /* [path], one table per demand */
    uint32_t poisson_count;
    double poisson_gap; /* mean time between packets of all Poisson sources together */
    LIST(TimedSource) timed;
    SizeRule *sizes;                /* [class], then one for each of the demands' own laws */
    double packet_rate, timed_rate; /* per second, of all sources and of the timed ones */

    bool drifting; /* periodic sources drift against each other */
    /* `exactly_full`: traffic without any randomness fills a link exactly. That is stable only if
     * the sources do not drift. `phases_locked`: such sources also share a link, so the result is
     * that of a few alignments only. */
    bool exactly_full, phases_locked;
} Sources;

/* Builds the sources of the traffic that is not TCP; there may be none. `factor` is [demand], and
 * multiplies their rates, or is null. */
Status sources_build(Sources *sources, Arena *arena, const Layout *layout, const double *factor,
                     Context *cx);
/* Whether the planned flow equals the capacity, to rounding. */
bool fills_exactly(const Layout *layout, size_t link);

/* The packets after which a generator visits every timer, to shift its origin and to let the
 * sources drift. They are enough to pay for the visit. */
static inline size_t shift_interval(const Sources *sources) {
    return 4096 + 256 * sources->timed.count;
}

/* How many of those are the source's own. */
static inline double drift_packets(const Sources *sources, const TimedSource *timed) {
    return (double)shift_interval(sources) / (sources->packet_rate * timed->gap);
}

/* Returns an index into Sources.sizes. `law` is numbered as Demand.law is: 0 is the class's. */
static inline uint32_t size_rule_of(const Scenario *scenario, uint32_t cls, uint32_t law) {
    return law ? (uint32_t)class_count(scenario) + law - 1 : cls;
}

static inline double size_from(const SizeRule *rule, double exponential) {
    uint32_t size = 0;
    for (uint32_t i = 0; i < rule->thresholds; i++)
        size += exponential >= rule->limit[i];
    return rule->slope * exponential + rule->bits[size];
}

#endif
