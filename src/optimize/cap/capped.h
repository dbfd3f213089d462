/* The least-cost routing with no link above a given utilization. */
#ifndef WEIR_OPTIMIZE_CAP_CAPPED_H
#define WEIR_OPTIMIZE_CAP_CAPPED_H

#include "optimize/cap/feasible.h"
#include "optimize/solver/cost.h"

/* Minimizes routing.cost to routing.tolerance, with every utilization at most `cap`, even if the
 * solver stops short. The cap must be feasible, and the routing must carry all demand below
 * capacity; it may start above the cap. `log` gets the history and the status; it may be null. */
Status solve_capped(Routing *routing, double cap, Plan *log, Context *cx);

/* What a unit of flow pays on average, at the marginal costs of the routing's flows. */
double mean_path_price(const Routing *routing, const LinkCost *costs);
/* A link's cap, with a multiplier of 0 and a penalty weight of the problem's own scale. */
FlowCap initial_cap(const LinkCost *cost, double cap, double path_price);

#endif
