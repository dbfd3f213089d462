/* How long the meters and shapers at the ingresses take to settle. */
#ifndef WEIR_SIM_RELAXATION_METERS_H
#define WEIR_SIM_RELAXATION_METERS_H

#include "model/plan.h"

/* The relaxation time of the slowest class. */
double meters_seconds(const Scenario *scenario, const Plan *plan);
/* Whether the demand's shaper cannot keep up and has no limit, so that it has no mean delay. */
bool is_overshaped(const Scenario *scenario, const Plan *plan, size_t demand);

#endif
