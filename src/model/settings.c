#include "model/settings.h"

const char *const COST_NAMES[] = {"mm1", "penalty", "quadratic", "bpr", NULL};
const char *const MEASURE_NAMES[] = {"total", "sojourn", "wait", NULL};
