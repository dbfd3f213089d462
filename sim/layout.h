/* A scenario and its plan, flattened for the event loop. Read-only, shared by all replications. */
#ifndef WEIR_SIM_LAYOUT_H
#define WEIR_SIM_LAYOUT_H

#include "model/propagation.h"
#include "scheduler/port.h"
#include "sim/alias.h"
#include "sim/stages.h"

/* A step is a line's number, plus one of these if another line follows it. */
#define ONWARD (UINT32_C(1) << 31)  /* in the same stage */
#define OUTWARD (UINT32_C(1) << 30) /* in a later one */

/* With both, it is instead the number of a fork, where the packet chooses its next line. */
#define FORK (ONWARD | OUTWARD)

/* An entry of a forwarding table. Each choice is two steps: its line, then the fork after that. */
typedef struct {
    uint32_t first_step, choices;
    const AliasSlot *slots; /* [choice] */
} Fork;

static inline uint32_t step_line(uint32_t step) {
    return step & ~(ONWARD | OUTWARD);
}

/* A demand that sends anything. */
typedef struct {
    Course first; /* on the first of its paths, which are numbered in a row */
    uint32_t paths;
} Emitter;

typedef struct {
    uint32_t emitter, cls;
    double gap;     /* mean time between packets */
    double on, off; /* mean periods */
} TimedSource;

/* Sizes as a function of one exponential variate x: slope * x + bits[first i with x < limit[i]]. */
typedef struct {
    double slope;
    uint32_t steps;
    double bits[MAX_MIX], limit[MAX_MIX];
} SizeRule;

typedef struct {
    const Scenario *scenario;
    const Plan *plan;
    Propagation propagation;
    Stages stages;
    uint32_t *steps;   /* each path's in turn, then each fork's */
    Fork *forks;       /* each forwarding table's in turn */
    Course *courses;   /* [path] how a packet starts on it: `hop` is where its steps are */
    AliasSlot *splits; /* [path], one table per demand */
    Emitter *emitters; /* the Poisson ones first */
    AliasSlot *choice; /* [Poisson emitter] */
    uint32_t poisson_count;
    double poisson_gap; /* mean time between packets of all Poisson sources together */
    LIST(TimedSource) timed;
    bool slides; /* constant sources drift against each other; see source.c */
    /* Traffic without any randomness fills a link exactly, which is stable. It is no longer so if
     * sources drift; if they also share a link, the result is that of a few alignments only. */
    bool exactly_full, phases_locked;
    SizeRule *sizes;       /* [class] */
    double *typical_delay; /* [class] without queueing; sums of squares are taken about it */
    double packet_rate;
    double window;
    uint64_t histogram_base;
} Layout;

/* Whether the simulation's tables outgrow the cache, and so belong in a dense arena. */
static inline bool is_large(const Plan *plan) {
    return plan->paths.count > 20000;
}

Status layout_build(Layout *layout, Arena *arena, const Scenario *scenario, const Plan *plan,
                    Context *cx);

/* Whether the planned flow equals the capacity, to rounding. */
bool fills_exactly(const Layout *layout, size_t link);

static inline double size_from(const SizeRule *rule, double exponential) {
    uint32_t step = 0;
    for (uint32_t i = 0; i < rule->steps; i++)
        step += exponential >= rule->limit[i];
    return rule->slope * exponential + rule->bits[step];
}

#endif
