/* The targets' levels as a simulation shows them. */
#ifndef WEIR_STUDY_CALIBRATION_MEASURED_LEVELS_H
#define WEIR_STUDY_CALIBRATION_MEASURED_LEVELS_H

#include "optimize/weights/levels.h"
#include "sim/stats/measurement.h"

/* The model fills in where there were too few packets. */
Status measured_levels(const Scenario *scenario, const Targets *targets, const Plan *plan,
                       const Measurement *measurement, Levels *levels, Context *cx);

#endif
