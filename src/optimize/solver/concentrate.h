/* A quick way to reduce the number of paths without changing any link flow. */
#ifndef WEIR_OPTIMIZE_SOLVER_CONCENTRATE_H
#define WEIR_OPTIMIZE_SOLVER_CONCENTRATE_H

#include "optimize/solver/routing.h"

/* Where several commodities are split over the same pair of alternative segments, exchanges flow
 * between them until at most one is. */
Status concentrate_flows(Routing *routing, Context *cx);

#endif
