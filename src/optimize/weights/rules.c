#include "optimize/weights/rules.h"

#include "base/compiler.h"
#include "predict/predict.h"

#include <math.h>

enum { MAX_NEWTON_STEPS = 100 };

WeightRules weight_rules(const Scenario *scenario, const double *class_rate) {
    WeightRules rules = {.count = class_count(scenario),
                         .ratios_of_waits = scenario->settings.delay.measure == MEASURE_WAIT};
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

/* A class with slack s waits bits/s - bits/capacity. This finds the first class's wait at which the
 * slacks add up to the link's. Their sum is convex and falling, so Newton's method rises to it. */
static void slack_for_waits(const WeightRules *rules, double capacity, const double *flow,
                            double *slack) {
    double spare = capacity, wait = 0;
    for (size_t c = 0; c < rules->count; c++)
        spare -= flow[c];
    for (int i = 0; i < MAX_NEWTON_STEPS && spare > 0; i++) {
        double excess = -spare, slope = 0;
        for (size_t c = 0; c < rules->count; c++) {
            slack[c] = 1 / (wait / rules->ratio_coefficient[c] + 1 / capacity);
            excess += slack[c];
            slope += slack[c] * slack[c] / rules->ratio_coefficient[c];
        }
        if (excess <= 1e-14 * spare)
            break;
        wait += excess / slope;
    }
}

void ratio_weights(const WeightRules *rules, double capacity, const double *flow, double *weight) {
    for (size_t c = 0; c < rules->count; c++)
        weight[c] = rules->ratio_coefficient[c];
    if (rules->ratios_of_waits)
        slack_for_waits(rules, capacity, flow, weight);
    share_slack(rules->count, capacity, flow, weight);
}

Status require_ratios(const Scenario *scenario, const char *method, Context *cx) {
    for (size_t c = 1; c < class_count(scenario); c++)
        if (!isnan(class_at(scenario, c)->ratio))
            return OK;
    return FAIL(cx, ERR_INPUT, "%s needs class.NAME.ratio on a class other than the first", method);
}

const char *measure_advice(const Scenario *scenario, const Plan *plan) {
    if (scenario->settings.delay.measure != MEASURE_TOTAL)
        return "";
    Context quiet = {0};
    SCOPED(prediction_free) Prediction prediction;
    if (predict(scenario, plan, &prediction, &quiet) != OK ||
        !(prediction.overall.sojourn < prediction.overall.propagation))
        return "";
    return ". Most of the delay is propagation, which no scheduler changes; delay.measure = "
           "sojourn leaves it out of the ratio";
}

void apply_rule(const Scenario *scenario, WeightRule *rule, Plan *plan) {
    const size_t classes = class_count(scenario);
    const WeightRules rules = weight_rules(scenario, plan->class_rate);
    for (size_t e = 0; e < link_count(scenario); e++)
        rule(&rules, link_at(scenario, e)->capacity, &plan->class_flow[e * classes],
             &plan->weight[e * classes]);
    plan_normalize_weights(plan, scenario);
}
