/* What weights alone can reach. The two strict priorities bracket a target's value; outside them it
 * is refused, and between them bisection finds it. */
#ifndef WEIR_STUDY_CALIBRATION_BRACKET_H
#define WEIR_STUDY_CALIBRATION_BRACKET_H

#include "study/calibration/trial.h"

/* ERR_INFEASIBLE if the model puts a target beyond strict priority and simulation agrees. Otherwise
 * the plan's weights are left as they were. */
Status require_reach(Calibration *calibration, Context *cx);
/* The fallback when the corrected model has not met the targets: bisection by simulation. */
Status search_without_model(Calibration *calibration, Context *cx);

#endif
