#include "predict/tails/learned.h"

const double SHAPE_COEFFICIENTS[PERCEPTRON_SIZE(SHAPE_INPUTS, SHAPE_HIDDEN, SHAPE_OUTPUTS)] = {0};
