#include "optimize/classes/search.h"

#include "base/compiler.h"
#include "model/methods.h"
#include "optimize/cap/feasible.h"

#include <math.h>
#include <string.h>

enum {
    MAX_MULTIPLIER_STEPS = 60,
    ROUNDS_PER_MULTIPLIER = 4,
    PERTURBED_ROUNDS = 3,
    MAX_APPROACHES = 5
};
#define ROUGH_GAP 1e-4
#define LARGE_VIOLATION 0.01 /* relative */
#define LOW_PENALTY 10       /* initial penalty weights */
#define HIGH_PENALTY 1e3
#define MAX_PENALTY_WEIGHT 1e6

Status search_init(Search *search, const Scenario *scenario, LinkRule rule, const Goal *goal,
                   Plan *plan, Context *cx) {
    /* Effort falls with size and with the cost of a descent, so the time taken stays moderate. */
    const double size = (double)(demand_count(scenario) * class_count(scenario)) *
                        (goal->penalty_weight > 0 ? 20 : 1) * (rule == REAL_SCHEDULER ? 50 : 1);
    const uint64_t asked = scenario->settings.routing.starts;
    *search = (Search){
        .plan = plan,
        .starts =
            asked ? asked : (uint64_t)clamp((rule == SQRT_PARTITION ? 6e4 : 1e4) / size, 3, 200),
        .rounds = 30,
        .feasibility_tolerance = 1e-6,
        .best_objective = INFINITY,
        .best_violation = INFINITY};
    TRY(descent_init(&search->descent, scenario, rule, goal, plan, cx));
    search->best_multiplier = NEW(&search->descent.routing.arena, double, link_count(scenario));
    search->best_weight = NEW(&search->descent.routing.arena, double, queue_count(scenario));
    return routing_check(&search->descent.routing, cx);
}

void search_free(Search *search) {
    descent_free(&search->descent);
}

static Status descend_for(Search *search, uint64_t rounds, double gap, Context *cx) {
    Stopping stopping = {.tolerance = gap, .limit = rounds, .patience = 5};
    TRY(descend(&search->descent, &stopping, cx));
    if (search->adjust)
        search->adjust(search);
    return OK;
}

static double cap_excess(const Descent *descent) {
    return descent->caps.at ? routing_utilization(&descent->routing) / descent->caps.cap - 1 : 0;
}

/* Saves the present routing if it violates the constraints less than the best, or as little and has
 * a lower objective. */
static void keep_if_best(Search *search) {
    Descent *descent = &search->descent;
    Routing *routing = &descent->routing;
    const double objective = descent_objective(descent);
    const double violation =
        max(goal_violation(&descent->goal, descent->delay), search->feasibility_tolerance);
    if (!(violation < search->best_violation ||
          (violation == search->best_violation && objective < search->best_objective)))
        return;
    search->best_objective = objective;
    search->best_violation = violation;
    for (size_t e = 0; descent->caps.at && e < link_count(routing->scenario); e++)
        search->best_multiplier[e] = descent->caps.at[e].multiplier;
    routing_save(routing, &search->best, &routing->arena);
    memcpy(search->best_weight, descent->model.weight,
           queue_count(routing->scenario) * sizeof(double));
}

/* The method of multipliers. The penalty weight rises only when it must, since a high one slows the
 * descent; but a low one can lose the progress of a start that nearly meets the constraints. */
static Status meet_constraints(Search *search, double penalty_weight, Context *cx) {
    Descent *descent = &search->descent;
    Goal *goal = &descent->goal;
    if (goal->unit == 0)
        goal->unit = goal_objective(goal, descent->delay);
    double violation = INFINITY;
    goal->penalty_weight = penalty_weight;
    for (int step = 0; step < MAX_MULTIPLIER_STEPS && goal->penalty_weight < MAX_PENALTY_WEIGHT;
         step++) {
        const double objective = descent_objective(descent), before = violation;
        TRY(descend_for(search, ROUNDS_PER_MULTIPLIER, 1e-9, cx));
        violation = goal_violation(goal, descent->delay);
        const bool settled =
            fabs(descent_objective(descent) / objective - 1) < 10 * search->feasibility_tolerance &&
            cap_excess(descent) <= search->feasibility_tolerance / 10;
        if (violation <= search->feasibility_tolerance &&
            (settled || step > MAX_MULTIPLIER_STEPS / 2))
            break;
        if (violation > search->feasibility_tolerance && cap_excess(descent) <= CAP_TOLERANCE)
            keep_if_best(search); /* the last step need not be the nearest */
        goal_update_multipliers(goal, descent->delay);
        if (violation > max(0.7 * before, search->feasibility_tolerance))
            goal->penalty_weight *= 2;
    }
    /* Multipliers driven up by constraints that were missed would mislead the next start. */
    if (violation > LARGE_VIOLATION)
        goal_reset_multipliers(goal);
    return OK;
}

static Status local_search(Search *search, double penalty_weight, Context *cx) {
    Plan *plan = search->plan;
    search->descent.done = (double)plan->history.count / (double)search->starts;
    if (search->descent.goal.penalty_weight > 0)
        TRY(meet_constraints(search, penalty_weight, cx));
    for (int i = 0; search->descent.goal.penalty_weight == 0 && i < (search->adjust ? 3 : 1); i++)
        TRY(descend_for(search, search->rounds, ROUGH_GAP, cx));
    TRY(descent_meet_cap(&search->descent, cx));
    keep_if_best(search);
    plan_record(plan, plan->history.count, search->best_objective, NAN);
    return routing_check(&search->descent.routing, cx);
}

Status search_from(Search *search, const Paths *paths, Context *cx) {
    TRY(descent_load(&search->descent, paths, cx));
    return local_search(search, LOW_PENALTY, cx);
}

static Status restore_best(Search *search, Context *cx) {
    memcpy(search->descent.model.weight, search->best_weight,
           queue_count(search->descent.routing.scenario) * sizeof(double));
    link_caps_restart(&search->descent.caps, search->best_multiplier,
                      link_count(search->descent.routing.scenario));
    return descent_load(&search->descent, &search->best, cx);
}

/* Leaves a local minimum by descending for a few rounds with the delays of random queues scaled up
 * or down. */
static Status perturb(Search *search, Context *cx) {
    Descent *descent = &search->descent;
    const size_t queues = queue_count(descent->routing.scenario);
    const double share = 0.03 + 0.3 * pow(random_uniform(&descent->random), 2),
                 penalty_weight = descent->goal.penalty_weight;
    for (size_t q = 0; q < queues; q++)
        if (random_uniform(&descent->random) < share)
            descent->perturbation[q] = random_below(&descent->random, 2) ? 4 : 0.4;
    descent->goal.penalty_weight = 0;
    descent->caps.frozen = true;
    descent_refresh(descent);
    TRY(descend(descent, &(Stopping){.limit = PERTURBED_ROUNDS, .patience = PERTURBED_ROUNDS}, cx));
    for (size_t q = 0; q < queues; q++)
        descent->perturbation[q] = 1;
    descent->goal.penalty_weight = penalty_weight;
    descent->caps.frozen = false;
    descent_refresh(descent);
    return OK;
}

/* The penalty measures a ratio's error as a difference of delays, whose minimum is not the nearest
 * ratio when the target is far out of reach. Repeatedly asking for a ratio just beyond the best so
 * far finds the nearest (Dinkelbach's method). */
static Status approach_ratios(Search *search, Context *cx) {
    Descent *descent = &search->descent;
    const Goal asked = descent->goal;
    double before = INFINITY;
    for (int i = 0; i < MAX_APPROACHES && search->best_violation < before * (1 - 1e-6); i++) {
        before = search->best_violation;
        TRY(restore_best(search, cx));
        for (size_t c = 1; c < asked.count; c++) {
            const double reached = descent->delay[c] / descent->delay[0];
            if (!isnan(asked.ratio[c]))
                descent->goal.ratio[c] = clamp(asked.ratio[c], reached / 1.02, reached * 1.02);
        }
        goal_reset_multipliers(&descent->goal);
        descent->goal.penalty_weight = MAX_PENALTY_WEIGHT;
        TRY(descend_for(search, search->rounds, 1e-9, cx));
        descent->goal = asked;
        TRY(descent_meet_cap(descent, cx));
        keep_if_best(search);
    }
    return routing_check(&descent->routing, cx);
}

Status search_restarts(Search *search, Context *cx) {
    while (search->plan->history.count < search->starts) {
        /* While the constraints are missed, the best routing may be far from any feasible one, so
         * two starts in three use random paths. */
        const bool restart = search->best_violation > 100 * search->feasibility_tolerance &&
                             search->plan->history.count % 3 != 1;
        TRY(restore_best(search, cx));
        if (restart)
            TRY(descent_randomize(&search->descent, cx));
        else
            TRY(perturb(search, cx));
        TRY(local_search(search, restart ? HIGH_PENALTY : LOW_PENALTY, cx));
    }
    return search->best_violation > LARGE_VIOLATION && !search->adjust ? approach_ratios(search, cx)
                                                                       : OK;
}

/* A descent that stopped short may be above the cap, and once brought under it, worse than its
 * start. */
static Status finish_under_cap(Search *search, Context *cx) {
    Descent *descent = &search->descent;
    Plan *plan = search->plan;
    if (cap_excess(descent) <= CAP_TOLERANCE)
        return OK;
    TRY(descent_meet_cap(descent, cx));
    const bool worse = plan->status != PLAN_CONVERGED &&
                       descent_objective(descent) > search->best_objective * (1 + 1e-6);
    if (worse)
        TRY(restore_best(search, cx));
    plan_record(plan, plan->history.count, descent_objective(descent), worse ? NAN : plan->gap);
    return OK;
}

Status search_finish(Search *search, Context *cx) {
    Descent *descent = &search->descent;
    const Scenario *scenario = descent->routing.scenario;
    Plan *plan = search->plan;
    TRY(restore_best(search, cx));
    plan->local = true;
    plan->status = PLAN_DONE;
    if (descent->goal.penalty_weight == 0 && !search->adjust) {
        const size_t starts = plan->history.count;
        Stopping stopping = stopping_for(
            scenario, plan, (uint64_t)clamp(4e6 / (double)demand_count(scenario), 50, 1000), 30);
        TRY(descend(descent, &stopping, cx));
        TRY(finish_under_cap(search, cx));
        for (size_t i = starts; i < plan->history.count; i++)
            plan->iterations = plan->history.at[i].iteration = i;
    }
    return routing_store(&descent->routing, plan, wants_backups(scenario), cx);
}
