/* Whether a cap on utilization can be met, and flows that meet it. */
#ifndef WEIR_OPTIMIZE_CAP_FEASIBLE_H
#define WEIR_OPTIMIZE_CAP_FEASIBLE_H

#include "optimize/solver/routing.h"

#define CAP_TOLERANCE 1e-9 /* the share of its cap by which a solver lets a flow exceed it */
/* The least possible utilization is known only to about this share, so a cap that is closer below
 * it counts as equal. */
#define CAP_RESOLUTION 5e-7

/* The cap to give a solver: just under routing.max_utilization, so that CAP_TOLERANCE does not
 * carry a link over it, but not under what `feasible`, a routing known to meet it, reaches. */
double working_cap(const Routing *feasible);
/* Leaves the routing at the least largest utilization. ERR_INFEASIBLE, naming that and the links
 * that set it, if it is above routing.max_utilization. */
Status require_feasible_cap(Routing *routing, Context *cx);
/* Moves a little flow, preferably between the routes that have some, so that no utilization is
 * above `cap`, which must be feasible. Costs are ignored: it is for the excess that a solver
 * leaves. */
Status reduce_to_cap(Routing *routing, double cap, Context *cx);
/* ERR_INFEASIBLE if the plan has a link above routing.max_utilization. */
Status check_cap(const Scenario *scenario, const Plan *plan, Context *cx);

#endif
