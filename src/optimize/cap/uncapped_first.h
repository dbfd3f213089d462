/* Makes a cap that does not bind change nothing. A search or a linear program takes another course
 * under a cap, and may end elsewhere even if the cap is slack there. */
#ifndef WEIR_OPTIMIZE_CAP_UNCAPPED_FIRST_H
#define WEIR_OPTIMIZE_CAP_UNCAPPED_FIRST_H

#include "model/methods.h"

/* Routes without routing.max_utilization, and again with it only if that plan exceeds it. */
Status route_uncapped_first(RoutingFunction *route, const Scenario *scenario, Plan *plan,
                            Context *cx);

#endif
