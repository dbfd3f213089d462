/* The Lagrangian dual of routing under path bounds (Shabanian et al. 2013, section 3).
 *
 * For given multipliers, the flows solve an ordinary routing problem in which each link's cost is
 * raised by the multipliers of the paths that cross it, (13). */
#ifndef WEIR_OPTIMIZE_BOUNDS_DUAL_H
#define WEIR_OPTIMIZE_BOUNDS_DUAL_H

#include "optimize/solver/cost.h"
#include "optimize/solver/routing.h"

typedef struct {
    Scenario view; /* with the candidates */
    Routing routing;
    Paths paths; /* the candidates, with their rates and multipliers (NaN if unbound or dropped) */
    double *bound;            /* [path] */
    double *cost;             /* [path] what the bound limits, at the present flows */
    LinkCost *plain, *raised; /* [link] */
    double *link_bits;        /* [link] */
    double objective;         /* at the present flows, under the plain costs */
    double unbounded;         /* the same with no bounds */
    double stiffness;         /* central.c: the price of stretching the bounds */
    bool conclusive;          /* central.c: it got far enough for unmet bounds to be impossible */
    Arena arena;
} Dual;

typedef enum {
    PATH_FREE, /* it may carry flow, whatever its cost */
    PATH_BOUND,
    PATH_DROPPED,
} PathState;

/* Solves with all multipliers 0. The Dual must stay where it is; free it even after a failure. */
Status dual_init(Dual *dual, const Scenario *scenario, Plan *plan, Context *cx);
void dual_free(Dual *dual);
/* Problem 3 for the present multipliers, from the present flows. */
Status dual_solve(Dual *dual, Context *cx);
/* The first of the same demand. */
size_t first_path_of(const Dual *dual, size_t path);
/* Takes a path out of the problem. False, and nothing done, if it is its demand's last. */
bool dual_drop(Dual *dual, size_t path);
/* Puts every path in its state, [path], with a multiplier of 0; dropped ones may come back. Like
 * dual_drop, it needs routing.bind = used. Every demand must keep a path. */
void dual_select(Dual *dual, const PathState *state);
/* The subgradient step (11), from the costs given, which are [path]. */
void dual_step(Dual *dual, const double *cost, double step);
/* routing.step, or for `auto` one that suits the dual's curvature. Leaves the multipliers as they
 * were. */
Status dual_step_size(Dual *dual, double *step, Context *cx);
/* The worst of: a cost above its bound, and a multiplier on a path below it; both relative. */
double dual_gap(const Dual *dual, const double *cost);
/* Adds the present state, with these costs, to the plan's history. */
void dual_record(const Dual *dual, const double *cost, uint64_t iteration, Plan *plan);
/* Makes the candidates the plan's paths; idle ones are back-ups. Indices stay those of dual->paths.
 */
Status dual_store(Dual *dual, Plan *plan, Context *cx);
/* ERR_INFEASIBLE, naming the paths whose `cost` is furthest above their bounds and the bound that
 * would hold. It calls them impossible only if that is proved. */
Status dual_refuse(const Dual *dual, const double *cost, Context *cx);

static inline bool is_bound(const Dual *dual, size_t path) {
    return dual->paths.at[path].multiplier >= 0;
}

/* Maximizes the dual by Newton's method. `*met` says whether the bounds can be met; if not, the
 * flows are those that exceed them by the least factor. */
Status solve_central(Dual *dual, Plan *log, bool *met, Context *cx);
/* The same, until the links' packet sizes settle too, and stores the plan; or refuses. */
Status solve_exactly(Dual *dual, Plan *plan, Context *cx);
/* Only far enough to see which bounds bind. */
Status solve_roughly(Dual *dual, Context *cx);
/* The largest cost over its bound. */
double bound_factor(const Dual *dual);
/* Drops the idle paths that are in the way; and with `binding`, if there are none or `reach` is
 * large, the used ones that bind within that factor of the hardest. Goes by dual->cost. */
Status drop_hindrances(Dual *dual, bool binding, double reach, size_t *dropped, Context *cx);
/* For routing.bind = used: drops the paths that cannot meet their bounds or that would bind while
 * idle. */
Status drop_unfit_paths(Dual *dual, Context *cx);
/* The whole method, with delays from the model. */
Status bound_by_model(const Scenario *scenario, Plan *plan, Context *cx);

#endif
