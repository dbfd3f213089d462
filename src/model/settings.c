#include "model/settings.h"

const char *const ROUTING_METHOD_NAMES[] = {
    "optimal",     "shortest", "ecmp",           "given",          "gallager",    "lp",
    "lp-nlp",      "greedy",   "flow-deviation", "class-weighted", "class-ratio", "joint",
    "alternating", "joint-lp", "link-ratio",     "bounded",        "mate",        "joint-target",
    NULL};
const char *const WEIGHT_METHOD_NAMES[] = {"fixed", "sqrt", "link-ratio", "target", "given", NULL};
const char *const COST_NAMES[] = {"mm1", "penalty", "quadratic", "bpr", NULL};

_Static_assert(COUNT_OF(ROUTING_METHOD_NAMES) == ROUTING_METHOD_COUNT + 1, "a name per method");
_Static_assert(COUNT_OF(WEIGHT_METHOD_NAMES) == WEIGHT_METHOD_COUNT + 1, "a name per method");
