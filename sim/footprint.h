/* How much memory a simulation will take, worked out before it takes any. */
#ifndef WEIR_SIM_FOOTPRINT_H
#define WEIR_SIM_FOOTPRINT_H

#include "model/plan.h"

/* simulation.replications, or its automatic value. */
size_t replication_count(const Scenario *scenario, const SimulationSettings *settings,
                         double packet_rate);
/* Fails, naming the setting at fault, if the simulation would outgrow simulation.memory. Without a
 * plan, it fails only if that is so under any routing. */
Status check_footprint(const Scenario *scenario, const Plan *plan,
                       const SimulationSettings *settings, Context *cx);
/* Whether check_footprint without a plan would pass at any scale of the demands. O(links). */
bool fits_at_any_load(const Scenario *scenario);

#endif
