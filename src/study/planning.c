#include "study/planning.h"

#include "optimize/lp/capacity.h"
#include "optimize/optimize.h"
#include "optimize/weights/target.h"
#include "sim/footprint.h"

#include <math.h>

Status apply_load(Scenario *scenario, Context *cx) {
    if (isnan(scenario->wanted_load))
        return OK;
    Headroom headroom;
    TRY(find_headroom(scenario, &headroom, cx));
    scenario_rescale(scenario, scenario->wanted_load * headroom.scale);
    scenario->wanted_load = NAN;
    return OK;
}

Status check_memory(Scenario *scenario, Context *cx) {
    if (fits_at_any_load(scenario))
        return OK;
    TRY(apply_load(scenario, cx));
    return check_footprint(scenario, NULL, &scenario->settings.simulation, cx);
}

bool aims_at_targets(const Scenario *scenario) {
    return weight_method_of(scenario)->model == ASSUMES_SCHEDULER &&
           (!routes_for_targets(scenario) || has_targets(scenario));
}

Status make_plan(const Scenario *scenario, Plan *plan, Context *cx) {
    TRY(optimize(scenario, plan, cx));
    return aims_at_targets(scenario) ? calibrate_targets(scenario, plan, cx) : OK;
}
