#include "study/headroom/trials.h"

#include "optimize/lp/concurrent_flow.h"
#include "optimize/optimize.h"
#include "study/headroom/readings.h"
#include "study/planning.h"

#include <stdio.h>
#include <stdlib.h>

static void hold_note(Observer *self, const char *text) {
    Trials *trials = (Trials *)self;
    const char *copy = arena_string(&trials->headroom->arena, text);
    PUSH(&trials->headroom->arena, trials->current.notes, copy);
}

/* The model's steps are many and short, so they share one bar. */
static void relay_progress(Observer *self, const char *task, double done) {
    Trials *trials = (Trials *)self;
    if (trials->current.basis == BY_MODEL) {
        progress(trials->outer, "searching on the model", trials->done);
        return;
    }
    if (!trials->task || !starts_with(trials->task, task))
        trials->task =
            arena_format(&trials->headroom->arena, "%s at scale %.4g", task, trials->current.scale);
    progress(trials->outer, trials->task, done);
}

Status trials_init(Trials *trials, Scenario *scenario, bool by_load, Headroom *headroom,
                   Context *cx) {
    Arena *arena = &headroom->arena;
    *trials = (Trials){.observer = cx->observer ? *cx->observer : (Observer){0},
                       .outer = cx,
                       .headroom = headroom,
                       .scenario = scenario,
                       .demand_rates = NEW(arena, double, demand_count(scenario)),
                       .path_rates = NEW(arena, double, scenario->candidates.count),
                       .latest = NEW(arena, Outcome, 1),
                       .kept = SIZE_MAX};
    trials->observer.note = hold_note;
    trials->observer.progress = relay_progress;
    headroom->outcome = NEW(arena, Outcome, 1);
    TRY(arena_check(arena, cx));
    for (size_t d = 0; d < demand_count(scenario); d++)
        trials->demand_rates[d] = demand_at(scenario, d)->rate;
    for (size_t p = 0; p < scenario->candidates.count; p++)
        trials->path_rates[p] = scenario->candidates.at[p].rate;

    ConcurrentFlow concurrent;
    TRY(max_concurrent_flow(scenario, &concurrent, cx));
    const double cap = scenario->settings.routing.max_utilization;
    double full = concurrent.scale;
    if (scenario->candidates_are_plan)
        TRY(scale_of_full_load(scenario, &full, cx));
    trials->unit = by_load ? full : 1;
    trials->ceiling = concurrent.scale * fmin(cap, 1);
    trials->ceiling_cause = cap < 1 ? CAUSE_MAX_UTILIZATION : CAUSE_CAPACITY;
    trials->binding = arena_string(arena, concurrent.binding);
    headroom->today = isnan(scenario->wanted_load) ? scenario->settings.traffic.scale
                                                   : scenario->wanted_load * full;
    scenario->wanted_load = NAN;
    return arena_check(arena, cx);
}

static void clear_outcome(Outcome *outcome) {
    outcome_free(outcome);
    *outcome = (Outcome){0};
}

void trials_free(Trials *trials) {
    if (trials->latest)
        clear_outcome(trials->latest);
}

/* From the rates as read, so that a run with the step's setting has the same ones to the bit. */
static void apply_step(const Trials *trials, const Step *step) {
    Scenario *scenario = trials->scenario;
    for (size_t d = 0; d < demand_count(scenario); d++)
        scenario->traffic.demands.at[d].rate = trials->demand_rates[d];
    for (size_t p = 0; p < scenario->candidates.count; p++)
        scenario->candidates.at[p].rate = trials->path_rates[p];
    scenario->scale = 1;
    scenario_rescale(scenario, step->scale);
    scenario->settings.simulation = step->simulation;
}

static Status plan_on_model(const Trials *trials, Outcome *outcome, Context *cx) {
    const Headroom *headroom = trials->headroom;
    outcome->scenario = trials->scenario;
    TRY(optimize(trials->scenario, &outcome->plan, cx));
    if (headroom->objective_count == 0)
        return OK;
    TRY(predict(trials->scenario, &outcome->plan, &outcome->prediction, cx));
    bool tails = false, per_pair = false;
    for (size_t i = 0; i < headroom->objective_count; i++) {
        const Objective objective = headroom->objectives[i];
        tails |= objective.kind == OBJECTIVE_TAIL;
        per_pair |= objective.kind == OBJECTIVE_TAIL && objective.scope == SCOPE_PAIR;
    }
    return tails ? predict_class_tails(trials->scenario, &outcome->plan, per_pair,
                                       &outcome->prediction, cx)
                 : OK;
}

/* Fills trials->latest for trials->current. */
static Status run_current(Trials *trials, Context *cx) {
    const Basis basis = trials->current.basis;
    apply_step(trials, &trials->current);
    clear_outcome(trials->latest);
    trials->task = NULL;
    Context inner = {.observer = &trials->observer, .threads = cx->threads};
    const Status status = basis == BY_MODEL ? plan_on_model(trials, trials->latest, &inner)
                                            : run_scenario(trials->scenario, basis == BY_SIMULATION,
                                                           trials->latest, &inner);
    return status == OK ? OK : FAIL(cx, status, "%s", inner.message);
}

static double six_digits(double value) {
    char text[32];
    snprintf(text, sizeof text, "%.6g", value);
    return strtod(text, NULL);
}

Status try_scale(Trials *trials, Basis basis, double scale, Step *step, Context *cx) {
    Headroom *headroom = trials->headroom;
    const double setting = six_digits(scale / trials->unit);
    Step *current = &trials->current;
    *current = (Step){.basis = basis,
                      .setting = setting,
                      .scale = setting * trials->unit,
                      .simulation = trials->scenario->settings.simulation,
                      .utilization = NAN,
                      .refusal = "",
                      .caveat = "",
                      .readings = NEW(&headroom->arena, Reading, headroom->objective_count),
                      .tightest = NONE};
    TRY(arena_check(&headroom->arena, cx));
    for (size_t i = 0; i < headroom->objective_count; i++)
        current->readings[i] = (Reading){NAN, 0, NONE};
    if (basis == BY_MODEL) {
        trials->done = (double)headroom->steps.count / ((double)headroom->steps.count + 4);
        relay_progress(&trials->observer, "", 0);
    }
    const Status status = run_current(trials, cx);
    if (status == ERR_INFEASIBLE) {
        current->cause = CAUSE_PLANNING;
        current->refusal = arena_string(&headroom->arena, cx->message);
    } else {
        TRY(status);
        read_outcome(headroom, trials->latest, current);
        if (current->tightest != NONE)
            current->caveat =
                arena_string(&headroom->arena,
                             value_caveat(trials->latest, headroom->objectives[current->tightest]));
    }
    *step = *current;
    PUSH(&headroom->arena, headroom->steps, *step);
    return arena_check(&headroom->arena, cx);
}

static void keep(Trials *trials, size_t index) {
    Outcome *earlier = trials->headroom->outcome;
    trials->headroom->outcome = trials->latest;
    trials->latest = earlier;
    trials->kept = index;
    clear_outcome(earlier);
}

void keep_latest(Trials *trials) {
    keep(trials, trials->headroom->steps.count - 1);
}

Status adopt_step(Trials *trials, size_t index, Context *cx) {
    const Step *step = &trials->headroom->steps.at[index];
    if (trials->kept != index) {
        trials->current = *step;
        trials->current.notes = (Strings){0};
        TRY(run_current(trials, cx));
        keep(trials, index);
    }
    apply_step(trials, step);
    trials->headroom->answer = index;
    for (size_t i = 0; i < step->notes.count; i++)
        note(cx, "%s", step->notes.at[i]);
    return OK;
}

const char *describe_failure(const Trials *trials, const Step *step) {
    Arena *arena = &trials->headroom->arena;
    if (step->cause == CAUSE_PLANNING)
        return step->refusal;
    if (step->cause == CAUSE_ADMISSION)
        return "routing.admission refuses traffic";
    if (step->cause == CAUSE_CAPACITY || step->tightest == NONE)
        return "a link is offered more than its capacity";
    const Objective objective = trials->headroom->objectives[step->tightest];
    const Reading reading = step->readings[step->tightest];
    return arena_format(arena, "%s is %s: %s %s",
                        describe_objective(trials->scenario, objective, reading.demand, arena),
                        step->cause == CAUSE_NONE ? "not shown to be met" : "missed",
                        step->basis == BY_SIMULATION ? "the simulation gives" : "the model gives",
                        objective_value_text(objective.kind, reading.value).text);
}
