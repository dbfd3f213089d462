/* For routing.bind = used: a greedy choice of the candidate paths to give up. */
#ifndef WEIR_OPTIMIZE_BOUNDS_DROPPING_H
#define WEIR_OPTIMIZE_BOUNDS_DROPPING_H

#include "optimize/bounds/dual.h"

/* Drops idle paths that bind or exceed their bounds, judged by dual->cost. With `binding`, if there
 * are none or `spread` is large, also drops the used paths whose multiplier per unit of flow is
 * within a factor `spread` of the largest. A demand's cheapest path always stays. */
Status drop_blocking_paths(Dual *dual, bool binding, double spread, size_t *dropped, Context *cx);
/* For routing.bind = used: drops the paths that cannot meet their bounds or that would bind while
 * idle. */
Status drop_unfit_paths(Dual *dual, Context *cx);

#endif
