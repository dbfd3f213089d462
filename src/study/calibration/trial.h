/* Simulates a plan, compares its class delays with their targets, and keeps the best plan tried. */
#ifndef WEIR_STUDY_CALIBRATION_TRIAL_H
#define WEIR_STUDY_CALIBRATION_TRIAL_H

#include "optimize/weights/target.h"

#define PRECISION 0.003 /* relative half-width of each simulated class delay */

typedef struct {
    double delay[MAX_CLASSES];
    double miss; /* the worst, relative */
    bool met, precise;
} Trial;

typedef struct {
    const Scenario *scenario;
    Plan *plan;
    double precision;
    Arena arena;
    Trial best; /* the nearest to the targets so far; the fields below are its plan */
    Paths paths;
    double *weight; /* [link][class] */
    double objective;
} Calibration;

void calibration_free(Calibration *calibration);
/* Measures the plan as it is, and saves it if it is the best so far. */
Status assess_plan(Calibration *calibration, Trial *trial, Context *cx);
/* Whether a trial meets the targets so closely that no further one is worthwhile. */
bool is_close(const Scenario *scenario, const Trial *trial);
/* Puts the best weights and paths back into the plan. */
Status restore_best(const Calibration *calibration, Context *cx);
/* The target that these delays, [class], miss by most. */
Target worst_target(const Scenario *scenario, const double *delay);
/* ERR_INFEASIBLE: `failure`, what the best trial reached, and `advice`, which may be empty. */
Status refuse_nearest(const Calibration *calibration, const char *failure, const char *advice,
                      Context *cx);

#endif
