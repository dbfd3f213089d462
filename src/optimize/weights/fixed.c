/* The same weights on every link. */
#include "model/methods.h"

static Status set(const Scenario *scenario, Plan *plan, Context *cx) {
    (void)cx;
    for (size_t q = 0; q < queue_count(scenario); q++)
        plan->weight[q] = class_at(scenario, q % class_count(scenario))->weight;
    plan_normalize_weights(plan, scenario);
    return OK;
}

const WeightMethod FIXED_WEIGHTS = {
    {"fixed", "class.NAME.weight on every link"}, set, .model = ASSUMES_NOTHING};
