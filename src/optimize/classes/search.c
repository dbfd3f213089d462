#include "optimize/classes/search.h"

#include "base/compiler.h"
#include "optimize/methods/methods.h"

#include <math.h>
#include <string.h>

enum {
    MAX_MULTIPLIER_STEPS = 60,
    ROUNDS_PER_MULTIPLIER = 4,
    SHAKING_ROUNDS = 3,
    MAX_APPROACHES = 5
};
#define ROUGH_GAP 1e-4
#define FAR 0.01 /* a violation of the constraints */
#define SOFT 10  /* the stiffness of the penalty at first */
#define STIFF 1e3
#define MAX_STIFFNESS 1e6

Status search_init(Search *search, const Scenario *scenario, LinkRule rule, const Goal *goal,
                   Plan *plan, Context *cx) {
    /* Effort falls with size and with the cost of a descent, so the time taken stays moderate. */
    const double size = (double)(demand_count(scenario) * class_count(scenario)) *
                        (goal->stiffness > 0 ? 20 : 1) * (rule == REAL_SCHEDULER ? 50 : 1);
    const uint64_t asked = scenario->settings.routing.starts;
    *search = (Search){
        .plan = plan,
        .starts =
            asked ? asked : (uint64_t)clamp((rule == SQRT_PARTITION ? 6e4 : 1e4) / size, 3, 200),
        .rounds = 30,
        .allowance = 1e-6,
        .best_objective = INFINITY,
        .best_violation = INFINITY};
    TRY(descent_init(&search->descent, scenario, rule, goal, plan, cx));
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

/* The routes' links outlive the search, so the copy can point to them. */
static void keep_if_best(Search *search) {
    Descent *descent = &search->descent;
    Routing *routing = &descent->routing;
    const double objective = goal_objective(&descent->goal, descent->delay);
    const double violation = max(goal_violation(&descent->goal, descent->delay), search->allowance);
    if (!(violation < search->best_violation ||
          (violation == search->best_violation && objective < search->best_objective)))
        return;
    search->best_objective = objective;
    search->best_violation = violation;
    search->best.count = 0;
    for (uint32_t k = 0; k < routing->commodities.count; k++) {
        const Commodity *commodity = &routing->commodities.at[k];
        for (const Route *at = commodity->routes; at < commodity->routes + commodity->used; at++)
            PUSH(&routing->arena, search->best,
                 (Path){.links = at->links, .hops = at->hops, .demand = k, .rate = at->flow});
    }
    memcpy(search->best_weight, descent->model.weight,
           queue_count(routing->scenario) * sizeof(double));
}

/* The method of multipliers. The penalty stays as soft as it can, since a stiff one slows the
 * descent; but a soft one can also slide back from a start that is nearer the constraints. */
static Status meet_constraints(Search *search, double stiffness, Context *cx) {
    Descent *descent = &search->descent;
    Goal *goal = &descent->goal;
    if (goal->unit == 0)
        goal->unit = goal_objective(goal, descent->delay);
    double violation = INFINITY;
    goal->stiffness = stiffness;
    for (int step = 0; step < MAX_MULTIPLIER_STEPS && goal->stiffness < MAX_STIFFNESS; step++) {
        const double objective = goal_objective(goal, descent->delay), before = violation;
        TRY(descend_for(search, ROUNDS_PER_MULTIPLIER, 1e-9, cx));
        violation = goal_violation(goal, descent->delay);
        const bool settled =
            fabs(goal_objective(goal, descent->delay) / objective - 1) < 10 * search->allowance;
        if (violation <= search->allowance && (settled || step > MAX_MULTIPLIER_STEPS / 2))
            break;
        if (violation > search->allowance)
            keep_if_best(search); /* the last step need not be the nearest */
        goal_update(goal, descent->delay);
        if (violation > max(0.7 * before, search->allowance))
            goal->stiffness *= 2;
    }
    /* Prices driven up by constraints that were missed would mislead the next start. */
    if (violation > FAR)
        goal_forget_prices(goal);
    return OK;
}

static Status settle(Search *search, double stiffness, Context *cx) {
    Plan *plan = search->plan;
    search->descent.done = (double)plan->history.count / (double)search->starts;
    if (search->descent.goal.stiffness > 0)
        TRY(meet_constraints(search, stiffness, cx));
    for (int i = 0; search->descent.goal.stiffness == 0 && i < (search->adjust ? 3 : 1); i++)
        TRY(descend_for(search, search->rounds, ROUGH_GAP, cx));
    keep_if_best(search);
    plan_record(plan, plan->history.count, search->best_objective, NAN);
    return routing_check(&search->descent.routing, cx);
}

Status search_from(Search *search, const Paths *paths, Context *cx) {
    TRY(descent_load(&search->descent, paths, cx));
    return settle(search, SOFT, cx);
}

static Status restore_best(Search *search, Context *cx) {
    memcpy(search->descent.model.weight, search->best_weight,
           queue_count(search->descent.routing.scenario) * sizeof(double));
    return descent_load(&search->descent, &search->best, cx);
}

/* Some classes are made to find some links dearer or cheaper than they are, for a few rounds. */
static Status shake(Search *search, Context *cx) {
    Descent *descent = &search->descent;
    const size_t queues = queue_count(descent->routing.scenario);
    const double share = 0.03 + 0.3 * pow(random_uniform(&descent->random), 2),
                 stiffness = descent->goal.stiffness;
    for (size_t q = 0; q < queues; q++)
        if (random_uniform(&descent->random) < share)
            descent->noise[q] = random_below(&descent->random, 2) ? 4 : 0.4;
    descent->goal.stiffness = 0;
    descent_refresh(descent);
    TRY(descend(descent, &(Stopping){.limit = SHAKING_ROUNDS, .patience = SHAKING_ROUNDS}, cx));
    for (size_t q = 0; q < queues; q++)
        descent->noise[q] = 1;
    descent->goal.stiffness = stiffness;
    descent_refresh(descent);
    return OK;
}

/* The penalty measures a ratio's miss as a difference of delays, which for a ratio far out of reach
 * is not least at the nearest ratio. Aiming just beyond the best so far finds that (Dinkelbach). */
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
        goal_forget_prices(&descent->goal);
        descent->goal.stiffness = MAX_STIFFNESS;
        TRY(descend_for(search, search->rounds, 1e-9, cx));
        descent->goal = asked;
        keep_if_best(search);
    }
    return routing_check(&descent->routing, cx);
}

Status search_around(Search *search, Context *cx) {
    while (search->plan->history.count < search->starts) {
        /* While the constraints are missed, the best may be a dead end, so two starts in three
         * look further afield. */
        const bool afield = search->best_violation > 100 * search->allowance &&
                            search->plan->history.count % 3 != 1;
        TRY(restore_best(search, cx));
        if (afield)
            TRY(descent_scatter(&search->descent, cx));
        else
            TRY(shake(search, cx));
        TRY(settle(search, afield ? STIFF : SOFT, cx));
    }
    return search->best_violation > FAR && !search->adjust ? approach_ratios(search, cx) : OK;
}

Status search_finish(Search *search, Context *cx) {
    Descent *descent = &search->descent;
    const Scenario *scenario = descent->routing.scenario;
    Plan *plan = search->plan;
    TRY(restore_best(search, cx));
    plan->local = true;
    plan->status = PLAN_DONE;
    if (descent->goal.stiffness == 0 && !search->adjust) {
        const size_t starts = plan->history.count;
        Stopping stopping = stopping_for(
            scenario, plan, (uint64_t)clamp(4e6 / (double)demand_count(scenario), 50, 1000), 30);
        TRY(descend(descent, &stopping, cx));
        for (size_t i = starts; i < plan->history.count; i++)
            plan->iterations = plan->history.at[i].iteration = i;
    }
    return routing_store(&descent->routing, plan, wants_backups(scenario), cx);
}
