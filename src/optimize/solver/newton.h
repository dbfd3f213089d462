/* The second-order step of the routing solver. */
#ifndef WEIR_OPTIMIZE_SOLVER_NEWTON_H
#define WEIR_OPTIMIZE_SOLVER_NEWTON_H

#include "optimize/solver/master.h"

/* One damped, projected Newton step on all split commodities together. Adapts master->damping and
 * master->cg_tolerance for the next step. */
Status projected_newton_step(RestrictedMaster *master, Context *cx);

#endif
