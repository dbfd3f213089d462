/* The part of joint-target that calibration by simulation repeats. */
#ifndef WEIR_OPTIMIZE_METHODS_JOINT_TARGET_H
#define WEIR_OPTIMIZE_METHODS_JOINT_TARGET_H

#include "model/plan.h"

/* Improves the plan's routing and weights together, starting from them. `bias` is as in
 * optimize/weights/target.h. Missing the targets is not an error. */
Status reoptimize_for_targets(const Scenario *scenario, const double *bias, Plan *plan,
                              Context *cx);

#endif
