/* Bounds under a plan that does not look at them rise smoothly with the scale, so each simulation
 * says where the next should be and how long. A plan for targets holds its values just under them
 * until it fails, and a ratio has two sides: there only passing or failing tells anything, and the
 * search steps outward and bisects. */
#include "study/headroom/confirmation.h"

#include "base/compiler.h"
#include "study/headroom/crossing.h"
#include "study/headroom/limit.h"
#include "study/planning.h"

enum {
    MAX_SIMULATIONS = 12,
    BUDGET_SHARES = 10, /* a simulation may take simulation.max_packets over this */
    MAX_LENGTHENING = 16,
    STRIDE_GROWTH = 3
};
#define FIRST_PACKETS 1e6 /* at a precision of 1% */
#define MAX_STRIDE 0.7    /* in the logarithm of the scale */

typedef struct {
    Trials *trials;
    bool smooth;
    double precision, max_packets;
    double stride; /* of the next step that has no crossing to aim for */
    Step high;     /* the lowest known to fail */
    double low;    /* the highest scale below it that is known to pass, or 0 */
} Confirmation;

static bool is_refuted(const Step *step) {
    return step->verdict == VERDICT_MISSED ||
           (step->cause != CAUSE_NONE && step->cause != CAUSE_OBJECTIVE);
}

/* Met, or undecided only for values that the simulation is too short to measure. */
static bool passes(const Headroom *headroom, const Step *step) {
    for (size_t i = 0; i < headroom->objective_count && step->verdict != VERDICT_MET; i++)
        if (headroom->objectives[i].kind != OBJECTIVE_RATIO &&
            step->readings[i].value + step->readings[i].half_width > headroom->objectives[i].wanted)
            return false;
    return step->cause == CAUSE_NONE || (step->verdict == VERDICT_MET && !is_refuted(step));
}

/* The highest scale that passes, or failing that the lowest that is not refuted; SIZE_MAX if all
 * are. */
static size_t best_step(const Confirmation *search) {
    const Headroom *headroom = search->trials->headroom;
    size_t best = SIZE_MAX;
    double best_rank = -INFINITY;
    for (size_t i = 0; i < headroom->steps.count; i++) {
        const Step *step = &headroom->steps.at[i];
        const double rank = passes(headroom, step) ? step->scale : -step->scale;
        if (step->basis == BY_SIMULATION && !is_refuted(step) &&
            step->scale <= search->high.scale && rank >= best_rank &&
            (step->scale < search->high.scale || !is_refuted(&search->high))) {
            best_rank = rank;
            best = i;
        }
    }
    return best;
}

static void record(Confirmation *search, const Step *step) {
    const Headroom *headroom = search->trials->headroom;
    const bool passed = passes(headroom, step);
    if ((search->smooth ? is_refuted(step) : !passed) && step->scale <= search->high.scale)
        search->high = *step;
    if (passed)
        search->low = max(search->low, step->scale);
    if (search->low >= search->high.scale)
        search->low = 0;
}

static double take_stride(Confirmation *search) {
    const double stride = min(search->stride, MAX_STRIDE);
    search->stride *= STRIDE_GROWTH;
    return exp(stride);
}

/* Returns whether the bracket is narrow enough; if not, sets the next scale. */
static bool bisect(Confirmation *search, double *scale) {
    const double low = search->low, high = search->high.scale;
    if (high <= low * (1 + 1.1 * search->precision))
        return true;
    if (low == 0)
        *scale = high / take_stride(search);
    else
        *scale = min(sqrt(low * high), low * take_stride(search));
    return false;
}

/* How many times as long a simulation must be to settle the matter; 1 if this one will do. */
static double lengthening(const Confirmation *search, const Step *step, Crossing crossing) {
    if ((double)step->simulation.packets >= search->max_packets)
        return 1;
    if (step->verdict == VERDICT_UNDECIDED && passes(search->trials->headroom, step))
        return MAX_LENGTHENING;
    const double excess = crossing.error / (search->precision / 3);
    const bool matters = crossing.scale * exp(-crossing.error) < search->high.scale;
    return matters && excess > 1 ? clamp(1.3 * excess * excess, 2, MAX_LENGTHENING) : 1;
}

/* Returns whether the step is the answer; if not, sets the next one's scale and length. */
static bool follow_crossing(Confirmation *search, const Step *step, double *scale,
                            double *packets) {
    const Headroom *headroom = search->trials->headroom;
    const Crossing crossing = first_crossing(headroom, step, search->precision);
    if (is_refuted(step) && (step->cause != CAUSE_OBJECTIVE || !(crossing.aim > 0))) {
        if (bisect(search, scale))
            *scale = search->low;
        return false;
    }
    const double high = search->high.scale, aim = min(crossing.aim, high),
                 longer = lengthening(search, step, crossing), shortfall = log(aim / step->scale);
    const bool unconfirmable = step->cause == CAUSE_NONE && !is_refuted(step) &&
                               (double)step->simulation.packets >= search->max_packets &&
                               shortfall > -crossing.margin / 4;
    const bool near = shortfall <= max(search->precision / 3, crossing.margin / 2);
    if (near && longer == 1 && (passes(headroom, step) || unconfirmable))
        return true;
    /* Far from the limit, a short simulation shows the way as well as a long one. */
    if (fabs(shortfall) < max(0.05, 2 * crossing.error) && longer > 1) {
        *packets = min(ceil(*packets * longer), search->max_packets);
        const double margin = max(crossing.margin / sqrt(longer), search->precision / 4);
        *scale = crossing.scale * exp(-margin);
    } else {
        *scale = crossing.aim;
    }
    if (*scale >= high)
        *scale = near && step->scale < high
                     ? step->scale
                     : sqrt(high * (step->scale < high ? step->scale : 0.9 * high));
    *scale = clamp(*scale, step->scale * exp(-MAX_STRIDE), step->scale * exp(MAX_STRIDE));
    if (*scale < search->low * (1 - 2 * search->precision - crossing.margin))
        *scale = sqrt(search->low * min(step->scale, high));
    return false;
}

static bool counts_a_ratio(const Headroom *headroom) {
    for (size_t i = 0; i < headroom->objective_count; i++)
        if (headroom->objectives[i].kind == OBJECTIVE_RATIO && !headroom->left_out[i])
            return true;
    return false;
}

/* Also sets the simulations' length, which is fixed where the search chooses it, so that the
 * packets go to the objective that binds and not to the precision of every class's mean. */
static Confirmation begin(Trials *trials, const ScaleBracket *model) {
    SimulationSettings *settings = &trials->scenario->settings.simulation;
    Confirmation search = {
        .trials = trials,
        .smooth = !plans_for_targets(trials->scenario) && !counts_a_ratio(trials->headroom),
        .precision = settings->precision,
        .max_packets = settings->packets ? (double)settings->packets
                                         : ceil((double)settings->max_packets / BUDGET_SHARES),
        .stride = settings->precision,
        .high = model->high};
    if (model->high.cause == CAUSE_OBJECTIVE)
        search.high =
            (Step){.scale = trials->ceiling, .cause = trials->ceiling_cause, .tightest = NONE};
    if (settings->packets)
        return search;
    if (search.smooth) {
        const double first = FIRST_PACKETS * min(pow(0.01 / search.precision, 2), 1);
        settings->packets = (uint64_t)min(round(max(first, 1e5)), search.max_packets);
        if (settings->controls == SWITCH_AUTO && has_poisson_traffic(trials->scenario))
            settings->controls = SWITCH_YES;
    } else {
        settings->max_packets = (uint64_t)search.max_packets;
    }
    return search;
}

Status confirm_by_simulation(Trials *trials, const ScaleBracket *model, Context *cx) {
    Headroom *headroom = trials->headroom;
    SimulationSettings *settings = &trials->scenario->settings.simulation;
    const SimulationSettings given = *settings;
    Confirmation search = begin(trials, model);
    /* A queue any nearer to its capacity would not settle. */
    double scale = model->low.scale * min((1 - search.precision / 4) / model->low.utilization, 1);
    double packets = (double)settings->packets;
    bool settled = false;
    Step step = {0};
    for (int i = 0; i < MAX_SIMULATIONS && !settled; i++) {
        settings->packets = (uint64_t)packets;
        TRY(try_scale(trials, BY_SIMULATION, scale, &step, cx));
        if (interrupted(cx)) {
            headroom->steps.count--;
            break;
        }
        record(&search, &step);
        settled = search.smooth ? follow_crossing(&search, &step, &scale, &packets)
                                : bisect(&search, &scale);
        if ((settled && search.smooth) || best_step(&search) == headroom->steps.count - 1)
            keep_latest(trials);
    }
    const size_t answer = settled && search.smooth ? trials->kept : best_step(&search);
    if (interrupted(cx) && (answer == SIZE_MAX || answer != trials->kept)) {
        note(cx, "the search was interrupted before a simulation bore out any scale");
        *settings = given;
        return accept_model(trials, model, cx);
    }
    if (answer == SIZE_MAX)
        return FAIL(cx, ERR_INFEASIBLE,
                    "the model meets the objectives up to scale %.6g, but no simulation did; at "
                    "scale %.6g, %s",
                    model->low.scale, step.scale, describe_failure(trials, &step));
    if (!settled)
        note(cx, "the search %s before the scale had the precision of %g%%",
             interrupted(cx) ? "was interrupted" : "ran out of simulations",
             100 * search.precision);
    TRY(adopt_step(trials, answer, cx));
    Limit limit = limit_from_failure(trials, model, &search.high);
    if (search.smooth)
        refine_limit(trials, model, &search.high, search.precision, &limit);
    return set_limit(trials, limit, cx);
}

Status accept_model(Trials *trials, const ScaleBracket *model, Context *cx) {
    Headroom *headroom = trials->headroom;
    Confirmation search = {.stride = trials->scenario->settings.simulation.precision,
                           .high = model->high};
    Step step;
    TRY(try_scale(trials, BY_PLAN, model->low.scale, &step, cx));
    /* A plan for targets is refined by simulation, which may refuse what the model allowed. */
    for (int i = 1; i < MAX_SIMULATIONS && step.cause == CAUSE_PLANNING; i++) {
        search.high = step;
        TRY(try_scale(trials, BY_PLAN, step.scale / take_stride(&search), &step, cx));
    }
    if (step.cause == CAUSE_PLANNING)
        return FAIL(cx, ERR_INFEASIBLE, "at scale %.6g, %s", step.scale, step.refusal);
    keep_latest(trials);
    TRY(adopt_step(trials, headroom->steps.count - 1, cx));
    return set_limit(trials, limit_from_failure(trials, model, &search.high), cx);
}
