/* Planning, predicting and simulating a scenario at one scale after another. */
#ifndef WEIR_STUDY_HEADROOM_TRIALS_H
#define WEIR_STUDY_HEADROOM_TRIALS_H

#include "study/headroom/result.h"

typedef struct {
    Observer observer; /* first, so that its address is the whole's; holds back a step's notes */
    Context *outer;
    Headroom *headroom;
    Scenario *scenario;
    double *demand_rates, *path_rates; /* as read */
    double unit;                       /* scale over Step.setting */
    double ceiling;                    /* the scale above which no routing exists */
    Cause ceiling_cause;
    const char *binding; /* the links that set it */
    Step current;
    const char *task; /* for progress, with the share of it that is done */
    double done;
    Outcome *latest; /* of the last step, unless that was BY_MODEL */
    size_t kept;     /* the step that headroom->outcome is of, or SIZE_MAX */
} Trials;

/* Finds the ceiling, and today's scale. Memory comes from the headroom's arena. */
Status trials_init(Trials *trials, Scenario *scenario, bool by_load, Headroom *headroom,
                   Context *cx);
void trials_free(Trials *trials);

/* Adds a step at that scale, rounded to a short setting, with the scenario's present simulation
 * settings. That no plan exists there is a result, not a failure. */
Status try_scale(Trials *trials, Basis basis, double scale, Step *step, Context *cx);
/* Makes the last step's outcome the headroom's. */
void keep_latest(Trials *trials);
/* Makes that step the answer: gives the scenario its scale, and the headroom its outcome. */
Status adopt_step(Trials *trials, size_t index, Context *cx);
/* Why a step failed, as a clause. */
const char *describe_failure(const Trials *trials, const Step *step);

#endif
