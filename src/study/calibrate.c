/* Removes the model's error from a plan aimed at ratios or bounds.
 *
 * Each round simulates the plan, takes each class's measured delay over its predicted one as a
 * bias, and aims again with that bias. Within the model's range the bias hardly depends on the
 * weights, and every round uses the same packets, so two or three rounds are enough. */
#include "base/compiler.h"
#include "base/units.h"
#include "model/methods.h"
#include "optimize/methods/methods.h"
#include "optimize/paths/backup.h"
#include "optimize/weights/target.h"
#include "study/planning.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MAX_ROUNDS = 10, MAX_BISECTIONS = 15 };
#define PRECISION 0.003 /* of each simulation */
#define CLOSE_ENOUGH 0.002
#define ACCEPTABLE 0.007 /* with the precision, the 1% that is promised */
/* A target that the model misses by this factor is first checked by a rough simulation. */
#define FAR_FACTOR 3
#define ROUGH_PRECISION 0.03

static const char NEXT[] = "Use routing.method = joint-target, which changes the routing too";

typedef struct {
    double delay[MAX_CLASSES];
    double miss; /* the worst, relative */
    bool met, precise;
} Trial;

typedef struct {
    const Scenario *scenario;
    Plan *plan;
    double precision;
    Arena arena;
    Trial best; /* the nearest to the targets so far, and below, its plan */
    Paths paths;
    double *weight; /* [link][class] */
    double objective;
} Calibration;

static void calibration_free(Calibration *calibration) {
    arena_free(&calibration->arena);
}

/* A bound must hold, and by enough that a fresh measurement agrees. */
static double bound_excess(const Scenario *scenario, const double *delay) {
    double excess = -INFINITY;
    for (size_t c = 0; c < class_count(scenario); c++)
        excess = fmax(excess, delay[c] / class_at(scenario, c)->bound - 1);
    return excess;
}

static bool is_close(const Scenario *scenario, const Trial *trial) {
    return trial->miss <= CLOSE_ENOUGH && bound_excess(scenario, trial->delay) < -PRECISION;
}

/* Simulated, or with weights.refine = no, predicted. */
static Status find_delays(const Calibration *calibration, Trial *trial, Context *cx) {
    const Scenario *scenario = calibration->scenario;
    trial->precise = true;
    if (!scenario->settings.weights.refine)
        return model_delays(scenario, calibration->plan, trial->delay, cx);
    SimOptions options = {scenario->settings.simulation, true, PURPOSE_CALIBRATION, 0, NULL};
    options.settings.precision = calibration->precision;
    options.settings.packets = options.settings.trace = 0;
    SCOPED(measurement_free) Measurement measurement;
    TRY(simulate(scenario, calibration->plan, &options, &measurement, cx));
    if (measurement.status == SIM_UNSTABLE)
        return FAIL(cx, ERR_INFEASIBLE,
                    "the weights cannot be tuned, as the simulation is unstable: %s",
                    measurement.reason);
    for (size_t c = 0; c < class_count(scenario); c++)
        trial->delay[c] = measurement.classes[c].estimate.delay;
    trial->precise = measurement.status == SIM_CONVERGED;
    return OK;
}

/* Judges the plan as it is, and remembers it if it is the best. Paths' links outlive a new plan. */
static Status assess(Calibration *calibration, Trial *trial, Context *cx) {
    const Scenario *scenario = calibration->scenario;
    const Plan *plan = calibration->plan;
    size_t worst;
    TRY(find_delays(calibration, trial, cx));
    trial->miss = worst_miss(scenario, trial->delay, &worst);
    trial->met = trial->miss <= ACCEPTABLE && bound_excess(scenario, trial->delay) <= 0;
    const Trial *best = &calibration->best;
    if (calibration->precision != PRECISION ||
        (calibration->weight && !is_close(scenario, trial) &&
         (trial->met == best->met ? trial->miss > best->miss : best->met)))
        return OK;
    calibration->best = *trial;
    calibration->objective = plan->objective;
    calibration->weight = COPY(&calibration->arena, plan->weight, queue_count(scenario));
    calibration->paths.count = 0;
    for (size_t p = 0; routes_for_targets(scenario) && p < plan->paths.count; p++)
        PUSH(&calibration->arena, calibration->paths, plan->paths.at[p]);
    return arena_check(&calibration->arena, cx);
}

static Status restore_best(const Calibration *calibration, Context *cx) {
    const Scenario *scenario = calibration->scenario;
    Plan *plan = calibration->plan;
    memcpy(plan->weight, calibration->weight, queue_count(scenario) * sizeof *plan->weight);
    if (!routes_for_targets(scenario) || plan->objective == calibration->objective)
        return OK;
    plan->paths.count = 0;
    for (size_t p = 0; p < calibration->paths.count; p++)
        plan_add_path(plan, calibration->paths.at[p]);
    plan_record(plan, plan->history.count, calibration->objective, NAN);
    return plan_sum_flows(plan, scenario, cx);
}

/* The target's value with the weights of tilt_weights. */
static Status assess_tilt(Calibration *calibration, Target target, double tilt, double *value,
                          Context *cx) {
    double log_weight[MAX_CLASSES];
    tilt_weights(calibration->scenario, target, tilt, log_weight);
    set_uniform_weights(calibration->scenario, log_weight, calibration->plan->weight);
    Trial trial = {0};
    TRY(assess(calibration, &trial, cx));
    *value = target_value(target, trial.delay);
    return OK;
}

/* Two tilts of the weights, and a target's values there. */
typedef struct {
    double low_tilt, high_tilt, low, high;
} Bracket;

static Status assess_priorities(Calibration *calibration, Target target, Bracket *range,
                                Context *cx) {
    *range = (Bracket){.low_tilt = -1, .high_tilt = 1};
    TRY(assess_tilt(calibration, target, -1, &range->low, cx));
    return assess_tilt(calibration, target, 1, &range->high, cx);
}

static bool is_outside(const Scenario *scenario, Target target, Bracket range, double margin) {
    const double wanted = target_wanted(scenario, target);
    return wanted * (1 + margin) < range.low ||
           (!target.is_bound && wanted > range.high * (1 + margin));
}

static Status refuse_range(const Calibration *calibration, Target target, Bracket range,
                           Context *cx) {
    const char *name = class_at(calibration->scenario, target.cls)->name,
               *about = calibration->precision > PRECISION ? "about " : "";
    const double wanted = target_wanted(calibration->scenario, target);
    const char *they =
        calibration->scenario->settings.weights.refine ? "they" : "and by delay_model they";
    if (target.is_bound)
        return FAIL(cx, ERR_INFEASIBLE,
                    "weights cannot keep class %s under %s: with this routing %s reach delays "
                    "from %s%s to %s. %s",
                    name, readable(wanted, DIM_TIME).text, they, about,
                    readable(range.low, DIM_TIME).text, readable(range.high, DIM_TIME).text, NEXT);
    return FAIL(cx, ERR_INFEASIBLE,
                "weights cannot give class %s the ratio %g: with this routing %s reach ratios "
                "from %s%.2f to %.2f. %s",
                name, wanted, they, about, range.low, range.high, NEXT);
}

/* If the model puts a target beyond strict priority and packets agree, no search is needed. */
static Status require_reach(Calibration *calibration, Context *cx) {
    const Scenario *scenario = calibration->scenario;
    Plan *plan = calibration->plan;
    const double *aimed = COPY(&calibration->arena, plan->weight, queue_count(scenario));
    TRY(arena_check(&calibration->arena, cx));
    Shortfall shortfall;
    TRY(find_shortfall(scenario, plan, &shortfall, cx));
    if (shortfall.direction != 0) {
        if (shortfall.factor > FAR_FACTOR && scenario->settings.weights.refine)
            calibration->precision = ROUGH_PRECISION;
        Bracket range;
        TRY(assess_priorities(calibration, shortfall.target, &range, cx));
        if (is_outside(scenario, shortfall.target, range, 10 * calibration->precision))
            return refuse_range(calibration, shortfall.target, range, cx);
        calibration->precision = PRECISION;
    }
    memcpy(plan->weight, aimed, queue_count(scenario) * sizeof *aimed);
    return OK;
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
    const bool joint = routes_for_targets(scenario);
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

static Status follow_model(Calibration *calibration, Context *cx) {
    const Scenario *scenario = calibration->scenario;
    Biases biases = {0};
    bool hopeless = false;
    for (int round = 1;; round++) {
        Trial trial = {0};
        TRY(assess(calibration, &trial, cx));
        if (is_close(scenario, &trial) || hopeless || round == MAX_ROUNDS ||
            !scenario->settings.weights.refine)
            return OK;
        TRY(aim_again(scenario, calibration->plan, trial.delay, &biases, &hopeless, cx));
    }
}

/* Needs no model, so it also works where that is far off, or smooth where the scheduler is not. */
static Status bisect(Calibration *calibration, Target target, Bracket *bracket, Context *cx) {
    const double wanted = target_wanted(calibration->scenario, target);
    for (int i = 0; i < MAX_BISECTIONS && !calibration->best.met; i++) {
        const double tilt = (bracket->low_tilt + bracket->high_tilt) / 2;
        double value;
        TRY(assess_tilt(calibration, target, tilt, &value, cx));
        if (value < wanted)
            bracket->low_tilt = tilt, bracket->low = value;
        else
            bracket->high_tilt = tilt, bracket->high = value;
    }
    return OK;
}

static Target worst_target(const Scenario *scenario, const double *delay) {
    size_t c;
    worst_miss(scenario, delay, &c);
    const Class *cls = class_at(scenario, c);
    const bool by_ratio =
        c > 0 && !isnan(cls->ratio) &&
        !(fabs(delay[c] / (cls->ratio * delay[0]) - 1) < delay[c] / cls->bound - 1);
    return (Target){c, !by_ratio};
}

static Status refuse_nearest(const Calibration *calibration, const char *failure,
                             const char *advice, Context *cx) {
    const double *delay = calibration->best.delay;
    const size_t c = worst_target(calibration->scenario, delay).cls;
    return FAIL(cx, ERR_INFEASIBLE, "%s; at the nearest, class %s has delay %s and ratio %.3f%s%s",
                failure, class_at(calibration->scenario, c)->name,
                readable(delay[c], DIM_TIME).text, delay[c] / delay[0], *advice ? ". " : "",
                advice);
}

/* The model has led nowhere. OK if weights are found all the same. */
static Status search_without_model(Calibration *calibration, Context *cx) {
    const Scenario *scenario = calibration->scenario;
    const Target target = worst_target(scenario, calibration->best.delay);
    Bracket bracket;
    TRY(assess_priorities(calibration, target, &bracket, cx));
    if (!calibration->best.met && is_outside(scenario, target, bracket, 0))
        return refuse_range(calibration, target, bracket, cx);
    Target targets[2 * MAX_CLASSES];
    const bool alone = list_targets(scenario, targets) == 1;
    if (alone || class_count(scenario) == 2)
        TRY(bisect(calibration, target, &bracket, cx));
    if (calibration->best.met)
        return OK;
    char failure[MESSAGE_SIZE / 2] = "no weights were found that meet all the targets together";
    const bool jumps = alone && !target.is_bound && isfinite(bracket.low + bracket.high);
    if (alone && !jumps)
        snprintf(failure, sizeof failure, "no weights were found that meet the target");
    if (jumps)
        snprintf(
            failure, sizeof failure,
            "no weights were found for the ratio %g: it jumps from %.3f to %.3f between weights "
            "that differ by under 0.2%%, as it can when packets have fixed sizes",
            target_wanted(scenario, target), bracket.low, bracket.high);
    return refuse_nearest(
        calibration, failure,
        jumps ? "Try another scheduler.kind, or routing.method = joint-target" : NEXT, cx);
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
