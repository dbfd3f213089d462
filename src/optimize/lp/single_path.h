/* One path per pair (Susitaival 3.3.4). */
#ifndef WEIR_OPTIMIZE_LP_SINGLE_PATH_H
#define WEIR_OPTIMIZE_LP_SINGLE_PATH_H

#include "optimize/lp/path_lp.h"

/* Maximizes the least weighted slack over the active routes, and over others too if those overload
 * a link or the network is tiny. At routing.time_limit it keeps the best choice found and sets the
 * plan's status to `limit`. ERR_INFEASIBLE if no choice found fits; the message says whether one
 * may still exist. */
Status choose_single_paths(Routing *routing, const PathProgram *program, Plan *plan, Context *cx);

#endif
