/* Every weight method, in the order in which help lists them. */
#include "model/methods.h"

#define TABLE(ROW)          \
    ROW(FIXED_WEIGHTS)      \
    ROW(SQRT_WEIGHTS)       \
    ROW(LINK_RATIO_WEIGHTS) \
    ROW(TARGET_WEIGHTS)     \
    ROW(GIVEN_WEIGHTS)

#define DECLARE(name) extern const WeightMethod name;
TABLE(DECLARE)

const Descriptor *const WEIGHT_METHODS[] = {TABLE(DESCRIPTOR_ROW) NULL};
