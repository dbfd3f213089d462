#include "optimize/weights/target.h"

#include "base/compiler.h"
#include "optimize/weights/rules.h"
#include "predict/predict.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <math.h>

/* Added to log weights, since GSL's differences are relative to the variable. */
#define ORIGIN 100.0
#define RIDGE 1e-4 /* pulls weights that no target decides toward the classes' own */
#define CLOSE_ENOUGH 1e-3
#define STRICT 10           /* a log weight that acts as strict priority */
#define CLEAR_SHORTFALL 1.1 /* a factor beyond the model's usual error */

bool has_targets(const Scenario *scenario) {
    Context quiet = {0};
    return require_targets(scenario, "", true, &quiet) == OK;
}

double worst_miss(const Scenario *scenario, const double *delay, size_t *cls) {
    double worst = 0;
    *cls = 0;
    for (size_t c = 0; c < class_count(scenario); c++) {
        const Class *at = class_at(scenario, c);
        const bool targeted = (c > 0 && !isnan(at->ratio)) || !isnan(at->bound);
        const double miss = targeted && !isfinite(delay[c] + delay[0])
                                ? INFINITY
                                : fmax(c ? fabs(delay[c] / (at->ratio * delay[0]) - 1) : 0,
                                       delay[c] / at->bound - 1);
        if (miss > worst)
            worst = miss, *cls = c;
    }
    return worst;
}

void set_uniform_weights(const Scenario *scenario, const double *log_weight, double *weight) {
    const size_t classes = class_count(scenario);
    double highest = -INFINITY, total = 0;
    for (size_t c = 0; c < classes; c++)
        highest = max(highest, log_weight[c]);
    for (size_t c = 0; c < classes; c++)
        total += weight[c] = exp(max(log_weight[c] - highest, -20));
    for (size_t c = 0; c < classes; c++)
        weight[c] /= total;
    for (size_t q = classes; q < queue_count(scenario); q++)
        weight[q] = weight[q - classes];
}

Status model_delays(const Scenario *scenario, const Plan *plan, double *delay, Context *cx) {
    SCOPED(prediction_free) Prediction prediction;
    TRY(predict(scenario, plan, &prediction, cx));
    for (size_t c = 0; c < class_count(scenario); c++)
        delay[c] =
            forecast_mean(&prediction.classes[c], MODEL_BEST, scenario->settings.delay.measure);
    return OK;
}

double target_wanted(const Scenario *scenario, Target target) {
    const Class *cls = class_at(scenario, target.cls);
    return target.is_bound ? cls->bound : cls->ratio;
}

double target_value(Target target, const double *delay) {
    return delay[target.cls] / (target.is_bound ? 1 : delay[0]);
}

size_t list_targets(const Scenario *scenario, Target *targets) {
    size_t count = 0;
    for (size_t c = 0; c < class_count(scenario); c++) {
        if (c > 0 && !isnan(class_at(scenario, c)->ratio))
            targets[count++] = (Target){c, false};
        if (!isnan(class_at(scenario, c)->bound))
            targets[count++] = (Target){c, true};
    }
    return count;
}

void priority_weights(const Scenario *scenario, Target target, double direction,
                      double *log_weight) {
    for (size_t c = 0; c < class_count(scenario); c++)
        log_weight[c] = c == target.cls              ? -STRICT * direction
                        : c == 0 && !target.is_bound ? STRICT * direction
                                                     : 0;
}

Status find_shortfall(const Scenario *scenario, Plan *plan, Shortfall *shortfall, Context *cx) {
    Target targets[2 * MAX_CLASSES];
    double log_weight[MAX_CLASSES], delay[MAX_CLASSES];
    const size_t count = list_targets(scenario, targets);
    *shortfall = (Shortfall){.factor = CLEAR_SHORTFALL};
    for (size_t i = 0; i < 2 * count; i++) {
        const Target target = targets[i / 2];
        const double direction = i % 2 ? 1 : -1;
        if (target.is_bound && direction > 0)
            continue;
        progress(cx, "trying strict priorities", (double)i / (double)(2 * count));
        priority_weights(scenario, target, direction, log_weight);
        set_uniform_weights(scenario, log_weight, plan->weight);
        TRY(model_delays(scenario, plan, delay, cx));
        const double factor =
            pow(target_wanted(scenario, target) / target_value(target, delay), direction);
        if (factor > shortfall->factor)
            *shortfall = (Shortfall){target, direction, factor};
    }
    priority_weights(scenario, shortfall->target, shortfall->direction, log_weight);
    set_uniform_weights(scenario, log_weight, plan->weight);
    return OK;
}

typedef struct {
    const Scenario *scenario;
    const double *bias;
    Plan *plan;
    Context *cx;
    Status status;
    size_t evaluations;
} WeightFit;

static double own_log_weight(const Scenario *scenario, size_t cls) {
    const double own = class_at(scenario, cls)->weight;
    return own > 0 ? log(own) : 0;
}

static void apply(const WeightFit *fit, const gsl_vector *x) {
    double log_weight[MAX_CLASSES] = {0};
    for (size_t c = 0; c < x->size; c++)
        log_weight[c] = gsl_vector_get(x, c) - ORIGIN + own_log_weight(fit->scenario, c);
    set_uniform_weights(fit->scenario, log_weight, fit->plan->weight);
}

/* Three residuals per class: the log errors of its ratio and of its bound, and the ridge term.
 * Absent targets give 0. */
static int residuals(const gsl_vector *x, void *data, gsl_vector *f) {
    WeightFit *fit = data;
    double delay[MAX_CLASSES] = {0};
    apply(fit, x);
    /* The number of evaluations is not known in advance, so progress only tends to 1. */
    const double steps = (double)fit->evaluations++ / (double)(x->size + 1);
    progress(fit->cx, "choosing weights", steps / (steps + 5));
    fit->status = model_delays(fit->scenario, fit->plan, delay, fit->cx);
    if (fit->status != OK)
        return GSL_EFAILED;
    for (size_t c = 0; c < x->size; c++) {
        const Class *cls = class_at(fit->scenario, c);
        delay[c] = fmin(delay[c], 1e30) * (fit->bias ? fit->bias[c] : 1);
        gsl_vector_set(f, 3 * c,
                       c > 0 && !isnan(cls->ratio) ? log(delay[c] / (cls->ratio * delay[0])) : 0);
        gsl_vector_set(f, 3 * c + 1, fmax(log(delay[c] / (BOUND_MARGIN * cls->bound)), 0));
        gsl_vector_set(f, 3 * c + 2, RIDGE * (gsl_vector_get(x, c) - ORIGIN));
    }
    return GSL_SUCCESS;
}

/* Returns the norm of the final residuals. */
static double solve_from(double *start, gsl_multifit_nlinear_fdf *problem,
                         gsl_multifit_nlinear_workspace *solver) {
    const gsl_vector_view view = gsl_vector_view_array(start, problem->p);
    int reason;
    if (gsl_multifit_nlinear_init(&view.vector, problem, solver) != GSL_SUCCESS)
        return INFINITY;
    gsl_multifit_nlinear_driver(60, 1e-7, 0, 0, NULL, NULL, &reason, solver);
    return gsl_blas_dnrm2(gsl_multifit_nlinear_residual(solver));
}

Status fit_weights(const Scenario *scenario, const double *bias, Plan *plan, Context *cx) {
    TRY(require_targets(scenario, "weights.method = target", true, cx));
    if (!bias && !routes_for_targets(scenario)) {
        Shortfall shortfall;
        TRY(find_shortfall(scenario, plan, &shortfall, cx));
        if (shortfall.direction != 0)
            return OK; /* the strict priority that the plan now has is the nearest */
    }
    const size_t classes = class_count(scenario);
    WeightFit fit = {scenario, bias, plan, cx, OK, 0};
    gsl_multifit_nlinear_fdf problem = {
        .f = residuals, .n = 3 * classes, .p = classes, .params = &fit};
    gsl_multifit_nlinear_parameters options = gsl_multifit_nlinear_default_parameters();
    options.scale = gsl_multifit_nlinear_scale_levenberg;
    options.h_df = 1e-4 / ORIGIN;
    gsl_multifit_nlinear_workspace *solver =
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &options, problem.n, problem.p);
    if (!solver)
        return FAIL(cx, ERR_SYSTEM, "out of memory");
    double start[MAX_CLASSES];
    for (size_t c = 0; c < classes; c++)
        start[c] = ORIGIN;
    const double first_miss = solve_from(start, &problem, solver);
    apply(&fit, gsl_multifit_nlinear_position(solver));
    /* Very unequal weights act like strict priority, where the gradient vanishes, so try again from
     * equal ones. */
    if (fit.status == OK && first_miss > CLOSE_ENOUGH) {
        gsl_vector_view first = gsl_vector_view_array((double[MAX_CLASSES]){0}, classes);
        gsl_vector_memcpy(&first.vector, gsl_multifit_nlinear_position(solver));
        for (size_t c = 0; c < classes; c++)
            start[c] = ORIGIN - own_log_weight(scenario, c);
        apply(&fit, solve_from(start, &problem, solver) < first_miss
                        ? gsl_multifit_nlinear_position(solver)
                        : &first.vector);
    }
    gsl_multifit_nlinear_free(solver);
    return fit.status;
}

static Status set(const Scenario *scenario, Plan *plan, Context *cx) {
    return fit_weights(scenario, NULL, plan, cx);
}

const WeightMethod TARGET_WEIGHTS = {
    {"target", "class.NAME.ratio or .bound as packets really see them"},
    set,
    .model = ASSUMES_SCHEDULER};
