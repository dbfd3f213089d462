/* One scenario from plan to compared delays. */
#ifndef WEIR_STUDY_RUN_H
#define WEIR_STUDY_RUN_H

#include "optimize/solver/cost.h"
#include "predict/predict.h"
#include "sim/stats/measurement.h"

/* How many commodities or paths have some value, and the traffic on them. */
typedef struct {
    double count; /* paths can outnumber any integer */
    double rate;
} Bin;

typedef LIST(Bin) Bins;

typedef struct {
    double paths;
    Bin bin;
} MultiplicityBin;

enum { UTILIZATION_BINS = 21 }; /* of 5% each; the last holds overloaded links */

/* The figures of Burns section 4. */
typedef struct {
    Bins multiplicity;                /* [active paths of a demand] */
    LIST(MultiplicityBin) hop_by_hop; /* the same for demands with too many to list, in order */
    Bins extra_hops;                  /* [an active path's hops beyond the fewest possible] */
    Bins backup_extra_hops;
    Bin utilization[UTILIZATION_BINS];
    double mean_multiplicity, mean_extra_hops;
} Shape;

typedef struct {
    const Scenario *scenario;
    Plan plan;
    Prediction prediction;
    bool simulated;
    Measurement measurement;

    Arena arena;
    LinkCost *costs;   /* [link] */
    double *link_bits; /* [link] */
    Shape shape;
    /* The share of pairs at which a class is faster than one that outranks it (Susitaival
     * table 6.6). */
    double inversions[MODEL_COUNT], inversions_sim;
    DelayModel planning_model; /* the one that the plan's methods believe in */
    bool aimed;                /* the plan was made to meet ratios or bounds in simulation */
} Outcome;

/* Applies traffic.load to the scenario, plans, predicts, and simulates if asked to.
 * Free the outcome even after a failure. */
Status run_scenario(Scenario *scenario, bool with_simulation, Outcome *outcome, Context *cx);
void outcome_free(Outcome *outcome);

/* Under routing.cost = bpr, in the unit of the links' free_time; NaN under any other cost. */
double link_travel_time(const Outcome *outcome, size_t link);
double path_travel_time(const Outcome *outcome, const Path *path);
/* The mean over the paths from `first` to `end`, weighted by their rates. */
double mean_travel_time(const Outcome *outcome, size_t first, size_t end);

Status describe_shape(const Scenario *scenario, const Plan *plan, Shape *shape, Arena *arena,
                      Context *cx);

typedef enum { BOUND_UNTESTED, BOUND_CONFIRMED, BOUND_UNDECIDED, BOUND_VIOLATED } BoundVerdict;

extern const char *const BOUND_VERDICT_NAMES[];

/* Confirmed or violated only if the whole interval lies on that side. */
BoundVerdict judge_bound(Estimate estimate, double bound);
/* What the simulation says of a path's bound; untested unless the bound is a delay. */
BoundVerdict path_verdict(const Outcome *outcome, size_t path);

#endif
