/* The source's side of MATE (Susitaival 3.5.3): each pair shifts traffic from its paths of higher
 * marginal delay to the one of least. study/methods/mate.c supplies the measurements. */
#ifndef WEIR_OPTIMIZE_METHODS_MATE_H
#define WEIR_OPTIMIZE_METHODS_MATE_H

#include "optimize/solver/master.h"

typedef struct {
    Scenario view; /* with the candidates */
    Routing routing;
    RestrictedMaster master;
    Arena arena;
} Mate;

/* Starts from equal splits, or if those overload a link, from the first routing found that does
 * not. The Mate must stay where it is; free it even after a failure. */
Status mate_init(Mate *mate, const Scenario *scenario, Context *cx);
void mate_free(Mate *mate);
/* `marginal` is [link]: the rise in packets held per bit/s, or NaN where too little was measured.
 * Takes `gain` of a gradient-projection step, and logs the state before it. */
Status mate_step(Mate *mate, const double *marginal, double gain, Plan *log, Context *cx);

#endif
