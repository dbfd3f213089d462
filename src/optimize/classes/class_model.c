#include "optimize/classes/class_model.h"

#include "predict/analytic/textbook.h"

void class_model_init(ClassModel *model, const Scenario *scenario, LinkRule rule, Plan *plan,
                      Arena *arena) {
    *model = (ClassModel){.scenario = scenario,
                          .rule = rule,
                          .rules = weight_rules(scenario, plan->class_rate),
                          .class_rate = plan->class_rate,
                          .weight = plan->weight,
                          .link = link_model_create(scenario, arena)};
    if (rule == REAL_SCHEDULER)
        model->linearization = linearization_create(scenario, arena);
    for (size_t c = 0; c < class_count(scenario); c++)
        model->per_rate[c] = plan->class_rate[c] > 0 ? 1 / plan->class_rate[c] : 0;
}

static void shared_delays(const WeightRules *rules, double capacity, double total,
                          const double *flow, double *delay) {
    double packets = 0;
    for (size_t c = 0; c < rules->count; c++)
        packets += flow[c] / rules->bits[c];
    for (size_t c = 0; c < rules->count; c++)
        delay[c] = mm1_delay(capacity, total, total / packets, rules->bits[c]);
}

static void partitioned_delays(const ClassModel *model, size_t link, double capacity,
                               const double *flow, double *delay) {
    const double *weight = delay;
    if (model->rule == SQRT_PARTITION)
        sqrt_weights(&model->rules, capacity, flow, delay);
    else if (model->rule == RATIO_PARTITION)
        ratio_weights(&model->rules, capacity, flow, delay);
    else
        weight = &model->weight[link * model->rules.count];
    for (size_t c = 0; c < model->rules.count; c++)
        delay[c] = partitioned_delay(weight[c] * capacity, flow[c], model->rules.bits[c]);
}

void class_model_linearize(ClassModel *model, size_t link, const double *flow) {
    if (model->rule == REAL_SCHEDULER)
        linearization_set(&model->linearization, &model->link, link, flow,
                          &model->weight[link * model->rules.count]);
}

void class_model_follow(ClassModel *model, size_t link, const double *flow) {
    const size_t classes = model->rules.count;
    if (model->rule == REAL_SCHEDULER &&
        !linearization_covers(&model->linearization, classes, link, flow,
                              &model->weight[link * classes]))
        class_model_linearize(model, link, flow);
}

/* What turns a sojourn on the link into the model's measure. */
static double measure_offset(const ClassModel *model, const Link *link, size_t cls) {
    if (model->measure == MEASURE_TOTAL)
        return link->delay;
    return model->measure == MEASURE_WAIT ? -model->rules.bits[cls] / link->capacity : 0;
}

double unmeasured_delay_slope(const ClassModel *model, size_t link, size_t cls) {
    const Link *at = link_at(model->scenario, link);
    const double rate = model->class_rate[cls];
    return rate > 0 ? (at->delay - measure_offset(model, at, cls)) / rate : 0;
}

bool link_delay_terms(ClassModel *model, size_t link, const double *flow, double *term) {
    const Link *at = link_at(model->scenario, link);
    double total = 0, sum = 0;
    for (size_t c = 0; c < model->rules.count; c++)
        total += flow[c];
    if (total >= at->capacity)
        return false;
    if (model->rule == SHARED_QUEUE)
        shared_delays(&model->rules, at->capacity, total, flow, term);
    else if (model->rule == REAL_SCHEDULER)
        linearization_solve(&model->linearization, &model->link, link, flow,
                            &model->weight[link * model->rules.count], term);
    else
        partitioned_delays(model, link, at->capacity, flow, term);
    /* A class that is absent adds nothing, whatever its delay would be. */
    for (size_t c = 0; c < model->rules.count; c++)
        sum += term[c] =
            flow[c] > 0 ? flow[c] * model->per_rate[c] * (term[c] + measure_offset(model, at, c))
                        : 0;
    return isfinite(sum);
}
