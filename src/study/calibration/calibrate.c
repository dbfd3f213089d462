/* Each round simulates the plan, takes each class's measured over predicted delay as a bias, and
 * solves again with the model corrected by it. Within the model's range the bias hardly depends on
 * the weights, and every round uses the same packets, so two or three rounds are enough. */
#include "study/calibration/calibrate.h"

#include "base/compiler.h"
#include "model/methods.h"
#include "optimize/methods/joint_target.h"
#include "optimize/paths/backup.h"
#include "study/calibration/bracket.h"

#include <math.h>

enum { MAX_ROUNDS = 10 };

/* The state of the fixed-point iteration on the log bias, [class]: the value last assumed, the one
 * last observed, and the observed less the one assumed for that simulation. */
typedef struct {
    double assumed[MAX_CLASSES], observed[MAX_CLASSES], residual[MAX_CLASSES];
    int rounds;
} Biases;

/* Where the bias depends on the weights, plain iteration overshoots, so this takes a secant step
 * (Anderson acceleration of depth 1). */
static void next_bias(Biases *biases, size_t classes, const double *measured,
                      const double *predicted, double *bias) {
    double observed[MAX_CLASSES], along = 0, norm = 1e-12;
    for (size_t c = 0; c < classes; c++) {
        observed[c] = isfinite(measured[c] + predicted[c]) ? log(measured[c] / predicted[c]) : 0;
        const double residual = observed[c] - biases->assumed[c],
                     change = residual - biases->residual[c];
        along += residual * change;
        norm += change * change;
        biases->residual[c] = residual;
    }
    const double back = biases->rounds++ < 2 ? 0 : clamp(along / norm, -1, 0.8);
    for (size_t c = 0; c < classes; c++) {
        biases->assumed[c] = observed[c] - back * (observed[c] - biases->observed[c]);
        biases->observed[c] = observed[c];
        bias[c] = exp(biases->assumed[c]);
    }
}

/* Solves again with a new bias. `stalled` says that even the corrected model expects little
 * gain. */
static Status refit(const Scenario *scenario, Plan *plan, const double *measured, Biases *biases,
                    bool *stalled, Context *cx) {
    double bias[MAX_CLASSES], expected[MAX_CLASSES];
    TRY(model_delays(scenario, plan, expected, cx));
    next_bias(biases, class_count(scenario), measured, expected, bias);
    const bool joint = routes_for_targets(scenario);
    TRY(joint ? reoptimize_for_targets(scenario, bias, plan, cx)
              : fit_weights(scenario, bias, plan, cx));
    if (joint && wants_backups(scenario))
        TRY(add_backups(scenario, plan, cx));
    TRY(model_delays(scenario, plan, expected, cx));
    for (size_t c = 0; c < class_count(scenario); c++)
        expected[c] *= bias[c];
    size_t worst;
    *stalled =
        worst_miss(scenario, expected, &worst) > 0.9 * worst_miss(scenario, measured, &worst);
    return OK;
}

static Status follow_model(Calibration *calibration, Context *cx) {
    const Scenario *scenario = calibration->scenario;
    Biases biases = {0};
    bool stalled = false;
    for (int round = 1;; round++) {
        Trial trial = {0};
        TRY(assess_plan(calibration, &trial, cx));
        if (is_close(scenario, &trial) || stalled || round == MAX_ROUNDS ||
            !scenario->settings.weights.refine)
            return OK;
        TRY(refit(scenario, calibration->plan, trial.delay, &biases, &stalled, cx));
    }
}

Status calibrate_targets(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(calibration_free)
    Calibration calibration = {.scenario = scenario, .plan = plan, .precision = PRECISION};
    if (!routes_for_targets(scenario))
        TRY(require_reach(&calibration, cx));
    TRY(follow_model(&calibration, cx));
    Status status = OK;
    if (!calibration.best.met)
        status =
            routes_for_targets(scenario)
                ? refuse_nearest(&calibration,
                                 "joint-target found no routing and weights that meet the targets",
                                 "", cx)
                : search_without_model(&calibration, cx);
    if (!calibration.best.precise)
        note(cx,
             "the simulations that refine the weights did not reach %g%%, so the targets may be "
             "missed by more than 1%%",
             100 * PRECISION);
    return status == OK ? restore_best(&calibration, cx) : status;
}
