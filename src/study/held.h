/* A plan that was made for other demands, and is held (Susitaival 6.2.2). */
#ifndef WEIR_STUDY_HELD_H
#define WEIR_STUDY_HELD_H

#include "model/plan.h"

/* Fills a plan fresh from plan_start with the weights and paths of `held`, which is the plan of
 * scenario->planned_for; and with its splits, or new ones, as routing.hold says. A demand that
 * `held` does not know gets a shortest path. It may overload links. */
Status hold_plan(const Scenario *scenario, const Plan *held, Plan *plan, Context *cx);

#endif
