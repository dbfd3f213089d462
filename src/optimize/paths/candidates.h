/* A fixed set of paths per demand, for the methods that choose among given paths. */
#ifndef WEIR_OPTIMIZE_PATHS_CANDIDATES_H
#define WEIR_OPTIMIZE_PATHS_CANDIDATES_H

#include "model/scenario.h"

/* Makes `view` a shallow copy of the scenario whose candidates are routing.paths or, without them,
 * the routing.candidates shortest loop-free paths of each pair: by delay in the empty network
 * under the mm1 cost, else by routing.metric. Never free the view; its paths live in the arena. */
Status with_candidates(const Scenario *scenario, Scenario *view, Arena *arena, Context *cx);

#endif
