#include "study/calibration/trial.h"

#include "base/units.h"
#include "model/methods.h"
#include "optimize/weights/rules.h"
#include "sim/simulate.h"
#include "study/purpose.h"

#include <math.h>
#include <string.h>

#define CLOSE_ENOUGH 0.002 /* a relative miss at which the search stops */
#define ACCEPTABLE 0.007   /* the largest miss; with PRECISION, the documented 1% */

void calibration_free(Calibration *calibration) {
    arena_free(&calibration->arena);
}

/* The largest relative excess of a delay over its bound; negative if all bounds hold. */
static double bound_excess(const Scenario *scenario, const double *delay) {
    double excess = -INFINITY;
    for (size_t c = 0; c < class_count(scenario); c++)
        excess = fmax(excess, delay[c] / class_at(scenario, c)->bound - 1);
    return excess;
}

bool is_close(const Scenario *scenario, const Trial *trial) {
    return trial->miss <= CLOSE_ENOUGH && bound_excess(scenario, trial->delay) < -PRECISION;
}

/* Simulated, or with weights.refine = no, predicted. */
static Status find_delays(const Calibration *calibration, Trial *trial, Context *cx) {
    const Scenario *scenario = calibration->scenario;
    trial->precise = true;
    if (!scenario->settings.weights.refine)
        return model_delays(scenario, calibration->plan, trial->delay, cx);
    SimOptions options = {.settings = scenario->settings.simulation,
                          .precise_ratios = true,
                          .purpose = PURPOSE_CALIBRATION};
    options.settings.precision = calibration->precision;
    options.settings.packets = options.settings.trace = 0;
    SCOPED(measurement_free) Measurement measurement;
    TRY(simulate(scenario, calibration->plan, &options, &measurement, cx));
    if (measurement.status == SIM_UNSTABLE)
        return FAIL(cx, ERR_INFEASIBLE,
                    "the weights cannot be tuned, as the simulation is unstable: %s",
                    measurement.reason);
    for (size_t c = 0; c < class_count(scenario); c++)
        trial->delay[c] =
            measured_mean(&measurement.classes[c].estimate, scenario->settings.delay.measure).value;
    trial->precise = measurement.status == SIM_CONVERGED;
    return OK;
}

Status assess_plan(Calibration *calibration, Trial *trial, Context *cx) {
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

Status restore_best(const Calibration *calibration, Context *cx) {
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

Target worst_target(const Scenario *scenario, const double *delay) {
    size_t c;
    worst_miss(scenario, delay, &c);
    const Class *cls = class_at(scenario, c);
    const bool by_ratio =
        c > 0 && !isnan(cls->ratio) &&
        !(fabs(delay[c] / (cls->ratio * delay[0]) - 1) < delay[c] / cls->bound - 1);
    return (Target){c, !by_ratio};
}

Status refuse_nearest(const Calibration *calibration, const char *failure, const char *advice,
                      Context *cx) {
    const double *delay = calibration->best.delay;
    const Target worst = worst_target(calibration->scenario, delay);
    const size_t c = worst.cls;
    return FAIL(cx, ERR_INFEASIBLE,
                "%s; at the nearest, class %s has delay %s and ratio %.3f%s%s%s", failure,
                class_at(calibration->scenario, c)->name, readable(delay[c], DIM_TIME).text,
                delay[c] / delay[0], *advice ? ". " : "", advice,
                worst.is_bound ? "" : measure_advice(calibration->scenario, calibration->plan));
}
