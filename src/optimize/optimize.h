/* From a scenario to a plan, by the methods it names. */
#ifndef WEIR_OPTIMIZE_OPTIMIZE_H
#define WEIR_OPTIMIZE_OPTIMIZE_H

#include "model/methods.h"

/* Routing, then weights. A plan that is aimed at targets has yet to be calibrated by simulation;
 * see study/planning.h. Free the plan even after a failure. */
Status optimize(const Scenario *scenario, Plan *plan, Context *cx);

#endif
