#include "study/failures/recovery.h"

#include "optimize/cap/capped.h"
#include "optimize/optimize.h"
#include "optimize/rebalance.h"
#include "optimize/weights/levels.h"
#include "predict/scope.h"
#include "sim/simulate.h"
#include "study/purpose.h"

/* A failure does not ask for the cap, so a method that only checks it is not held to it. */
static Status run_own_method(const Scenario *scenario, Plan *plan, Context *cx) {
    const Status status = optimize(scenario, plan, cx);
    if (status != ERR_INFEASIBLE || isnan(scenario->settings.routing.max_utilization))
        return status;
    Scenario uncapped = *scenario;
    uncapped.settings.routing.max_utilization = NAN;
    plan_free(plan);
    return optimize(&uncapped, plan, cx);
}

Status recover(const Outcome *intact, const FailureCase *failure, RecoveryKind kind,
               Recovered *recovered, Context *cx) {
    const Scenario *scenario = &recovered->degraded.scenario;
    Plan *plan = &recovered->outcome.plan;
    *recovered = (Recovered){.outcome.scenario = scenario};
    TRY(apply_failure(&recovered->degraded, intact->scenario, &intact->plan, failure, kind, cx));
    if (demand_count(scenario) > 0 && !scenario->settings.routing.method->least_cost) {
        const Status status = run_own_method(scenario, plan, cx);
        if (status != ERR_INFEASIBLE)
            return status;
        recovered->refused = true;
        plan_free(plan);
    }
    TRY(plan_start(plan, scenario, cx));
    if (demand_count(scenario) == 0)
        return OK;
    TRY(rebalance_traffic(scenario, &recovered->degraded.survivors, plan, cx));
    return scenario->settings.weights.method->set(scenario, plan, cx);
}

static Status simulate_recovery(Outcome *outcome, bool with_tails, Context *cx) {
    SimOptions options = {.settings = outcome->scenario->settings.simulation,
                          .purpose = PURPOSE_RESULT,
                          .feeds = &outcome->prediction.feeds,
                          .tails = with_tails ? TAILS_OF_PAIRS : TAILS_NONE};
    options.settings.trace = 0;
    outcome->simulated = true;
    return simulate(outcome->scenario, &outcome->plan, &options, &outcome->measurement, cx);
}

static Status predict_and_judge(Outcome *outcome, bool with_simulation, Context *cx) {
    const Scenario *scenario = outcome->scenario;
    Targets targets;
    list_targets(scenario, &targets);
    TRY(predict_for_targets(scenario, &targets, &outcome->plan, &outcome->prediction, cx));
    withhold_predictions(scenario, &outcome->prediction);
    if (with_simulation)
        TRY(simulate_recovery(outcome, outcome->prediction.class_tails, cx));
    return judge_objectives(scenario, &outcome->plan, &outcome->prediction,
                            with_simulation ? &outcome->measurement : NULL, &outcome->verdicts,
                            &outcome->arena, cx);
}

static Verdict verdict_of(const Outcome *outcome, const Judgement *judgement) {
    const Objective objective = judgement->objective;
    if (outcome->simulated || !(outcome->plan.class_rate[objective.cls] > 0))
        return judgement->verdict;
    if (outcome->prediction.withheld)
        return VERDICT_UNDECIDED;
    return objective_excess(objective, judgement->predicted) <= 0 ? VERDICT_MET : VERDICT_MISSED;
}

static void add_results(const Outcome *outcome, Recovery *recovery) {
    const Measurement *measured = &outcome->measurement;
    recovery->forecast = outcome->prediction.overall;
    recovery->measured = outcome->simulated ? measured->overall : NO_ESTIMATE;
    recovery->unconverged = outcome->simulated && measured->status >= SIM_NOT_CONVERGED;
    for (size_t c = 0; c < class_count(outcome->scenario); c++) {
        ClassRecovery *own = &recovery->classes[c];
        own->forecast = outcome->prediction.classes[c];
        own->tail = outcome->prediction.class_tails ? outcome->prediction.class_tails[c] : NAN;
        own->measured = outcome->simulated ? measured->classes[c].estimate : NO_ESTIMATE;
    }
    for (size_t i = 0; i < outcome->verdicts.list.count; i++) {
        const Verdict verdict = verdict_of(outcome, &outcome->verdicts.list.at[i]);
        Verdict *of_class = &recovery->classes[outcome->verdicts.list.at[i].objective.cls].verdict;
        *of_class = verdict > *of_class ? verdict : *of_class;
    }
}

static void add_flows(const Outcome *intact, const Recovered *recovered, Recovery *recovery) {
    const DegradedScenario *degraded = &recovered->degraded;
    const Scenario *scenario = &degraded->scenario;
    const Plan *plan = &recovered->outcome.plan;
    for (size_t e = 0; e < link_count(intact->scenario); e++)
        recovery->flow[e] = NAN;
    for (size_t e = 0; e < link_count(scenario); e++)
        recovery->flow[degraded->intact_link[e]] = plan->flow[e];
    for (size_t c = 0; c < class_count(scenario); c++)
        recovery->classes[c] = (ClassRecovery){
            plan->class_rate[c], degraded->cut_off[c], degraded->at_nodes[c], NO_FORECAST, NAN,
            NO_ESTIMATE,         VERDICT_NONE};
    for (size_t c = 0; c < class_count(scenario); c++) {
        ClassRecovery *own = &recovery->classes[c];
        const double before = intact->plan.class_rate[c],
                     refused = before - own->cut_off - own->at_nodes - own->rate;
        own->cut_off += refused > 1e-6 * before ? refused : 0; /* by admission control */
    }
}

Status assess_recovery(const Outcome *intact, Recovered *recovered, bool with_simulation,
                       Recovery *recovery, Context *cx) {
    const Scenario *scenario = &recovered->degraded.scenario;
    const double utilization = plan_max_utilization(&recovered->outcome.plan, scenario);
    *recovery = (Recovery){
        true,
        utilization<1, utilization, 0, NO_FORECAST, NO_ESTIMATE, .above_cap = utilization> scenario
                ->settings.routing.max_utilization *
            (1 + 2 * CAP_RESOLUTION),
        .refused = recovered->refused, .classes = recovery->classes, .flow = recovery->flow};
    add_flows(intact, recovered, recovery);
    if (demand_count(scenario) > 0) {
        TRY(predict_and_judge(&recovered->outcome, with_simulation, cx));
        add_results(&recovered->outcome, recovery);
    }
    for (size_t i = 0; i < intact->verdicts.list.count; i++) {
        ClassRecovery *own = &recovery->classes[intact->verdicts.list.at[i].objective.cls];
        own->verdict = own->cut_off > 1e-9 * own->rate ? VERDICT_MISSED : own->verdict;
        recovery->verdict = own->verdict > recovery->verdict ? own->verdict : recovery->verdict;
    }
    for (size_t c = 0; c < class_count(scenario); c++)
        recovery->cut_off += recovery->classes[c].cut_off;
    return OK;
}

void recovered_free(Recovered *recovered) {
    outcome_free(&recovered->outcome);
    degraded_free(&recovered->degraded);
}
