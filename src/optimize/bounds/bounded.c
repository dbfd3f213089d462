/* Least cost with every path's delay under a bound (Shabanian et al. 2013). */
#include "model/methods.h"
#include "optimize/bounds/path_subset.h"
#include "optimize/solver/stopping.h"

#include <math.h>

enum { MAX_DROPPING_ROUNDS = 30, BISECTIONS = 5, MAX_BISECTED_PATHS = 5000, MAX_SIZE_ROUNDS = 8 };

/* Whether the demand has a path, still in the problem, that costs less than this one. */
static bool has_better(const Dual *dual, size_t path) {
    const Paths *paths = &dual->paths;
    for (size_t p = first_path_of(dual, path);
         p < paths->count && paths->at[p].demand == paths->at[path].demand; p++)
        if (is_bound(dual, p) && dual->cost[p] < dual->cost[path])
            return true;
    return false;
}

/* Idle paths that are in the way cost nothing to drop. */
static size_t drop_idle(Dual *dual) {
    size_t dropped = 0;
    for (size_t p = 0; p < dual->paths.count; p++) {
        const Path *path = &dual->paths.at[p];
        if (is_bound(dual, p) && path->rate == 0 &&
            (path->multiplier > 0 || dual->cost[p] > dual->bound[p]) && has_better(dual, p))
            dropped += dual_drop(dual, p);
    }
    return dropped;
}

/* Drops the paths that bind hardest for the traffic they carry, if their demands have better ones.
 */
static size_t drop_binding(Dual *dual, double reach, Ranked *ranked) {
    size_t count = 0, dropped = 0;
    for (uint32_t p = 0; p < dual->paths.count; p++)
        if (dual->paths.at[p].multiplier > 0 && has_better(dual, p))
            ranked[count++] =
                (Ranked){dual->paths.at[p].multiplier * dual->bound[p] / dual->paths.at[p].rate, p};
    sort_ranked(ranked, count);
    for (size_t i = 0; i < count && ranked[i].key >= ranked[0].key / reach; i++)
        dropped += dual_drop(dual, ranked[i].index);
    return dropped;
}

Status drop_hindrances(Dual *dual, bool binding, double reach, size_t *dropped, Context *cx) {
    SCRATCH(scratch);
    Ranked *ranked = NEW(&scratch, Ranked, dual->paths.count);
    TRY(arena_check(&scratch, cx));
    *dropped = drop_idle(dual);
    if (binding && (*dropped == 0 || reach >= 8))
        *dropped += drop_binding(dual, reach, ranked);
    return OK;
}

static Status reset_multipliers(Dual *dual, Context *cx) {
    for (size_t p = 0; p < dual->paths.count; p++)
        if (is_bound(dual, p))
            dual->paths.at[p].multiplier = 0;
    const Status status = dual_solve(dual, cx);
    return status == ERR_INFEASIBLE ? FAIL(cx, status,
                                           "the paths kept for their bounds do not carry the "
                                           "demand; raise the bounds or routing.candidates")
                                    : status;
}

/* Which paths to keep is a combinatorial question, so this is greedy. */
Status drop_unfit_paths(Dual *dual, Context *cx) {
    const double *idle = NEW(&dual->arena, double, link_count(&dual->view));

    TRY(arena_check(&dual->arena, cx));
    for (size_t p = dual->paths.count; p-- > 0;)
        if (is_bound(dual, p) &&
            path_cost(&dual->view, dual->plain, idle, dual->link_bits, &dual->paths.at[p]) >
                dual->bound[p] &&
            has_better(dual, p))
            dual_drop(dual, p);
    TRY(reset_multipliers(dual, cx));
    if (dual->view.settings.routing.feedback == FEEDBACK_MEASURED)
        return OK;
    drop_idle(dual);
    for (int round = 0; round < MAX_DROPPING_ROUNDS; round++) {
        TRY(solve_roughly(dual, cx));
        size_t dropped;
        TRY(drop_hindrances(dual, bound_factor(dual) > 1.002, 3 * pow(1.2, round), &dropped, cx));
        if (dropped == 0)
            break;
        TRY(reset_multipliers(dual, cx));
    }
    return reset_multipliers(dual, cx);
}

/* A link's mean packet size depends on the flows; with classes of unequal sizes, settle both. */
Status solve_exactly(Dual *dual, Plan *plan, Context *cx) {
    double earlier = INFINITY;
    for (int round = 0;; round++) {
        bool met;
        TRY(solve_central(dual, plan, &met, cx));
        const double gap = dual_gap(dual, dual->cost), factor = bound_factor(dual);
        if (!met && (class_count(&dual->view) == 1 || round == MAX_SIZE_ROUNDS ||
                     fabs(factor / earlier - 1) < 1e-6))
            return dual_refuse(dual, dual->cost, cx);
        earlier = factor;
        TRY(dual_store(dual, plan, cx));
        if (!met) {
            TRY(reset_multipliers(dual, cx));
            continue;
        }
        TRY(dual_solve(dual, cx));
        if (dual_gap(dual, dual->cost) <= gap + 1e-8)
            return OK;
        if (round == MAX_SIZE_ROUNDS) {
            plan->status = PLAN_STALLED;
            plan->gap = dual_gap(dual, dual->cost);
            return OK;
        }
    }
}

/* The paper's distributed method: each path raises its multiplier by a step times its excess cost.
 */
static Status follow_subgradient(Dual *dual, Plan *plan, Context *cx) {
    const RoutingSettings *settings = &dual->view.settings.routing;
    double step;
    TRY(reset_multipliers(dual, cx));
    TRY(dual_step_size(dual, &step, cx));
    plan->history.count = 0;
    Stopping stopping = stopping_for(&dual->view, plan, 1000, UINT64_MAX);
    for (;;) {
        dual_record(dual, dual->cost, stopping.iteration, plan);
        if (should_stop(&stopping, dual->objective, dual_gap(dual, dual->cost), cx))
            return dual_store(dual, plan, cx);
        dual_step(dual, dual->cost,
                  settings->step_rule == STEP_CONSTANT ? step
                                                       : step / sqrt((double)stopping.iteration));
        TRY(dual_solve(dual, cx));
    }
}

/* Drops paths greedily and solves, with every bound multiplied by `factor`. */
static Status try_greedily(const Scenario *view, double factor, Dual *dual, Plan *plan,
                           Context *cx) {
    TRY(dual_init(dual, view, plan, cx));
    for (size_t p = 0; p < dual->paths.count; p++)
        dual->bound[p] *= factor;
    if (view->settings.routing.bind == BIND_USED)
        TRY(drop_unfit_paths(dual, cx));
    return solve_exactly(dual, plan, cx);
}

/* Looks for a better set of paths than the greedy one, whose outcome was `greedy`. */
static Status reconsider(Dual *dual, Status greedy, bool any, bool *exhaustive, Plan *plan,
                         Context *cx) {
    *exhaustive = false;
    if (dual->view.settings.routing.bind != BIND_USED || !(dual->unbounded > 0) ||
        (greedy != OK && greedy != ERR_INFEASIBLE))
        return greedy;
    SubsetResult result;
    TRY(search_subsets(dual, greedy == OK ? dual->objective : INFINITY, any, &result, cx));
    *exhaustive = result.exhaustive && !result.found;
    if (!result.found)
        return greedy;
    plan->history.count = 0;
    return solve_exactly(dual, plan, cx);
}

/* Passes progress on under one name, and drops the notes, which are about other bounds. */
typedef struct {
    Observer observer;
    Context *cx;
    double done;
} Relay;

static void relay_progress(Observer *self, const char *task, double done) {
    (void)task, (void)done;
    const Relay *relay = (const Relay *)self;
    progress(relay->cx, "seeking a bound that can be met", relay->done);
}

/* The paths kept for a hopeless bound say little about which bound would do, so search for it. The
 * search of subsets takes part for as long as it is `exhaustive`, and so quick. */
static Status suggest_factor(const Dual *failed, bool exhaustive, Context *cx) {
    double low = 1, high = INFINITY;
    for (int step = 0, bisections = 0; step < 4 * BISECTIONS && bisections < BISECTIONS; step++) {
        const double factor =
            ceil(1e3 * (isinf(high) ? low * pow(1.15, step + 1) : sqrt(low * high))) / 1e3;
        if (factor >= high)
            break;
        Relay relay = {{.progress = relay_progress}, cx, (double)bisections / BISECTIONS};
        Context quiet = {.observer = &relay.observer, .threads = cx->threads};
        SCOPED(dual_free) Dual dual = {0};
        SCOPED(plan_free) Plan plan;
        TRY(plan_start(&plan, &failed->view, cx));
        Status status = try_greedily(&failed->view, factor, &dual, &plan, &quiet);
        if (exhaustive && status == ERR_INFEASIBLE) {
            status = reconsider(&dual, status, true, &exhaustive, &plan, &quiet);
            exhaustive |= status == OK;
        }
        if (status != OK && status != ERR_INFEASIBLE)
            return FAIL(cx, status, "%s", quiet.message);
        bisections += isfinite(high);
        *(status == OK ? &high : &low) = factor;
    }
    return isinf(high)
               ? ERR_INFEASIBLE
               : FAIL(cx, ERR_INFEASIBLE, "%s. Choosing the paths afresh, %s all bounds times %.3f",
                      cx->message,
                      bound_factor(failed) < high ? "a plan was found for" : "the least found is",
                      high);
}

static Status refuse_used(const Dual *dual, bool exhaustive, Context *cx) {
    set_message(cx, "%s. %s", cx->message,
                exhaustive ? "No other choice among the candidates meets the bounds"
                           : "Not every choice of paths was tried, so another may meet the bounds");
    return dual->paths.count <= MAX_BISECTED_PATHS ? suggest_factor(dual, exhaustive, cx)
                                                   : ERR_INFEASIBLE;
}

Status bound_by_model(const Scenario *scenario, Plan *plan, Context *cx) {
    const RoutingSettings *settings = &scenario->settings.routing;
    SCOPED(dual_free) Dual dual = {0};
    progress(cx, "routing", 0);
    /* The subgradient method too starts here, as it cannot tell a hard bound from an impossible
     * one. */
    const Status greedy = try_greedily(scenario, 1, &dual, plan, cx);
    bool exhaustive;
    const Status status = reconsider(&dual, greedy, false, &exhaustive, plan, cx);
    TRY(status == ERR_INFEASIBLE && settings->bind == BIND_USED && dual.unbounded > 0
            ? refuse_used(&dual, exhaustive, cx)
            : status);
    return settings->solver == SOLVER_SUBGRADIENT ? follow_subgradient(&dual, plan, cx) : OK;
}
