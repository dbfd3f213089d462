/* The least-cost routing with no link above a given utilization. */
#ifndef WEIR_OPTIMIZE_SOLVER_CAPPED_H
#define WEIR_OPTIMIZE_SOLVER_CAPPED_H

#include "optimize/solver/routing.h"

#define CAP_TOLERANCE 1e-9 /* the share of its cap by which a flow may exceed it */

/* Minimizes routing.cost to routing.tolerance, with every utilization at most `cap`, which is below
 * 1. The routing's flows must meet the cap, as after minimize_utilization, and they still do if the
 * solver stops short. `log` gets the history and the status; it may be null. */
Status solve_capped(Routing *routing, double cap, Plan *log, Context *cx);

#endif
