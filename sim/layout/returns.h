/* The routes by which acknowledgements return. */
#ifndef WEIR_SIM_LAYOUT_RETURNS_H
#define WEIR_SIM_LAYOUT_RETURNS_H

#include "model/plan.h"

/* Gives [path], or null without TCP. Each is the path backwards, unless a link of that is missing,
 * or the path is a shortest one by the plan's metrics and its reverse is not. It is then a shortest
 * one. Those of other demands have no hops. Fails if there is no way back. */
Status find_returns(const Scenario *scenario, const Plan *plan, const Path **returns, Arena *arena,
                    Context *cx);

#endif
