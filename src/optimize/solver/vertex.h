/* Among routings with the same link flows, one with few paths. */
#ifndef WEIR_OPTIMIZE_SOLVER_VERTEX_H
#define WEIR_OPTIMIZE_SOLVER_VERTEX_H

#include "optimize/solver/routing.h"

/* If more routes have flow than there are commodities and links together, empties some, as
 * Caratheodory's theorem allows. It needs links^2 numbers, so a very large network is left
 * alone. */
Status drop_surplus_routes(Routing *routing, Context *cx);

#endif
