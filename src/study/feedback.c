/* Routing that learns delays from the simulator, one time slot after another. */
#include "base/compiler.h"
#include "optimize/bounds/dual.h"
#include "optimize/methods/mate.h"
#include "optimize/weights/rules.h"
#include "predict/predict.h"
#include "study/planning.h"

#include <math.h>
#include <string.h>

enum {
    USUAL_SLOTS = 60,
    MIN_SAMPLE = 200,
    CONFIRMING_SLOTS = 10,
    MAX_EXTENSIONS = 6,
    MAX_LENGTHENINGS = 3
};
#define AIM_BELOW                                                                   \
    0.015 /* the loop hovers about its target, so it aims this far under each bound \
           */

static uint64_t slot_count(const Scenario *scenario) {
    return scenario->settings.routing.iterations ? scenario->settings.routing.iterations
                                                 : USUAL_SLOTS;
}

static Status run_slot(const Scenario *scenario, Plan *plan, uint64_t slot, uint64_t length,
                       Measurement *measurement, Context *cx) {
    *measurement = (Measurement){0};
    TRY(set_weights(scenario, scenario->settings.weights.method, plan, cx));
    SimOptions options = {scenario->settings.simulation, false, PURPOSE_FIRST_SLOT + slot, 0};
    options.settings.packets = length * scenario->settings.routing.slot_packets;
    if (scenario->settings.routing.method == ROUTING_MATE)
        options.warm_up = options.settings.packets / 5;
    options.settings.trace = 0;
    options.settings.controls = SWITCH_NO;
    Context quiet = {.threads = cx->threads};
    const Status status = simulate(scenario, plan, &options, measurement, &quiet);
    return status == OK ? OK : FAIL(cx, status, "%s", quiet.message);
}

/* A path with few packets of its own is judged by its queues, and an idle queue by the model. */
static double observed_delay(const Scenario *scenario, const Plan *plan,
                             const Measurement *measurement, const Prediction *prediction,
                             size_t p) {
    if (measurement->paths[p].delivered >= MIN_SAMPLE && !isnan(measurement->paths[p].delay))
        return measurement->paths[p].delay;
    const Path *path = &plan->paths.at[p];
    double delay = 0;
    for (uint32_t h = 0; h < path->hops; h++) {
        const size_t q =
            path->links[h] * class_count(scenario) + demand_at(scenario, path->demand)->cls;
        const bool sampled =
            measurement->queues[q].delivered >= MIN_SAMPLE && !isnan(measurement->queues[q].delay);
        delay += sampled ? measurement->queues[q].delay : prediction->queues[q].delay[MODEL_MM1];
    }
    return delay;
}

/* Fills `delay` and, if not null, `interval`; both [path]. */
static Status measure_paths(Dual *dual, Plan *plan, uint64_t slot, uint64_t length, double *delay,
                            double *interval, Context *cx) {
    TRY(dual_solve(dual, cx));
    TRY(dual_store(dual, plan, cx));
    SCOPED(measurement_free) Measurement measurement;
    TRY(run_slot(&dual->view, plan, slot, length, &measurement, cx));
    SCOPED(prediction_free) Prediction prediction;
    TRY(predict(&dual->view, plan, &prediction, cx));
    for (size_t p = 0; p < dual->paths.count; p++) {
        const bool exempt =
            dual->view.settings.routing.bind == BIND_USED && dual->paths.at[p].rate == 0;
        delay[p] = observed_delay(&dual->view, plan, &measurement, &prediction, p);
        if (exempt)
            delay[p] = fmin(delay[p], dual->bound[p] * (1 - AIM_BELOW));
        if (interval)
            interval[p] = fmax(measurement.paths[p].delay_ci, 0);
    }
    dual_record(dual, delay, slot, plan);
    plan_record(plan, slot, dual->objective, dual_gap(dual, delay));
    return OK;
}

typedef struct {
    Dual dual;
    double step;
    uint64_t slot;
    double *delay, *interval, *mean; /* [path] */
} Loop;

static void loop_free(Loop *loop) {
    dual_free(&loop->dual);
}

/* Ends on the mean multipliers of the last third of the slots, which averages out the noise. */
static Status run_slots(Loop *loop, Plan *plan, Context *cx) {
    Dual *dual = &loop->dual;
    const uint64_t slots = slot_count(&dual->view), averaged = (slots + 2) / 3;
    for (size_t p = 0; p < dual->paths.count; p++)
        loop->mean[p] = 0;
    progress(cx, "measuring", 0);
    for (uint64_t i = 0; i < slots; i++) {
        TRY(measure_paths(dual, plan, loop->slot++, 1, loop->delay, NULL, cx));
        for (size_t p = 0; p < dual->paths.count; p++)
            loop->delay[p] = min(loop->delay[p], 2 * dual->bound[p]) + AIM_BELOW * dual->bound[p];
        const bool constant = dual->view.settings.routing.step_rule == STEP_CONSTANT;
        dual_step(dual, loop->delay, constant ? loop->step : loop->step / sqrt((double)i + 1));
        for (size_t p = 0; p < dual->paths.count && i + averaged >= slots; p++)
            loop->mean[p] += dual->paths.at[p].multiplier / (double)averaged;
        progress(cx, "measuring", (double)(i + 1) / (double)slots);
    }
    for (size_t p = 0; p < dual->paths.count; p++)
        dual->paths.at[p].multiplier = loop->mean[p];
    return measure_paths(dual, plan, loop->slot++, CONFIRMING_SLOTS, loop->delay, loop->interval,
                         cx);
}

/* 0: every bound holds. 1: some is exceeded, within its interval. 2: beyond it. */
static int verdict(const Loop *loop) {
    int worst = 0;
    for (size_t p = 0; p < loop->dual.paths.count; p++) {
        const double excess = is_bound(&loop->dual, p) ? loop->delay[p] - loop->dual.bound[p] : 0;
        const int level = (excess > 0) + (excess > loop->interval[p]);
        worst = level > worst ? level : worst;
    }
    return worst;
}

Status plan_by_measured_bounds(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(loop_free) Loop loop = {0};
    Dual *dual = &loop.dual;
    TRY(dual_init(dual, scenario, plan, cx));
    if (scenario->settings.routing.bind == BIND_USED)
        TRY(drop_unfit_paths(dual, cx));
    loop.delay = NEW(&dual->arena, double, dual->paths.count);
    loop.interval = NEW(&dual->arena, double, dual->paths.count);
    loop.mean = NEW(&dual->arena, double, dual->paths.count);
    TRY(arena_check(&dual->arena, cx));
    TRY(dual_step_size(dual, &loop.step, cx));
    TRY(run_slots(&loop, plan, cx));
    /* A bound that is still missed gets fewer paths, if that is allowed, or else longer steps, as
     * the dual flattens when multipliers grow. */
    for (int round = 0, lengthened = 0; round < MAX_EXTENSIONS && verdict(&loop) > 0; round++) {
        memcpy(dual->cost, loop.delay, dual->paths.count * sizeof *dual->cost);
        size_t dropped = 0;
        if (scenario->settings.routing.bind == BIND_USED)
            TRY(drop_hindrances(dual, true, 8, &dropped, cx));
        if (dropped == 0 &&
            (!isnan(scenario->settings.routing.step) || ++lengthened > MAX_LENGTHENINGS))
            break;
        loop.step *= dropped ? 1 : 5;
        TRY(run_slots(&loop, plan, cx));
    }
    if (verdict(&loop) == 2)
        return locate(cx, dual_refuse(dual, loop.delay, cx), "as measured over %u slots",
                      (unsigned)loop.slot);
    plan->status = verdict(&loop) ? PLAN_LIMIT : PLAN_DONE;
    return OK;
}

/* Adds `sign` times the mean number of packets at each link, were every link `factor` times as
 * fast. */
static Status count_packets(const Scenario *scenario, Plan *plan, uint64_t slot, double factor,
                            double sign, double *held, Context *cx) {
    SCRATCH(scratch);
    Scenario probed = *scenario;
    probed.network.links.at = COPY(&scratch, scenario->network.links.at, link_count(scenario));
    TRY(arena_check(&scratch, cx));
    for (size_t e = 0; e < link_count(scenario); e++)
        probed.network.links.at[e].capacity *= factor;
    SCOPED(measurement_free) Measurement measurement;
    TRY(run_slot(&probed, plan, slot, 1, &measurement, cx));
    for (size_t e = 0; e < link_count(scenario); e++) {
        uint64_t sample = 0;
        for (size_t c = 0; c < class_count(scenario); c++) {
            const size_t q = e * class_count(scenario) + c;
            if (measurement.queues[q].delivered == 0)
                continue;
            held[e] += sign * measurement.queues[q].delay * plan->class_flow[q] /
                       mean_bits(&class_at(scenario, c)->source);
            sample += measurement.queues[q].delivered;
        }
        if (sample < MIN_SAMPLE)
            held[e] = NAN;
    }
    return OK;
}

/* Slowing a link by a share has the effect of raising its flow by that share. Running the same
 * packets through slightly slower and faster links so gives every link's derivative at once. */
static Status measure_marginals(const Scenario *scenario, Plan *plan, uint64_t slot,
                                double *marginal, Context *cx) {
    const double nudge = min(0.02, (1 - plan_max_utilization(plan, scenario)) / 8),
                 bits = traffic_mean_bits(&scenario->traffic);
    for (size_t e = 0; e < link_count(scenario); e++)
        marginal[e] = 0;
    TRY(count_packets(scenario, plan, slot, 1 / (1 + nudge), 1, marginal, cx));
    TRY(count_packets(scenario, plan, slot, 1 / (1 - nudge), -1, marginal, cx));
    for (size_t e = 0; e < link_count(scenario); e++) {
        if (isnan(marginal[e]))
            continue;
        const Link *link = link_at(scenario, e);
        marginal[e] =
            max(marginal[e] / (2 * nudge * plan->flow[e]), 1 / link->capacity) + link->delay / bits;
    }
    return OK;
}

Status plan_by_mate(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(mate_free) Mate mate;
    TRY(mate_init(&mate, scenario, cx));
    double *marginal = NEW(&mate.arena, double, link_count(scenario));
    TRY(arena_check(&mate.arena, cx));
    const uint64_t slots = slot_count(scenario);
    const double first_gain =
        isnan(scenario->settings.routing.step) ? 1 : min(scenario->settings.routing.step, 1);
    progress(cx, "measuring", 0);
    for (uint64_t slot = 0; slot < slots; slot++) {
        TRY(routing_store(&mate.routing, plan, false, cx));
        TRY(measure_marginals(scenario, plan, slot, marginal, cx));
        TRY(mate_step(&mate, marginal, first_gain / (1 + (double)slot / 8), plan, cx));
        progress(cx, "measuring", (double)(slot + 1) / (double)slots);
    }
    return routing_store(&mate.routing, plan, false, cx);
}
