#include "study/verdicts.h"

const char *const VERDICT_NAMES[VERDICT_COUNT] = {"", "met", "undecided", "missed"};

/* The two means move together, so taking them as independent errs on the wide side. */
static Interval measured_pair_ratio(const Scenario *scenario, const Measurement *measurement,
                                    uint32_t demand) {
    const uint32_t reference = reference_demand(scenario, demand);
    if (reference == NONE)
        return (Interval){NAN, NAN};
    const DelayMeasure measure = scenario->settings.delay.measure;
    const Interval own = measured_mean(&measurement->pairs[demand], measure),
                   first = measured_mean(&measurement->pairs[reference], measure);
    const double ratio = own.value / first.value;
    return (Interval){ratio, hypot(own.half_width, ratio * first.half_width) / first.value};
}

Interval measured_value(const Scenario *scenario, const Measurement *measurement,
                        Objective objective, uint32_t demand) {
    const ClassMeasurement *of_class = &measurement->classes[objective.cls];
    const Estimate *estimate = demand == NONE ? &of_class->estimate : &measurement->pairs[demand];
    switch (objective.kind) {
    case OBJECTIVE_MEAN:
        return measured_mean(estimate, scenario->settings.delay.measure);
    case OBJECTIVE_RATIO:
        return demand == NONE ? (Interval){of_class->ratio, of_class->ratio_ci}
                              : measured_pair_ratio(scenario, measurement, demand);
    case OBJECTIVE_TAIL:
        return (Interval){estimate->tail, estimate->tail_ci};
    default:
        return (Interval){estimate->loss, estimate->loss_ci};
    }
}

Verdict judge(Objective objective, Interval value) {
    const double excess = objective_excess(objective, value.value),
                 margin = value.half_width / objective.wanted;
    if (excess - margin > 0)
        return VERDICT_MISSED;
    const bool met = objective.kind == OBJECTIVE_RATIO ? excess <= 0 && margin <= RATIO_TOLERANCE
                                                       : excess + margin <= 0;
    return met ? VERDICT_MET : VERDICT_UNDECIDED;
}

static bool has_overshaped(const Evidence *evidence, uint32_t cls, uint32_t demand) {
    const bool *overshaped = evidence->measurement->overshaped;
    if (!overshaped || demand != NONE)
        return overshaped && overshaped[demand];
    for (size_t d = 0; d < demand_count(evidence->scenario); d++)
        if (overshaped[d] && demand_at(evidence->scenario, d)->cls == cls)
            return true;
    return false;
}

/* There may be no delay to measure: because every packet is lost, or because it grows for ever. */
static bool delay_is_unbounded(const Evidence *evidence, Objective objective, uint32_t demand) {
    const Measurement *m = evidence->measurement;
    const Estimate *estimate =
        demand == NONE ? &m->classes[objective.cls].estimate : &m->pairs[demand];
    /* A tail over a class can be finite though a few of its packets wait for ever. */
    if ((demand != NONE || objective.kind != OBJECTIVE_TAIL) &&
        has_overshaped(evidence, objective.cls, demand))
        return true;
    objective.kind = OBJECTIVE_MEAN;
    return (estimate->delivered == 0 && estimate->loss - estimate->loss_ci > 0.5) ||
           (m->status == SIM_UNSTABLE &&
            isinf(predicted_value(evidence->scenario, evidence->prediction, objective, demand)));
}

/* Of a demand's listed paths; 0 if it has others. */
static double shortest_propagation(const Evidence *evidence, uint32_t demand) {
    const Paths *paths = &evidence->plan->paths;
    size_t first = 0;
    for (size_t end = paths->count; first < end;) {
        const size_t middle = (first + end) / 2;
        if (paths->at[middle].demand < demand)
            first = middle + 1;
        else
            end = middle;
    }
    double least = demand_table(evidence->plan, demand) ? 0 : INFINITY;
    for (const Path *path = paths->at + first;
         path < paths->at + paths->count && path->demand == demand; path++)
        if (path->rate > 0)
            least = fmin(least,
                         path_forecast(evidence->scenario, evidence->prediction, path).propagation);
    return least;
}

/* Then no packets are needed to know that the pair misses it. */
static bool below_propagation(const Evidence *evidence, Objective objective, uint32_t demand) {
    return demand != NONE && evidence->scenario->settings.delay.measure == MEASURE_TOTAL &&
           (objective.kind == OBJECTIVE_MEAN || objective.kind == OBJECTIVE_TAIL) &&
           objective.wanted < shortest_propagation(evidence, demand);
}

/* Sets the judgement's values to those of one pair, or of the class, and returns their verdict. */
static Verdict judge_one(const Evidence *evidence, uint32_t demand, Judgement *judgement) {
    const Objective objective = judgement->objective;
    judgement->predicted =
        predicted_value(evidence->scenario, evidence->prediction, objective, demand);
    judgement->measured = (Interval){NAN, NAN};
    if (!evidence->measurement)
        return VERDICT_NONE;
    judgement->measured =
        measured_value(evidence->scenario, evidence->measurement, objective, demand);
    if (objective.kind != OBJECTIVE_LOSS && delay_is_unbounded(evidence, objective, demand))
        return VERDICT_MISSED;
    const Verdict verdict = judge(objective, judgement->measured);
    if (verdict == VERDICT_MET && evidence->measurement->may_be_low)
        return VERDICT_UNDECIDED;
    return verdict == VERDICT_UNDECIDED && below_propagation(evidence, objective, demand)
               ? VERDICT_MISSED
               : verdict;
}

/* A value without an interval rests on too few packets to call its pair the worst, unless the
 * prediction does. */
double judgement_excess(const Judgement *judgement) {
    const bool measured = !isnan(judgement->measured.half_width);
    return objective_excess(judgement->objective,
                            measured ? judgement->measured.value : judgement->predicted);
}

Judgement judge_pair(const Evidence *evidence, Objective objective, uint32_t demand) {
    Judgement pair = {objective, VERDICT_NONE, {NAN, NAN}, NAN, .worst_demand = NONE};
    if (demand_at(evidence->scenario, demand)->cls != objective.cls ||
        !(evidence->plan->admitted[demand] > 0) ||
        (objective.kind == OBJECTIVE_RATIO && reference_demand(evidence->scenario, demand) == NONE))
        return pair;
    pair.worst_demand = demand;
    pair.verdict = judge_one(evidence, demand, &pair);
    return pair;
}

static Verdict worse(Verdict a, Verdict b) {
    return a > b ? a : b;
}

static void judge_pairs(const Evidence *evidence, Judgement *judgement, Verdict *of_pairs) {
    const Objective objective = judgement->objective;
    double worst = -INFINITY;
    bool worst_is_missed = false;
    for (uint32_t d = 0; d < demand_count(evidence->scenario); d++) {
        const Judgement pair = judge_pair(evidence, objective, d);
        if (pair.worst_demand == NONE)
            continue;
        const Verdict verdict = pair.verdict;
        const bool missed = verdict == VERDICT_MISSED;
        if (missed == worst_is_missed ? judgement_excess(&pair) > worst : missed) {
            worst = judgement_excess(&pair);
            worst_is_missed = missed;
            judgement->worst_demand = d;
        }
        if (objective.scope != SCOPE_PAIR)
            continue;
        judgement->pairs[verdict]++;
        judgement->verdict = worse(judgement->verdict, verdict);
        of_pairs[d] = worse(of_pairs[d], verdict);
    }
}

Status judge_objectives(const Scenario *scenario, const Plan *plan, const Prediction *prediction,
                        const Measurement *measurement, Verdicts *verdicts, Arena *arena,
                        Context *cx) {
    *verdicts = (Verdicts){.classes = NEW(arena, Verdict, class_count(scenario)),
                           .pairs = NEW(arena, Verdict, demand_count(scenario))};
    TRY(arena_check(arena, cx));
    const Evidence evidence = {scenario, plan, prediction, measurement};
    Objective objectives[MAX_OBJECTIVES];
    const size_t count = list_objectives(scenario, objectives);
    for (const Objective *objective = objectives; objective < objectives + count; objective++) {
        Judgement judgement = {*objective, VERDICT_NONE, {NAN, NAN}, NAN, .worst_demand = NONE};
        judge_pairs(&evidence, &judgement, verdicts->pairs);
        if (objective->scope == SCOPE_CLASS && plan->class_rate[objective->cls] > 0)
            judgement.verdict = judge_one(&evidence, NONE, &judgement);
        else if (judgement.worst_demand != NONE)
            judge_one(&evidence, judgement.worst_demand, &judgement);
        verdicts->classes[objective->cls] =
            worse(verdicts->classes[objective->cls], judgement.verdict);
        PUSH(arena, verdicts->list, judgement);
    }
    return arena_check(arena, cx);
}
