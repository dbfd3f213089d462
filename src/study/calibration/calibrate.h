/* Corrects a plan for the model's error until simulation confirms its objectives. */
#ifndef WEIR_STUDY_CALIBRATION_CALIBRATE_H
#define WEIR_STUDY_CALIBRATION_CALIBRATE_H

#include "model/plan.h"

/* ERR_INFEASIBLE, with the nearest result found, if the targets are not met. */
Status calibrate_targets(const Scenario *scenario, Plan *plan, Context *cx);

#endif
