/* The central solver for path bounds: damped Newton steps on the multipliers that matter, with
 * the dual's curvature taken by finite differences.
 *
 * All bounds may stretch by a common share t at a price of stiffness * t^2 / 2 times the unbounded
 * objective. Bounds that can be met then are, to about 1e-9; for those that cannot, the same
 * iteration finds the least stretch. Multipliers are scaled: mu = lambda * bound / objective. */
#include "base/compiler.h"
#include "optimize/bounds/dual.h"
#include "optimize/solver/stopping.h"

#include <math.h>
#include <string.h>

enum { MAX_ACTIVE = 160, ADDED_AT_ONCE = 6, MAX_REJECTIONS = 25 };
#define MET 1e-6
#define FAR 1e-2

typedef struct {
    Dual *dual;
    size_t count;
    uint32_t path[MAX_ACTIVE];
    double mu[MAX_ACTIVE], slope[MAX_ACTIVE];
    double curvature[MAX_ACTIVE][MAX_ACTIVE];
    double damping;
    Ranked *ranked; /* [path] */
} Newton;

static double mu_of(const Dual *dual, size_t p) {
    return dual->paths.at[p].multiplier * dual->bound[p] / dual->unbounded;
}

static double stretch(const Dual *dual) {
    double total = 0;
    for (size_t p = 0; p < dual->paths.count; p++)
        total += is_bound(dual, p) ? mu_of(dual, p) : 0;
    return total / dual->stiffness;
}

static double slope_of(const Dual *dual, size_t p, double t) {
    return dual->cost[p] / dual->bound[p] - 1 - t;
}

typedef struct {
    double value;    /* of the dual */
    double residual; /* of the optimality conditions */
} Standing;

static Standing standing_of(const Dual *dual) {
    const double t = stretch(dual);
    Standing standing = {dual->objective / dual->unbounded + dual->stiffness * t * t / 2, 0};
    for (size_t p = 0; p < dual->paths.count; p++) {
        if (!is_bound(dual, p))
            continue;
        const double slope = slope_of(dual, p, t);
        standing.value += mu_of(dual, p) * slope;
        standing.residual =
            max(standing.residual, slope > 0 ? slope : -slope * min(1e3 * mu_of(dual, p), 1));
    }
    return standing;
}

/* The classes of a pair repeat one constraint, and the tightest of them is ranked first. */
static bool repeats(const Newton *newton, uint32_t p) {
    const Dual *dual = newton->dual;
    const Path *path = &dual->paths.at[p];
    for (size_t i = 0; i < newton->count; i++) {
        const Path *other = &dual->paths.at[newton->path[i]];
        const bool same = other->hops == path->hops &&
                          memcmp(other->links, path->links, path->hops * sizeof *path->links) == 0;
        if (same && slope_of(dual, newton->path[i], 0) >= slope_of(dual, p, 0))
            return true;
    }
    return false;
}

static void choose_active(Newton *newton) {
    const Dual *dual = newton->dual;
    const double t = stretch(dual);
    size_t violated = 0;
    newton->count = 0;
    for (uint32_t p = 0; p < dual->paths.count; p++) {
        if (dual->paths.at[p].multiplier > 0 && newton->count < MAX_ACTIVE)
            newton->path[newton->count++] = p;
        else if (is_bound(dual, p) && slope_of(dual, p, t) > 0)
            newton->ranked[violated++] = (Ranked){slope_of(dual, p, t), p};
    }
    sort_ranked(newton->ranked, violated);
    const size_t most = newton->count + ADDED_AT_ONCE;
    for (size_t i = 0; i < violated && newton->count < most && newton->count < MAX_ACTIVE; i++)
        if (!repeats(newton, newton->ranked[i].index))
            newton->path[newton->count++] = newton->ranked[i].index;
    for (size_t i = 0; i < newton->count; i++) {
        newton->mu[i] = mu_of(dual, newton->path[i]);
        newton->slope[i] = slope_of(dual, newton->path[i], t);
    }
}

static Status move_by(Newton *newton, const double *step, Context *cx) {
    Dual *dual = newton->dual;
    for (size_t i = 0; i < newton->count; i++)
        dual->paths.at[newton->path[i]].multiplier =
            max(newton->mu[i] + step[i], 0) * dual->unbounded / dual->bound[newton->path[i]];
    return dual_solve(dual, cx);
}

static Status measure_curvature(Newton *newton, Context *cx) {
    double total = 0;
    for (size_t i = 0; i < newton->count; i++)
        total += newton->mu[i];
    for (size_t j = 0; j < newton->count; j++) {
        double step[MAX_ACTIVE] = {0};
        step[j] = 1e-4 * (newton->mu[j] + 1e-2 * total + 1e-3);
        TRY(move_by(newton, step, cx));
        const double t = stretch(newton->dual);
        for (size_t i = 0; i < newton->count; i++)
            newton->curvature[i][j] =
                (newton->slope[i] - slope_of(newton->dual, newton->path[i], t)) / step[j];
    }
    for (size_t i = 0; i < newton->count; i++)
        for (size_t j = 0; j < i; j++)
            newton->curvature[i][j] = newton->curvature[j][i] =
                (newton->curvature[i][j] + newton->curvature[j][i]) / 2;
    return OK;
}

/* Maximizes the damped quadratic model over mu >= 0, one coordinate at a time. No multiplier may
 * grow beyond what a few doublings would give, in case noise has made the model unbounded. */
static void solve_model(const Newton *newton, double *step) {
    double total = 1;
    for (size_t i = 0; i < newton->count; i++)
        total += newton->mu[i], step[i] = 0;
    double largest = INFINITY;
    for (int sweep = 0; sweep < 500 && largest > 1e-9 * total; sweep++) {
        largest = 0;
        for (size_t i = 0; i < newton->count; i++) {
            const double before = step[i];
            const double damping = newton->damping / total;
            double slope = newton->slope[i] - damping * step[i];
            for (size_t j = 0; j < newton->count; j++)
                slope -= newton->curvature[i][j] * step[j];
            step[i] = clamp(step[i] + slope / (max(newton->curvature[i][i], 0) + damping),
                            -newton->mu[i], 10 * total);
            largest = max(largest, fabs(step[i] - before));
        }
    }
}

static Status newton_step(Newton *newton, Standing before, Context *cx) {
    choose_active(newton);
    TRY(measure_curvature(newton, cx));
    double step[MAX_ACTIVE];
    for (int i = 0; i < MAX_REJECTIONS; i++, newton->damping *= 6) {
        solve_model(newton, step);
        TRY(move_by(newton, step, cx));
        const Standing after = standing_of(newton->dual);
        /* Near the top the dual's rise is lost in rounding, and only the residual shows progress.
         */
        const double noise = 1e-13 * (1 + newton->dual->stiffness * stretch(newton->dual));
        if (after.value > before.value + noise ||
            (after.value > before.value - noise && after.residual < before.residual)) {
            newton->damping = max(newton->damping / 5, 1e-9);
            return OK;
        }
    }
    newton->damping = 1;
    memset(step, 0, sizeof step);
    return move_by(newton, step, cx);
}

static Status maximize(Dual *dual, Stopping *stopping, Plan *log, Context *cx) {
    SCRATCH(scratch);
    Newton *newton = NEW(&scratch, Newton, 1);
    Ranked *ranked = NEW(&scratch, Ranked, dual->paths.count);
    TRY(arena_check(&scratch, cx));
    newton->dual = dual;
    newton->ranked = ranked;
    newton->damping = 0.1;
    for (;;) {
        const Standing standing = standing_of(dual);
        if (log)
            plan_record(log, log->history.count, dual->objective, standing.residual);
        if (should_stop(stopping, -standing.value, standing.residual, cx))
            return OK;
        progress(cx, "routing", (double)stopping->iteration / (double)stopping->limit);
        TRY(newton_step(newton, standing, cx));
    }
}

double bound_factor(const Dual *dual) {
    double factor = 0;
    for (size_t p = 0; p < dual->paths.count; p++)
        factor = is_bound(dual, p) ? max(factor, dual->cost[p] / dual->bound[p]) : factor;
    return factor;
}

Status solve_roughly(Dual *dual, Context *cx) {
    dual->stiffness = 1e4;
    return maximize(dual, &(Stopping){.tolerance = 1e-3, .limit = 25, .patience = 4}, NULL, cx);
}

/* A softer problem first, which is much the easier. Where that has to stretch the bounds far, the
 * stretch will hardly change, so the multipliers start out scaled with the stiffness. */
Status solve_central(Dual *dual, Plan *log, bool *met, Context *cx) {
    dual->stiffness = 1e5;
    Stopping stopping = {.tolerance = 1e-5, .limit = 150, .patience = 8};
    TRY(maximize(dual, &stopping, log, cx));
    const bool far = stretch(dual) > FAR;
    const double rise = far ? 1e3 : 1e4;
    dual->stiffness *= rise;
    for (size_t p = 0; far && p < dual->paths.count; p++)
        dual->paths.at[p].multiplier *= rise;
    TRY(dual_solve(dual, cx));
    stopping = (Stopping){.tolerance = far ? 1e-5 : dual->view.settings.routing.tolerance,
                          .limit = 150,
                          .patience = 8};
    TRY(maximize(dual, &stopping, log, cx));
    log->status = stopping.status;
    dual->conclusive =
        stopping.status == PLAN_CONVERGED || stopping.best_gap < 0.1 * (bound_factor(dual) - 1);
    *met =
        bound_factor(dual) <= 1 + MET || (stopping.status != PLAN_CONVERGED && stretch(dual) < MET);
    return OK;
}
