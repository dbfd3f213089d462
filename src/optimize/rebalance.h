/* Routing that gives an answer even where the traffic does not fit. */
#ifndef WEIR_OPTIMIZE_REBALANCE_H
#define WEIR_OPTIMIZE_REBALANCE_H

#include "model/plan.h"

/* The least routing.cost, from the rates of `start`; under routing.max_utilization if that can be
 * met, and else as near to it as can be. If no routing fits under capacity, it is one of the least
 * largest utilization. Fills the paths and flows of a plan fresh from plan_start. */
Status rebalance_traffic(const Scenario *scenario, const Paths *start, Plan *plan, Context *cx);

#endif
