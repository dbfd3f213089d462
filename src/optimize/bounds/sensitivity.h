/* How the paths' costs answer to their multipliers: the Hessian of the dual, negated. */
#ifndef WEIR_OPTIMIZE_BOUNDS_SENSITIVITY_H
#define WEIR_OPTIMIZE_BOUNDS_SENSITIVITY_H

#include "optimize/bounds/dual.h"

/* After dual_solve. Fills `sensitivity`, [i][j] of `count` paths: how fast the cost of paths[i]
 * falls as the multiplier of paths[j] rises, while the same routes carry flow. */
Status cost_sensitivity(const Dual *dual, const uint32_t *paths, size_t count, double *sensitivity,
                        Context *cx);

#endif
