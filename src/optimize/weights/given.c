/* Weights from a table. */
#include "model/methods.h"

static Status set(const Scenario *scenario, Plan *plan, Context *cx) {
    (void)cx;
    memcpy(plan->weight, scenario->given_weights, queue_count(scenario) * sizeof *plan->weight);
    plan_normalize_weights(plan, scenario);
    return OK;
}

const WeightMethod GIVEN_WEIGHTS = {{"given", "from weights.file"}, set, .reads_file = true};
