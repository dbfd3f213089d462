#include "predict/objectives.h"

#include "predict/tails/tails.h"

Status predict_class_tails(const Scenario *scenario, const Plan *plan, bool per_pair,
                           Prediction *prediction, Context *cx) {
    const bool roads = scenario->settings.routing.cost == COST_BPR; /* they have no packets */
    double quantile[MAX_CLASSES];
    for (size_t c = 0; c < class_count(scenario); c++)
        quantile[c] = roads ? NAN : class_at(scenario, c)->tail;
    Tails tails;
    TRY(predict_tails(scenario, plan, prediction, quantile, scenario->settings.delay.measure,
                      per_pair, &tails, &prediction->arena, cx));
    prediction->class_tails = tails.classes;
    prediction->pair_tails = tails.pairs;
    prediction->tail_caveat = tails.caveat;
    return OK;
}

static double predicted_pair_ratio(const Scenario *scenario, const Prediction *prediction,
                                   uint32_t demand) {
    const DelayMeasure measure = scenario->settings.delay.measure;
    const uint32_t reference = reference_demand(scenario, demand);
    return reference == NONE
               ? NAN
               : forecast_mean(&prediction->pairs[demand], MODEL_BEST, measure) /
                     forecast_mean(&prediction->pairs[reference], MODEL_BEST, measure);
}

double predicted_value(const Scenario *scenario, const Prediction *prediction, Objective objective,
                       uint32_t demand) {
    const DelayMeasure measure = scenario->settings.delay.measure;
    const bool whole = demand == NONE;
    const Forecast *forecast =
        whole ? &prediction->classes[objective.cls] : &prediction->pairs[demand];
    const double *tails = whole ? prediction->class_tails : prediction->pair_tails;
    switch (objective.kind) {
    case OBJECTIVE_MEAN:
        return forecast_mean(forecast, MODEL_BEST, measure);
    case OBJECTIVE_RATIO:
        return whole ? predicted_ratio(prediction, objective.cls, MODEL_BEST, measure)
                     : predicted_pair_ratio(scenario, prediction, demand);
    case OBJECTIVE_TAIL:
        return tails ? tails[whole ? objective.cls : demand] : NAN;
    default:
        return forecast->loss;
    }
}
