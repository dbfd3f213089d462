/* The joint method, confined to the paths that the linear program chose. */
#include "optimize/methods/methods.h"
#include "optimize/weights/rules.h"

#include <math.h>

static Status route_joint_lp(const Scenario *scenario, Plan *plan, Context *cx) {
    if (!isnan(scenario->settings.routing.admission))
        return FAIL(cx, ERR_INPUT, "routing.admission applies to lp and lp-nlp only");
    SCOPED(plan_free) Plan lp;
    TRY(plan_by(route_lp, scenario, &lp, cx));
    Scenario confined = *scenario;
    confined.candidates = lp.paths;
    return route_joint(&confined, plan, cx);
}

const RoutingMethod JOINT_LP_ROUTING = {{"joint-lp", "joint, on the paths that lp finds"},
                                        route_joint_lp,
                                        .own_weights = &SQRT_WEIGHTS,
                                        .metric = METRIC_ROUTES,
                                        .by_class = true};
