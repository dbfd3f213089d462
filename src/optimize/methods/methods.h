/* The routing methods. Each is given a plan fresh from plan_start, and fills its paths, flows,
 * status and history. To add one, write a file, declare it here, list it in optimize.c and name it
 * in model/settings. */
#ifndef WEIR_OPTIMIZE_METHODS_METHODS_H
#define WEIR_OPTIMIZE_METHODS_METHODS_H

#include "optimize/solver/routing.h"

typedef Status RoutingFunction(const Scenario *scenario, Plan *plan, Context *cx);

RoutingFunction route_optimal, route_shortest, route_ecmp, route_given, route_gallager, route_lp,
    route_lp_nlp, route_greedy, route_flow_deviation, route_class_weighted, route_class_ratio,
    route_joint, route_alternating, route_joint_lp, route_link_ratio, route_bounded,
    route_joint_target;

/* Starts `plan` and routes it by another method, as the first step of one's own. Free it even after
 * a failure. */
Status plan_by(RoutingFunction *route, const Scenario *scenario, Plan *plan, Context *cx);
/* Balances the routing to routing.tolerance under routing.cost. `log` gets the history; it may be
 * null. */
Status solve_optimal(Routing *routing, Plan *log, Context *cx);
/* The routing of `lp`, which also sets the plan's status and what it admits. */
Status solve_lp(Routing *routing, Plan *plan, Context *cx);
/* OK if some routing keeps every link below capacity, or the cost has no barrier. */
Status require_capacity(const Scenario *scenario, Context *cx);
/* Whether the plan should keep the paths that were found but not used. */
bool wants_backups(const Scenario *scenario);

#endif
