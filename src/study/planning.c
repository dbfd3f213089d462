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
    const RoutingMethod method = scenario->settings.routing.method;
    if (routing_method_info(method).sets_weights)
        return method == ROUTING_JOINT_TARGET && has_targets(scenario);
    return scenario->settings.weights.method == WEIGHTS_TARGET;
}

Status make_plan(const Scenario *scenario, Plan *plan, Context *cx) {
    const RoutingSettings *routing = &scenario->settings.routing;
    const bool measured_bounds =
        routing->method == ROUTING_BOUNDED && routing->feedback == FEEDBACK_MEASURED;
    *plan = (Plan){0};
    if (measured_bounds || routing->method == ROUTING_MATE) {
        if (routing->cost != COST_MM1)
            return FAIL(
                cx, ERR_INPUT,
                "the simulator measures delay, so routing by measurement needs routing.cost = mm1");
        if (aims_at_targets(scenario))
            return FAIL(cx, ERR_INPUT,
                        "weights.method = target cannot be combined with routing by measurement");
        TRY(plan_start(plan, scenario, cx));
        TRY(measured_bounds ? plan_by_measured_bounds(scenario, plan, cx)
                            : plan_by_mate(scenario, plan, cx));
        return complete_plan(scenario, plan, cx);
    }
    TRY(optimize(scenario, plan, cx));
    return aims_at_targets(scenario) ? calibrate_targets(scenario, plan, cx) : OK;
}
