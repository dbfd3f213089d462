/* One path per pair, as an integer program over the paths of the linear one (Susitaival 3.3.4). */
#ifndef WEIR_OPTIMIZE_SINGLE_PATH_H
#define WEIR_OPTIMIZE_SINGLE_PATH_H

#include "optimize/path_lp.h"

/* Maximizes the least weighted slack. At routing.time_limit it keeps the best choice found and
 * sets the plan's status to `limit`. ERR_INFEASIBLE if that choice overloads a link. */
Status choose_single_paths(Routing *routing, const PathProgram *program, Plan *plan, Context *cx);

#endif
