/* A node leaves some paths free: they may carry flow, but their bounds are not enforced. That
 * problem is convex and a relaxation, so it bounds the objective of every set below the node. A
 * free path that carries flow beyond its bound is branched on: it is dropped, or it is bound. */
#include "optimize/bounds/path_subset.h"

#include <math.h>
#include <string.h>

/* The nodes allowed are BUDGET over the square of the paths, as a node's time grows about so. */
enum { MAX_PATHS = 400, MAX_SEARCH_NODES = 3000, BUDGET = 2000000 };
#define MIN_GAIN 1e-6 /* a share of the objective */
#define MET 1e-6

typedef struct {
    Dual dual; /* the search's own */
    Plan plan;
    PathState *state, *best; /* [path] */
    double best_objective;
    size_t nodes, max_nodes;
    bool any;
    SubsetResult result;
    Context quiet, *cx;
} Brancher;

static void brancher_free(Brancher *brancher) {
    dual_free(&brancher->dual);
    plan_free(&brancher->plan);
}

static bool has_sibling(const Brancher *brancher, size_t path) {
    const Paths *paths = &brancher->dual.paths;
    for (size_t p = first_path_of(&brancher->dual, path);
         p < paths->count && paths->at[p].demand == paths->at[path].demand; p++)
        if (p != path && brancher->state[p] != PATH_DROPPED)
            return true;
    return false;
}

/* The free path with flow that is furthest above its bound, or NONE. */
static uint32_t worst_free_path(const Brancher *brancher) {
    const Dual *dual = &brancher->dual;
    uint32_t worst = NONE;
    double factor = 1 + MET;
    for (uint32_t p = 0; p < dual->paths.count; p++)
        if (brancher->state[p] == PATH_FREE && dual->paths.at[p].rate > 0 &&
            dual->cost[p] / dual->bound[p] > factor)
            worst = p, factor = dual->cost[p] / dual->bound[p];
    return worst;
}

static void keep_set(Brancher *brancher) {
    const Dual *dual = &brancher->dual;
    for (size_t p = 0; p < dual->paths.count; p++)
        brancher->best[p] = isnan(dual->bound[p])              ? PATH_FREE
                            : dual->paths.at[p].rate > 0       ? PATH_BOUND
                            : brancher->state[p] == PATH_BOUND ? PATH_BOUND
                                                               : PATH_DROPPED;
    brancher->best_objective = dual->objective;
    brancher->result.found = true;
}

static bool can_gain(const Brancher *brancher) {
    return brancher->dual.objective < brancher->best_objective * (1 - MIN_GAIN);
}

/* Sets `path` to the one to branch on, or NONE if the node is settled. */
static Status solve_node(Brancher *brancher, uint32_t *path) {
    Dual *dual = &brancher->dual;
    *path = NONE;
    dual_select(dual, brancher->state);
    brancher->plan.history.count = 0;
    dual->conclusive = true;
    Status status = dual_solve(dual, &brancher->quiet);
    if (status == OK && !can_gain(brancher))
        return OK;
    if (status == OK)
        status = solve_exactly(dual, &brancher->plan, &brancher->quiet);
    if (status != OK && status != ERR_INFEASIBLE)
        return FAIL(brancher->cx, status, "%s", brancher->quiet.message);
    if (status == ERR_INFEASIBLE || bound_factor(dual) > 1 + MET) {
        brancher->result.exhaustive &= status == ERR_INFEASIBLE && dual->conclusive;
    } else if (can_gain(brancher)) {
        *path = worst_free_path(brancher);
        if (*path == NONE)
            keep_set(brancher);
    }
    return OK;
}

static Status branch(Brancher *brancher) { // NOLINT(misc-no-recursion): at most MAX_PATHS deep
    if (brancher->nodes == brancher->max_nodes || (brancher->any && brancher->result.found)) {
        brancher->result.exhaustive = false;
        return OK;
    }
    progress(brancher->cx, "choosing paths",
             (double)brancher->nodes++ / (double)brancher->max_nodes);
    uint32_t path;
    TRY(solve_node(brancher, &path));
    if (path == NONE)
        return OK;
    brancher->state[path] = PATH_BOUND;
    TRY(branch(brancher));
    brancher->state[path] = PATH_DROPPED;
    if (has_sibling(brancher, path))
        TRY(branch(brancher));
    brancher->state[path] = PATH_FREE;
    return OK;
}

/* Marks the paths that miss their bounds even in the empty network. False if a demand has no other.
 */
static bool drop_hopeless(const Dual *dual, const double *idle, PathState *state) {
    for (size_t first = 0, end; first < dual->paths.count; first = end) {
        bool served = false;
        end = paths_end(&dual->paths, first);
        for (size_t p = first; p < end; p++) {
            const double least =
                path_cost(&dual->view, dual->plain, idle, dual->link_bits, &dual->paths.at[p]);
            state[p] = least > dual->bound[p] * (1 + MET) ? PATH_DROPPED : PATH_FREE;
            served |= state[p] == PATH_FREE;
        }
        if (!served)
            return false;
    }
    return true;
}

Status search_subsets(Dual *dual, double objective_to_beat, bool any, SubsetResult *result,
                      Context *cx) {
    const size_t paths = dual->paths.count;
    SCRATCH(scratch);
    PathState *state = NEW(&scratch, PathState, paths), *best = NEW(&scratch, PathState, paths);
    const double *idle = NEW(&scratch, double, link_count(&dual->view));
    TRY(arena_check(&scratch, cx));
    *result = (SubsetResult){.exhaustive = !drop_hopeless(dual, idle, state)};
    if (result->exhaustive || paths > MAX_PATHS)
        return OK;
    SCOPED(brancher_free)
    Brancher brancher = {.state = state,
                         .best = best,
                         .best_objective = objective_to_beat,
                         .max_nodes =
                             (size_t)fmin(BUDGET / pow((double)paths, 2), MAX_SEARCH_NODES),
                         .any = any,
                         .result.exhaustive = true,
                         .quiet.threads = cx->threads,
                         .cx = cx};
    Dual *own = &brancher.dual;
    TRY(plan_start(&brancher.plan, &dual->view, cx));
    TRY(dual_init(own, &dual->view, &brancher.plan, cx));
    memcpy(own->bound, dual->bound, paths * sizeof *own->bound);
    TRY(branch(&brancher));
    *result = brancher.result;
    if (!result->found)
        return OK;
    dual_select(dual, brancher.best);
    return dual_solve(dual, cx);
}
