#include "predict/tails/learned.h"

const double WARP_COEFFICIENTS[PERCEPTRON_SIZE(WARP_INPUTS, WARP_HIDDEN, WARP_OUTPUTS)] = {0};
