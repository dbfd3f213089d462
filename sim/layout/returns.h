/* The routes by which acknowledgements return. */
#ifndef WEIR_SIM_LAYOUT_RETURNS_H
#define WEIR_SIM_LAYOUT_RETURNS_H

#include "model/plan.h"

/* Gives [path], or null without TCP. Each is the path backwards; if a link of that is missing, it
 * is a route of the fewest hops. Those of other demands have no hops. Fails if there is no way
 * back. */
Status find_returns(const Scenario *scenario, const Plan *plan, const Path **returns, Arena *arena,
                    Context *cx);

#endif
