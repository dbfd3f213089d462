#include "study/planning.h"

#include "optimize/lp/concurrent_flow.h"
#include "optimize/optimize.h"
#include "optimize/weights/target.h"
#include "sim/footprint.h"
#include "study/calibration/calibrate.h"

#include <math.h>

Status apply_load(Scenario *scenario, Context *cx) {
    if (isnan(scenario->wanted_load))
        return OK;
    ConcurrentFlow concurrent;
    TRY(max_concurrent_flow(scenario, &concurrent, cx));
    scenario_rescale(scenario, scenario->wanted_load * concurrent.scale);
    scenario->wanted_load = NAN;
    return OK;
}

Status check_memory(Scenario *scenario, Context *cx) {
    if (fits_at_any_load(scenario))
        return OK;
    TRY(apply_load(scenario, cx));
    return check_footprint(scenario, NULL, &scenario->settings.simulation, cx);
}

bool plans_for_targets(const Scenario *scenario) {
    return weight_method_of(scenario)->model == ASSUMES_SCHEDULER &&
           (!routes_for_targets(scenario) || has_targets(scenario));
}

Status make_plan(const Scenario *scenario, Plan *plan, Context *cx) {
    TRY(optimize(scenario, plan, cx));
    return plans_for_targets(scenario) ? calibrate_targets(scenario, plan, cx) : OK;
}
