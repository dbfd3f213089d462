#include "study/planning.h"

#include "optimize/lp/concurrent_flow.h"
#include "optimize/optimize.h"
#include "optimize/weights/levels.h"
#include "sim/footprint.h"
#include "study/calibration/calibrate.h"
#include "study/calibration/propagation_limit.h"
#include "study/held.h"

#include <math.h>

Status scale_of_full_load(const Scenario *scenario, double *scale, Context *cx) {
    Scenario view = *scenario;
    if (scenario->candidates_are_plan)
        view.candidates = (Paths){0};
    ConcurrentFlow concurrent;
    TRY(max_concurrent_flow(&view, &concurrent, cx));
    *scale = concurrent.scale;
    return OK;
}

/* `other` may be null. If not, the load is its, and both are scaled alike. */
static Status scale_to_load(Scenario *scenario, Scenario *other, Context *cx) {
    if (isnan(scenario->wanted_load))
        return OK;
    double full;
    TRY(scale_of_full_load(other ? other : scenario, &full, cx));
    scenario_rescale(scenario, scenario->wanted_load * full);
    if (other)
        scenario_rescale(other, scenario->wanted_load * full);
    scenario->wanted_load = NAN;
    return OK;
}

Status apply_load(Scenario *scenario, Context *cx) {
    if (!scenario->planned_for || !scenario->traffic.gravity)
        return scale_to_load(scenario, scenario->planned_for, cx);
    TRY(scale_to_load(scenario->planned_for, NULL, cx));
    return scale_to_load(scenario, NULL, cx);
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

/* A method that bounds paths bounds their whole delay, whereas a class's bound is of delay.measure.
 */
static Status check_path_bounds(const Scenario *scenario, Context *cx) {
    const RoutingSettings *routing = &scenario->settings.routing;
    const DelayMeasure measure = scenario->settings.delay.measure;
    if (!routing->method->bounds_paths || routing->cost != COST_MM1 || measure == MEASURE_TOTAL)
        return OK;
    for (size_t c = 0; c < class_count(scenario); c++)
        if (!isnan(class_at(scenario, c)->bound))
            return FAIL(cx, ERR_INPUT,
                        "routing.method = %s bounds total delays, but under delay.measure = %s "
                        "class.%s.bound is a bound on the %s. Set delay.measure = total, or use "
                        "routing.bound or the demands' bound column",
                        routing->method->descriptor.name, MEASURE_NAMES[measure],
                        class_at(scenario, c)->name, MEASURE_NAMES[measure]);
    note(cx, "the paths' bounds are on total delay; delay.measure = %s does not apply to them",
         MEASURE_NAMES[measure]);
    return OK;
}

Status plan_afresh(const Scenario *scenario, Plan *plan, Context *cx) {
    *plan = (Plan){0};
    TRY(check_path_bounds(scenario, cx));
    if (plans_for_targets(scenario))
        TRY(require_room_over_propagation(scenario, cx));
    TRY(optimize(scenario, plan, cx));
    return plans_for_targets(scenario) ? calibrate_targets(scenario, plan, cx) : OK;
}

Status make_plan(const Scenario *scenario, Plan *plan, Context *cx) {
    if (scenario->settings.routing.hold == HOLD_NONE)
        return plan_afresh(scenario, plan, cx);
    TRY(plan_start(plan, scenario, cx));
    SCOPED(plan_free) Plan held;
    TRY(locate(cx, plan_afresh(scenario->planned_for, &held, cx),
               "the plan for traffic.planned_for"));
    return hold_plan(scenario, &held, plan, cx);
}
