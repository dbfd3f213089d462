#include "predict/margins.h"

#define MAX_TESTED_QUANTILE 0.9999
/* The simulations behind the margins cannot measure losses below this. Among several classes they
 * can fall more slowly than theory has them, as it knows neither a scheduler's turns nor which
 * class fills a shared buffer. The margin allows for one decade where four are predicted. */
#define RARE_LOSS 1e-5
#define RARE_DECADES 4
/* Among several classes, theory can be ten times too high below this loss, where the fit hardly
 * corrects it. Such a prediction has no lower limit. */
#define LEAST_SURE_LOSS 1e-4

/* [kind][row][has_caveat][of_pair]. Tails have margins in the first row only. A small class under
 * `pad` can be starved for long spans, which has put its tail five times above the prediction. */
static const Margin MARGINS[MARGIN_KINDS][MARGIN_ROWS][2][2] = {
    [OBJECTIVE_MEAN] = {{{{1.1, 1.18}, {1.25, 1.25}}, {{1.9, 1.45}, {2.1, 4.7}}},
                        {{{1.14, 1.14}, {1.3, 1.35}}, {{1.9, 5.5}, {4.1, 9}}},
                        {{{1.15, 1.2}, {1.4, 1.4}}, {{1.9, 1.45}, {2.1, 4.7}}}},
    [OBJECTIVE_TAIL] = {{{{1.45, 1.55}, {1.6, 1.7}}, {{3.3, 3.4}, {11, 6.1}}}},
    [OBJECTIVE_LOSS] = {{{{1.35, 1.15}, {1.6, 1.15}}, {{2.2, 1.4}, {4.9, 4.6}}},
                        {{{1.35, 1.25}, {1.6, 1.25}}, {{2.8, 4.2}, {22, 4.6}}},
                        {{{1.35, 1.15}, {1.6, 1.15}}, {{2.2, 1.4}, {4.9, 4.6}}}}};

Margin published_margin(MarginCase which) {
    return MARGINS[which.kind][which.row][which.has_caveat][which.of_pair];
}

bool find_margin_case(const Scenario *scenario, const Prediction *prediction, Objective objective,
                      uint32_t demand, MarginCase *which) {
    objective.kind =
        type_of(objective)->derive_range ? type_of(objective)->derived_from : objective.kind;
    const bool tail = objective.kind == OBJECTIVE_TAIL;
    /* The tails of a fluid are as far off as those with a caveat. Its means are exact for two
     * classes, and have been 11% low for four. */
    const bool fluid = prediction->has_fluid &&
                       (tail || (!limits_loss(objective) && class_count(scenario) > 2)),
               has_caveat = *prediction->caveat || (tail && *prediction->tail_caveat) || fluid;
    *which = (MarginCase){objective.kind == OBJECTIVE_RATIO ? OBJECTIVE_MEAN : objective.kind,
                          !has_poisson_traffic(scenario) ? MARGINS_BURSTY
                          : prediction->by_waiting       ? MARGINS_WAITING
                                                         : MARGINS_POISSON,
                          has_caveat, demand != NONE};
    return !prediction->untested && !(limits_loss(objective) && prediction->unknown_losses) &&
           (int)objective.kind < MARGIN_KINDS &&
           !(tail && (which->row != MARGINS_POISSON ||
                      class_at(scenario, objective.cls)->tail > MAX_TESTED_QUANTILE));
}

/* The errors of a wait are measured against the sojourn, as a short wait has no relative error. */
double uncertain_seconds(const Scenario *scenario, const Prediction *prediction,
                         Objective objective, uint32_t demand, double least_propagation) {
    const Forecast *forecast =
        demand == NONE ? &prediction->classes[objective.cls] : &prediction->pairs[demand];
    if (objective.kind != OBJECTIVE_TAIL)
        return forecast->sojourn;
    const DelayMeasure measure = scenario->settings.delay.measure;
    return predicted_value(scenario, prediction, objective, demand) +
           (measure == MEASURE_WAIT    ? forecast->transmission
            : measure == MEASURE_TOTAL ? -least_propagation
                                       : 0);
}

/* The loss to link errors is exact, so the margin applies only to the queues' loss of the rest. */
static Range loss_range(const Forecast *forecast, Margin margin, bool has_rivals) {
    const double errors = forecast->error_loss, rest = 1 - errors,
                 queues = errors > 0 ? forecast->queue_loss / rest : forecast->loss;
    Range range = {pow(fmin(queues, MAX_SURE_LOSS), margin.below), pow(queues, 1 / margin.above)};
    if (has_rivals && queues < RARE_LOSS)
        range.high = fmax(range.high, pow(RARE_LOSS, 1 / margin.above) *
                                          pow(queues / RARE_LOSS, 1.0 / RARE_DECADES));
    if (has_rivals && queues < LEAST_SURE_LOSS)
        range.low = 0;
    return (Range){errors + rest * range.low, errors + rest * range.high};
}

/* An unbounded delay is no estimate, and needs no margin: it follows from the loads. */
static Range bound_range(const Scenario *scenario, const Prediction *prediction,
                         Objective objective, uint32_t demand, double least_propagation) {
    const double value = predicted_value(scenario, prediction, objective, demand);
    MarginCase which;
    if (isinf(value))
        return (Range){value, value};
    if (isnan(value) || !find_margin_case(scenario, prediction, objective, demand, &which))
        return (Range){NAN, NAN};
    const Margin margin = published_margin(which);
    if (limits_loss(objective))
        return loss_range(demand == NONE ? &prediction->classes[objective.cls]
                                         : &prediction->pairs[demand],
                          margin, class_count(scenario) > 1);
    const double seconds =
        uncertain_seconds(scenario, prediction, objective, demand, least_propagation);
    return (Range){fmax(value - (1 - 1 / margin.below) * seconds, 0),
                   value + (margin.above - 1) * seconds};
}

static Range ratio_range(const Scenario *scenario, const Prediction *prediction,
                         Objective objective, uint32_t demand) {
    objective.kind = OBJECTIVE_MEAN;
    const Range own = bound_range(scenario, prediction, objective, demand, 0);
    objective.cls = 0;
    const Range first = bound_range(scenario, prediction, objective,
                                    demand == NONE ? NONE : reference_demand(scenario, demand), 0);
    return (Range){own.low / first.high, own.high / first.low};
}

Range predicted_range(const Scenario *scenario, const Prediction *prediction, Objective objective,
                      uint32_t demand, double least_propagation) {
    const ObjectiveType *type = type_of(objective);
    objective.kind = type->derive_range ? type->derived_from : objective.kind;
    const Range range =
        objective.kind == OBJECTIVE_RATIO
            ? ratio_range(scenario, prediction, objective, demand)
            : bound_range(scenario, prediction, objective, demand, least_propagation);
    return type->derive_range ? type->derive_range(range, prediction, demand) : range;
}
