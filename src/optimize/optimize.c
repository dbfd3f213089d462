#include "optimize/optimize.h"

#include "optimize/methods/methods.h"
#include "optimize/paths/backup.h"
#include "optimize/solver/cost.h"
#include "optimize/weights/rules.h"
#include "optimize/weights/target.h"

#include <math.h>

typedef struct {
    RoutingFunction *route;
    bool by_class; /* its objective is the classes' delays, not routing.cost */
    MethodInfo info;
} Method;

static const Method METHODS[ROUTING_METHOD_COUNT] = {
    [ROUTING_OPTIMAL] = {route_optimal, false, {"the least total cost, exactly", false}},
    [ROUTING_SHORTEST] = {route_shortest,
                          false,
                          {"one shortest path per pair, by routing.metric", false}},
    [ROUTING_ECMP] = {route_ecmp, false, {"equal splits over equal-cost next hops", false}},
    [ROUTING_GIVEN] = {route_given, false, {"the rates in routing.paths", false}},
    [ROUTING_GALLAGER] = {route_gallager,
                          false,
                          {"Gallager's hop-by-hop routing fractions", false}},
    [ROUTING_LP] = {route_lp,
                    false,
                    {"the most slack on the tightest link, then the shortest paths", false}},
    [ROUTING_LP_NLP] = {route_lp_nlp, false, {"the least cost on the paths that lp finds", false}},
    [ROUTING_GREEDY] = {route_greedy,
                        false,
                        {"equal streams, each on the path of least delay at its turn", false}},
    [ROUTING_FLOW_DEVIATION] = {route_flow_deviation,
                                false,
                                {"flow deviation, in four variants", false}},
    [ROUTING_CLASS_WEIGHTED] = {route_class_weighted,
                                true,
                                {"the least weighted sum of class delays, by routing alone",
                                 false}},
    [ROUTING_CLASS_RATIO] = {route_class_ratio,
                             true,
                             {"class delays in the ratios asked for, by routing alone", false}},
    [ROUTING_JOINT] = {route_joint,
                       true,
                       {"routing and weights together, under the partitioned model", true}},
    [ROUTING_ALTERNATING] = {route_alternating,
                             true,
                             {"routing and square-root weights in turn", true}},
    [ROUTING_JOINT_LP] = {route_joint_lp, true, {"joint, on the paths that lp finds", true}},
    [ROUTING_LINK_RATIO] = {route_link_ratio,
                            true,
                            {"routing for weights that fix the delay ratio on every link", true}},
    [ROUTING_BOUNDED] = {route_bounded,
                         false,
                         {"the least cost with every path's delay under a bound", false}},
    [ROUTING_MATE] = {NULL,
                      false,
                      {"balances each pair's paths by simulated marginal delay", false}},
    [ROUTING_JOINT_TARGET] = {route_joint_target,
                              true,
                              {"routing and weights that meet real ratios or bounds", true}},
};

MethodInfo routing_method_info(RoutingMethod method) {
    return METHODS[method].info;
}

bool wants_backups(const Scenario *scenario) {
    const RoutingSettings *routing = &scenario->settings.routing;
    return routing->backup == SWITCH_YES ||
           (routing->backup == SWITCH_AUTO && routing->method == ROUTING_FLOW_DEVIATION);
}

static Status set_objective(const Scenario *scenario, Plan *plan, Context *cx) {
    SCRATCH(scratch);
    const LinkCost *costs = link_costs(scenario, &scratch);
    TRY(arena_check(&scratch, cx));
    plan->objective = total_cost(costs, plan->flow, link_count(scenario));
    if (plan->history.count == 0)
        plan_record(plan, 0, plan->objective, NAN);
    return OK;
}

Status complete_plan(const Scenario *scenario, Plan *plan, Context *cx) {
    const Method *method = &METHODS[scenario->settings.routing.method];
    const WeightMethod weights = scenario->settings.weights.method;
    /* The idle candidates of a bounded plan are its back-ups, and other paths would have no bound.
     */
    if (wants_backups(scenario) && scenario->settings.routing.method != ROUTING_BOUNDED)
        TRY(add_backups(scenario, plan, cx));
    if (!method->by_class)
        TRY(set_objective(scenario, plan, cx));
    if (plan->status == PLAN_CONVERGED && !isfinite(plan->objective))
        plan->status = PLAN_STALLED;
    if (!method->info.sets_weights)
        TRY(weights == WEIGHTS_TARGET ? aim_weights(scenario, NULL, plan, cx)
                                      : set_weights(scenario, weights, plan, cx));
    return arena_check(&plan->arena, cx);
}

Status optimize(const Scenario *scenario, Plan *plan, Context *cx) {
    const RoutingSettings *routing = &scenario->settings.routing;
    const Method *method = &METHODS[routing->method];
    TRY(plan_start(plan, scenario, cx));
    if (!method->route)
        return FAIL(cx, ERR_INPUT, "routing.method = %s needs the simulator",
                    ROUTING_METHOD_NAMES[routing->method]);
    if (method->by_class && routing->cost != COST_MM1)
        return FAIL(cx, ERR_INPUT,
                    "routing.method = %s minimizes delay, so routing.cost must be mm1, not %s",
                    ROUTING_METHOD_NAMES[routing->method], COST_NAMES[routing->cost]);
    TRY(method->route(scenario, plan, cx));
    return complete_plan(scenario, plan, cx);
}
