#include "optimize/weights/rules.h"

#include "base/compiler.h"

#include <math.h>

WeightRules weight_rules(const Scenario *scenario, const double *class_rate) {
    WeightRules rules = {.count = class_count(scenario)};
    for (size_t c = 0; c < rules.count; c++) {
        const Class *cls = class_at(scenario, c);
        rules.bits[c] = mean_bits(&cls->source);
        rules.sqrt_coefficient[c] =
            class_rate[c] > 0 ? sqrt(cls->cost_weight * rules.bits[c] / class_rate[c]) : 0;
        rules.ratio_coefficient[c] = rules.bits[c] / (isnan(cls->ratio) ? 1 : cls->ratio);
    }
    return rules;
}

/* Gives each class its flow, plus slack in proportion to the value that `weight` holds on entry. An
 * overloaded link has no slack, and is shared by flow. */
static void share_slack(size_t count, double capacity, const double *flow, double *weight) {
    double total = 0, sum = 0;
    for (size_t c = 0; c < count; c++) {
        total += flow[c];
        sum += weight[c];
    }
    const double slack = max(capacity - total, 0), whole = total + slack;
    for (size_t c = 0; c < count; c++)
        weight[c] = sum > 0 ? (flow[c] + slack * weight[c] / sum) / whole : 1 / (double)count;
}

void sqrt_weights(const WeightRules *rules, double capacity, const double *flow, double *weight) {
    for (size_t c = 0; c < rules->count; c++)
        weight[c] = rules->sqrt_coefficient[c] * sqrt(flow[c]);
    share_slack(rules->count, capacity, flow, weight);
}

void ratio_weights(const WeightRules *rules, double capacity, const double *flow, double *weight) {
    for (size_t c = 0; c < rules->count; c++)
        weight[c] = rules->ratio_coefficient[c];
    share_slack(rules->count, capacity, flow, weight);
}

Status require_targets(const Scenario *scenario, const char *method, bool or_bound, Context *cx) {
    for (size_t c = 0; c < class_count(scenario); c++)
        if ((c > 0 && !isnan(class_at(scenario, c)->ratio)) ||
            (or_bound && !isnan(class_at(scenario, c)->bound)))
            return OK;
    return FAIL(cx, ERR_INPUT, "%s needs class.NAME.ratio on a class other than the first%s",
                method, or_bound ? ", or class.NAME.bound" : "");
}

void apply_rule(const Scenario *scenario, WeightRule *rule, Plan *plan) {
    const size_t classes = class_count(scenario);
    const WeightRules rules = weight_rules(scenario, plan->class_rate);
    for (size_t e = 0; e < link_count(scenario); e++)
        rule(&rules, link_at(scenario, e)->capacity, &plan->class_flow[e * classes],
             &plan->weight[e * classes]);
    plan_normalize_weights(plan, scenario);
}
