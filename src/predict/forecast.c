#include "predict/forecast.h"

const char *const MODEL_NAMES[MODEL_COUNT] = {"mm1", "partitioned", "gps", "model"};

double forecast_mean(const Forecast *forecast, DelayModel model, DelayMeasure measure) {
    if (measure == MEASURE_TOTAL)
        return forecast->delay[model];
    if (model == MODEL_BEST)
        return measure == MEASURE_SOJOURN ? forecast->sojourn : forecast->wait;
    const double sojourn = forecast->delay[model] - forecast->propagation;
    return measure == MEASURE_SOJOURN ? sojourn : sojourn - forecast->transmission;
}
