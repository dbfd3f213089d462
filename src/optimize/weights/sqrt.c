/* The square-root rule, which minimizes Susitaival (5.5). */
#include "optimize/weights/rules.h"

static Status set(const Scenario *scenario, Plan *plan, Context *cx) {
    (void)cx;
    apply_rule(scenario, sqrt_weights, plan);
    return OK;
}

const WeightMethod SQRT_WEIGHTS = {{"sqrt", "the least weighted delay under the partitioned model"},
                                   set,
                                   .model = ASSUMES_PARTITION};
