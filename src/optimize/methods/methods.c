#include "optimize/methods/methods.h"

Status plan_by(RoutingFunction *route, const Scenario *scenario, Plan *plan, Context *cx) {
    progress(cx, "routing", 0);
    Scenario plain = *scenario;
    plain.settings.routing.backup = SWITCH_NO;
    plain.settings.routing.iterations = 0;
    TRY(plan_start(plan, scenario, cx));
    return route(&plain, plan, cx);
}
