/* The least cost with every path's modelled delay under a bound (Shabanian et al. 2013). */
#ifndef WEIR_OPTIMIZE_BOUNDS_BOUNDED_H
#define WEIR_OPTIMIZE_BOUNDS_BOUNDED_H

#include "model/plan.h"

/* The routing of `bounded` with routing.feedback = model. */
Status bound_by_model(const Scenario *scenario, Plan *plan, Context *cx);

#endif
