/* Weights that fix the ratio of the partitioned delays on each link (Susitaival 5.7). */
#include "optimize/weights/rules.h"

static Status set(const Scenario *scenario, Plan *plan, Context *cx) {
    TRY(require_ratios(scenario, "link-ratio", cx));
    apply_rule(scenario, ratio_weights, plan);
    return OK;
}

const WeightMethod LINK_RATIO_WEIGHTS = {
    {"link-ratio", "class.NAME.ratio on every link under the partitioned model"},
    set,
    .model = ASSUMES_PARTITION};
