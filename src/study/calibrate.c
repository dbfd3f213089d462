/* Removes the model's error from a plan aimed at ratios or bounds.
 *
 * Each round simulates the plan, takes each class's measured delay over its predicted one as a
 * bias, and aims again with that bias. Within the model's range the bias hardly depends on the
 * weights, and every round uses the same packets, so two or three rounds are enough. */
#include "base/compiler.h"
#include "base/units.h"
#include "optimize/backup.h"
#include "optimize/methods.h"
#include "optimize/target.h"
#include "study/planning.h"

#include <math.h>

enum { MOST_ROUNDS = 10 };
#define PRECISION 0.003 /* of each simulation */
#define CLOSE_ENOUGH 0.002
#define ACCEPTABLE 0.007 /* with the precision, the 1% that is promised */

/* `delay` is [class]: simulated, or with weights.refine = no, predicted. */
static Status assess(const Scenario *scenario, const Plan *plan, double *delay, bool *precise,
                     Context *cx) {
    *precise = true;
    if (!scenario->settings.weights.refine)
        return model_delays(scenario, plan, delay, cx);
    SimOptions options = {scenario->settings.simulation, true, PURPOSE_CALIBRATION, 0};
    options.settings.precision = PRECISION;
    options.settings.packets = options.settings.trace = 0;
    SCOPED(measurement_free) Measurement measurement;
    TRY(simulate(scenario, plan, &options, &measurement, cx));
    if (measurement.status == SIM_UNSTABLE)
        return FAIL(cx, ERR_INFEASIBLE, "no weights can meet the targets: %s", measurement.reason);
    for (size_t c = 0; c < class_count(scenario); c++)
        delay[c] = measurement.classes[c].estimate.delay;
    *precise = measurement.status == SIM_CONVERGED;
    return OK;
}

/* Strict priority for `top` over everyone, and everyone over `bottom`; either may be NONE. */
static Status assess_extreme(const Scenario *scenario, Plan *plan, size_t top, size_t bottom,
                             double *delay, Context *cx) {
    double log_weight[MAX_CLASSES];
    for (size_t c = 0; c < class_count(scenario); c++)
        log_weight[c] = c == top ? 10 : c == bottom ? -10 : 0;
    set_uniform_weights(scenario, log_weight, plan->weight);
    bool precise;
    return assess(scenario, plan, delay, &precise, cx);
}

static Status refuse(const Scenario *scenario, Plan *plan, const double *reached, size_t c,
                     Context *cx) {
    const Class *cls = class_at(scenario, c);
    const bool by_bound =
        !(fabs(reached[c] / (cls->ratio * reached[0]) - 1) > ACCEPTABLE) || c == 0;
    if (scenario->settings.routing.method == ROUTING_JOINT_TARGET)
        return FAIL(cx, ERR_INFEASIBLE,
                    "joint-target found no routing and weights that meet the targets; at the "
                    "nearest, class %s has delay %s and ratio %.3f",
                    cls->name, readable(reached[c], DIM_TIME).text, reached[c] / reached[0]);
    double favoured[MAX_CLASSES], slighted[MAX_CLASSES];
    TRY(assess_extreme(scenario, plan, c, by_bound ? NONE : 0, favoured, cx));
    TRY(assess_extreme(scenario, plan, by_bound ? NONE : 0, c, slighted, cx));
    const double low = favoured[c] / (by_bound ? 1 : favoured[0]),
                 high = slighted[c] / (by_bound ? 1 : slighted[0]);
    const double wanted = by_bound ? cls->bound : cls->ratio;
    const char *conflict = wanted > low && (by_bound || wanted < high)
                               ? ", but not together with the other targets"
                               : "";
    static const char NEXT[] = "Use routing.method = joint-target, which changes the routing too";
    if (by_bound)
        return FAIL(cx, ERR_INFEASIBLE,
                    "weights cannot keep class %s under %s: with this routing they reach delays "
                    "from %s to %s%s. %s",
                    cls->name, readable(wanted, DIM_TIME).text, readable(low, DIM_TIME).text,
                    readable(high, DIM_TIME).text, conflict, NEXT);
    return FAIL(cx, ERR_INFEASIBLE,
                "weights cannot give class %s the ratio %g: with this routing they reach ratios "
                "from %.2f to %.2f%s. %s",
                cls->name, wanted, low, high, conflict, NEXT);
}

/* Logarithms, per class: the bias last aimed with, the one last seen, and how that differed from
 * the one that it was aimed with. */
typedef struct {
    double aimed[MAX_CLASSES], seen[MAX_CLASSES], surprise[MAX_CLASSES];
    int rounds;
} Biases;

/* Where the bias does depend on the weights, using it as seen overshoots; a secant step does not.
 */
static void next_bias(Biases *biases, size_t classes, const double *measured,
                      const double *predicted, double *bias) {
    double seen[MAX_CLASSES], along = 0, norm = 1e-12;
    for (size_t c = 0; c < classes; c++) {
        seen[c] = isfinite(measured[c] + predicted[c]) ? log(measured[c] / predicted[c]) : 0;
        const double surprise = seen[c] - biases->aimed[c], change = surprise - biases->surprise[c];
        along += surprise * change;
        norm += change * change;
        biases->surprise[c] = surprise;
    }
    const double back = biases->rounds++ < 2 ? 0 : clamp(along / norm, -1, 0.8);
    for (size_t c = 0; c < classes; c++) {
        biases->aimed[c] = seen[c] - back * (seen[c] - biases->seen[c]);
        biases->seen[c] = seen[c];
        bias[c] = exp(biases->aimed[c]);
    }
}

static Status aim_again(const Scenario *scenario, Plan *plan, const double *measured,
                        Biases *biases, bool *hopeless, Context *cx) {
    double bias[MAX_CLASSES], expected[MAX_CLASSES];
    TRY(model_delays(scenario, plan, expected, cx));
    next_bias(biases, class_count(scenario), measured, expected, bias);
    const bool joint = scenario->settings.routing.method == ROUTING_JOINT_TARGET;
    TRY(joint ? steer_plan(scenario, bias, plan, cx) : aim_weights(scenario, bias, plan, cx));
    if (joint && wants_backups(scenario))
        TRY(add_backups(scenario, plan, cx));
    TRY(model_delays(scenario, plan, expected, cx));
    for (size_t c = 0; c < class_count(scenario); c++)
        expected[c] *= bias[c];
    size_t worst;
    *hopeless =
        worst_miss(scenario, expected, &worst) > 0.9 * worst_miss(scenario, measured, &worst);
    return OK;
}

/* A bound must hold, and by enough that a fresh measurement agrees. */
static double bound_excess(const Scenario *scenario, const double *delay) {
    double excess = -INFINITY;
    for (size_t c = 0; c < class_count(scenario); c++)
        excess = fmax(excess, delay[c] / class_at(scenario, c)->bound - 1);
    return excess;
}

Status calibrate_targets(const Scenario *scenario, Plan *plan, Context *cx) {
    double delay[MAX_CLASSES] = {0};
    Biases biases = {0};
    bool precise, hopeless = false;
    size_t worst;
    for (int round = 1;; round++) {
        TRY(assess(scenario, plan, delay, &precise, cx));
        const bool close = worst_miss(scenario, delay, &worst) <= CLOSE_ENOUGH &&
                           bound_excess(scenario, delay) < -PRECISION;
        if (close || hopeless || round == MOST_ROUNDS || !scenario->settings.weights.refine)
            break;
        TRY(aim_again(scenario, plan, delay, &biases, &hopeless, cx));
    }
    if (!precise)
        note(cx,
             "the simulations that refine the weights did not reach %g%%, so the targets may be "
             "missed by more than 1%%",
             100 * PRECISION);
    if (worst_miss(scenario, delay, &worst) <= ACCEPTABLE && bound_excess(scenario, delay) <= 0)
        return OK;
    return refuse(scenario, plan, delay, worst, cx);
}
