#include "study/calibration/bracket.h"

#include "base/units.h"
#include "optimize/weights/rules.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MAX_BISECTIONS = 15 };
/* A target that the model misses by this factor is first checked by a rough simulation. */
#define FAR_FACTOR 3
#define ROUGH_PRECISION 0.03

static const char ADVICE[] = "Use routing.method = joint-target, which changes the routing too";

/* The target's value with the weights of priority_weights. */
static Status assess_priority(Calibration *calibration, Target target, double priority,
                              double *value, Context *cx) {
    double log_weight[MAX_CLASSES];
    priority_weights(calibration->scenario, target, priority, log_weight);
    set_uniform_weights(calibration->scenario, log_weight, calibration->plan->weight);
    Trial trial = {0};
    TRY(assess_plan(calibration, &trial, cx));
    *value = target_value(target, trial.delay);
    return OK;
}

/* Two directions for priority_weights, and a target's values there. */
typedef struct {
    double low_priority, high_priority, low, high;
} Bracket;

static Status assess_priorities(Calibration *calibration, Target target, Bracket *range,
                                Context *cx) {
    *range = (Bracket){.low_priority = -1, .high_priority = 1};
    TRY(assess_priority(calibration, target, -1, &range->low, cx));
    return assess_priority(calibration, target, 1, &range->high, cx);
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
                    readable(range.low, DIM_TIME).text, readable(range.high, DIM_TIME).text,
                    ADVICE);
    return FAIL(cx, ERR_INFEASIBLE,
                "weights cannot give class %s the ratio %g: with this routing %s reach ratios "
                "from %s%.2f to %.2f. %s%s",
                name, wanted, they, about, range.low, range.high, ADVICE,
                measure_advice(calibration->scenario, calibration->plan));
}

Status require_reach(Calibration *calibration, Context *cx) {
    const Scenario *scenario = calibration->scenario;
    Plan *plan = calibration->plan;
    const double *fitted = COPY(&calibration->arena, plan->weight, queue_count(scenario));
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
    memcpy(plan->weight, fitted, queue_count(scenario) * sizeof *fitted);
    return OK;
}

/* Bisects by simulation alone, so it also works where the model is far off, or is smooth where the
 * scheduler is not. */
static Status bisect(Calibration *calibration, Target target, Bracket *bracket, Context *cx) {
    const double wanted = target_wanted(calibration->scenario, target);
    for (int i = 0; i < MAX_BISECTIONS && !calibration->best.met; i++) {
        const double priority = (bracket->low_priority + bracket->high_priority) / 2;
        double value;
        TRY(assess_priority(calibration, target, priority, &value, cx));
        if (value < wanted)
            bracket->low_priority = priority, bracket->low = value;
        else
            bracket->high_priority = priority, bracket->high = value;
    }
    return OK;
}

Status search_without_model(Calibration *calibration, Context *cx) {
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
        jumps ? "Try another scheduler.kind, or routing.method = joint-target" : ADVICE, cx);
}
