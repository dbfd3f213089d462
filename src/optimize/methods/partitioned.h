/* Routing and weights together under the partitioned model (Susitaival chapter 5). */
#ifndef WEIR_OPTIMIZE_METHODS_PARTITIONED_H
#define WEIR_OPTIMIZE_METHODS_PARTITIONED_H

#include "optimize/classes/class_model.h"

/* The rule makes the weights a function of the flows, so only the flows are searched. The search
 * starts from the two-step plans' routings and only descends, so it cannot end worse than they. */
Status route_partitioned(const Scenario *scenario, LinkRule rule, bool weighted, Plan *plan,
                         Context *cx);

#endif
