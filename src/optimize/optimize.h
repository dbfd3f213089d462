/* From a scenario to a plan, by the methods it names. */
#ifndef WEIR_OPTIMIZE_OPTIMIZE_H
#define WEIR_OPTIMIZE_OPTIMIZE_H

#include "model/methods.h"

/* Routing, then weights. A plan made for ratios or bounds meets them only in the model;
 * study/planning.h adds calibration by simulation. Free the plan even after a failure. */
Status optimize(const Scenario *scenario, Plan *plan, Context *cx);

/* For a plan whose paths and weights come from elsewhere: back-ups, and routing.cost as its
 * objective. */
Status complete_held_plan(const Scenario *scenario, Plan *plan, Context *cx);

#endif
