/* A finished plan, by any method, including those that consult the simulator. */
#ifndef WEIR_STUDY_PLANNING_H
#define WEIR_STUDY_PLANNING_H

#include "model/plan.h"
#include "sim/simulate.h"
#include "study/purpose.h"

/* The factor on the present demands at which traffic.load would be 1. A plan that is read back
 * does not narrow the routings that count, or it would come back with less traffic. */
Status scale_of_full_load(const Scenario *scenario, double *scale, Context *cx);
/* Scales the demands to traffic.load, if that is still to be done. */
Status apply_load(Scenario *scenario, Context *cx);
/* Fails if no plan could be simulated within simulation.memory. May apply the load. */
Status check_memory(Scenario *scenario, Context *cx);
/* Free the plan even after a failure. */
Status make_plan(const Scenario *scenario, Plan *plan, Context *cx);
/* The same, whatever routing.hold says. */
Status plan_afresh(const Scenario *scenario, Plan *plan, Context *cx);

/* Whether the plan is made to meet class.NAME.ratio or .bound in simulation. */
bool plans_for_targets(const Scenario *scenario);

#endif
