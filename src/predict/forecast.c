#include "predict/forecast.h"

const char *const MODEL_NAMES[MODEL_COUNT] = {"mm1", "partitioned", "gps", "model"};
