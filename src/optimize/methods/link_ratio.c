/* Routing for weights that fix the partitioned delay ratio on every link. */
#include "optimize/methods/partitioned.h"

static Status route_link_ratio(const Scenario *scenario, Plan *plan, Context *cx) {
    TRY(require_ratios(scenario, "link-ratio", cx));
    return route_partitioned(scenario, RATIO_PARTITION, scenario->settings.routing.cost_weights,
                             plan, cx);
}

const RoutingMethod LINK_RATIO_ROUTING = {
    {"link-ratio", "routing for weights that fix the delay ratio on every link"},
    route_link_ratio,
    .own_weights = &LINK_RATIO_WEIGHTS,
    .by_class = true};
