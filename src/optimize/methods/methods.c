#include "optimize/methods/methods.h"

Scenario first_step_view(const Scenario *scenario) {
    Scenario view = *scenario;
    view.settings.routing.backup = SWITCH_NO;
    view.settings.routing.iterations = 0;
    return view;
}

Status plan_by(RoutingFunction *route, const Scenario *scenario, Plan *plan, Context *cx) {
    progress(cx, "routing", 0);
    const Scenario view = first_step_view(scenario);
    TRY(plan_start(plan, scenario, cx));
    return route(&view, plan, cx);
}
