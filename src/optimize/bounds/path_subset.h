/* For routing.bind = used: the best set of candidates to keep, by branch and bound. */
#ifndef WEIR_OPTIMIZE_BOUNDS_PATH_SUBSET_H
#define WEIR_OPTIMIZE_BOUNDS_PATH_SUBSET_H

#include "optimize/bounds/dual.h"

typedef struct {
    bool found;      /* a set that meets the bounds for less than the objective to beat */
    bool exhaustive; /* no better set exists; without `found`, none under that objective */
} SubsetResult;

/* Searches as far as the problem's size allows; a large one not at all. If a set is found, the dual
 * is left with those paths alone and multipliers of 0, and otherwise as it was. With `any`, the
 * first set found will do. */
Status search_subsets(Dual *dual, double objective_to_beat, bool any, SubsetResult *result,
                      Context *cx);

#endif
