/* Routing and square-root weights together. */
#include "optimize/methods/methods.h"
#include "optimize/methods/partitioned.h"

Status route_joint(const Scenario *scenario, Plan *plan, Context *cx) {
    return route_partitioned(scenario, SQRT_PARTITION, true, plan, cx);
}

const RoutingMethod JOINT_ROUTING = {
    {"joint", "routing and weights together, under the partitioned model"},
    route_joint,
    .own_weights = &SQRT_WEIGHTS,
    .by_class = true};
