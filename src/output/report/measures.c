#include "output/report/measures.h"

const char *const MEASURE_NOUNS[MEASURE_COUNT] = {"delay", "sojourn", "wait"};

DelayMeasure leading_measure(const Outcome *outcome) {
    const DelayMeasure chosen = outcome->scenario->settings.delay.measure;
    if (chosen != MEASURE_TOTAL)
        return chosen;
    const Estimate *measured = &outcome->measurement.overall;
    const Forecast *predicted = &outcome->prediction.overall;
    const bool drowned =
        outcome->simulated && isfinite(measured->delay)
            ? outcome->measurement.extended ||
                  is_mostly_propagation(measured->delay, measured->sojourn)
            : is_mostly_propagation(predicted->delay[MODEL_BEST], predicted->sojourn);
    return drowned ? MEASURE_SOJOURN : MEASURE_TOTAL;
}

const char *measure_name(const Outcome *outcome, DelayMeasure measure) {
    return measure == MEASURE_TOTAL && leading_measure(outcome) != MEASURE_TOTAL
               ? "total delay"
               : MEASURE_NOUNS[measure];
}

double overall_mean(const Outcome *outcome, DelayMeasure measure) {
    return outcome->simulated ? measured_mean(&outcome->measurement.overall, measure).value
                              : forecast_mean(&outcome->prediction.overall, MODEL_BEST, measure);
}

Unit measure_unit(const Outcome *outcome, DelayMeasure measure) {
    const double typical = outcome->prediction.withheld
                               ? overall_mean(outcome, measure)
                               : forecast_mean(&outcome->prediction.overall, MODEL_BEST, measure);
    return readable_unit(isfinite(typical) ? typical : 1, DIM_TIME);
}

Comparison compare_means(const Outcome *outcome, DelayMeasure measure) {
    return (Comparison){measure, false, measure_unit(outcome, measure)};
}

Comparison compare_ratios(DelayMeasure measure) {
    return (Comparison){measure, true, {"", 1}};
}

Interval compared_measurement(const Outcome *outcome, Comparison comparison, size_t cls) {
    if (!outcome->simulated)
        return (Interval){NAN, NAN};
    const ClassMeasurement *measured = &outcome->measurement.classes[cls];
    if (comparison.ratios)
        return measured->ratios[comparison.measure];
    const Interval mean = measured_mean(&measured->estimate, comparison.measure);
    return (Interval){mean.value / comparison.unit.factor,
                      mean.half_width / comparison.unit.factor};
}

double compared_prediction(const Outcome *outcome, Comparison comparison, size_t cls,
                           DelayModel model) {
    const Prediction *prediction = &outcome->prediction;
    return comparison.ratios ? predicted_ratio(prediction, cls, model, comparison.measure)
                             : forecast_mean(&prediction->classes[cls], model, comparison.measure) /
                                   comparison.unit.factor;
}
