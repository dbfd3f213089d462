/* The part of joint-target that calibration by simulation repeats. */
#ifndef WEIR_OPTIMIZE_METHODS_JOINT_TARGET_H
#define WEIR_OPTIMIZE_METHODS_JOINT_TARGET_H

#include "optimize/weights/levels.h"

/* Improves the plan's routing and weights together, starting from them. Missing the targets is not
 * an error. */
Status reoptimize_for_targets(const Scenario *scenario, const Bias *bias, Plan *plan, Context *cx);

#endif
