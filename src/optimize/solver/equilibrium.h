/* The least-cost routing under a convex cost. */
#ifndef WEIR_OPTIMIZE_SOLVER_EQUILIBRIUM_H
#define WEIR_OPTIMIZE_SOLVER_EQUILIBRIUM_H

#include "optimize/solver/balancer.h"
#include "optimize/solver/stopping.h"

/* Starts from the routing's flows; a commodity without any starts on its cheapest path. The start
 * may overload links. ERR_INFEASIBLE, with a bare message, if no routing below capacity
 * is found: see explain_overload. Iterations spent in getting below capacity are not counted. */
Status equilibrate(Routing *routing, LinkCost *costs, Stopping *stopping, Context *cx);

/* Puts every barrier's knee at this utilization. */
void set_knees(LinkCost *costs, size_t links, double utilization);
/* Moves toward capacity the knee of each link that is beyond it. Returns how many there were. */
size_t raise_knees(LinkCost *costs, const double *flow, size_t links);

#endif
