#include "optimize/igp/search.h"

#include "base/compiler.h"
#include "optimize/igp/moves.h"
#include "optimize/igp/states.h"
#include "optimize/solver/equilibrium.h"

#include <math.h>

enum { ROUNDS = 100, COST_ROUNDS = 15, MAX_TRIES = 20, PURPOSE_METRICS = 0x16b };
#define TIE 1e-9
#define EXTRAPOLATED_ABOVE 0.99 /* so that an overload has a finite cost */

typedef struct {
    double utilization, cost;
} Score;

typedef struct {
    const Scenario *scenario;
    const MetricProblem *problem;
    NetworkStates states;
    LinkCost *costs; /* [link] */
    Random random;
    uint64_t evaluations;
    Indices changed; /* the links whose metrics are not the present ones */

    /* Of the round: */
    bool for_cost;
    int log2_power;     /* of the power of its relative utilization that is a link's weight */
    double temperature; /* a relative rise in the objective that is accepted once in e times */
    double reference;   /* the utilization that others are relative to; for the cost, their limit */
    double objective;   /* the sum of the weights, or the cost */
    Score round_score;  /* the best of the round, on the critical failures only */
    int64_t *round_best;

    Score score;
    int64_t *best;
} Search;

static bool is_better(Score a, Score b) {
    return a.utilization < b.utilization * (1 - TIE) ||
           (a.utilization <= b.utilization * (1 + TIE) && a.cost < b.cost);
}

static const int64_t *metrics(const Search *search) {
    return search->states.of[0].metric;
}

static double intact_cost(const Search *search) {
    return total_cost(search->costs, search->states.of[0].load, link_count(search->scenario));
}

/* The sum of a high power of the utilizations follows the largest, but unlike it rewards a move
 * that relieves just one of several links at the top. */
static double weight_of(const Search *search, uint32_t link, double load) {
    double weight = load / (link_at(search->scenario, link)->capacity * search->reference);
    for (int i = 0; i < search->log2_power; i++)
        weight *= weight;
    return weight;
}

static double total_weight(const Search *search) {
    double sum = 0;
    for (size_t s = 0; s < search->states.count; s++)
        for (uint32_t e = 0; e < link_count(search->scenario); e++)
            sum += weight_of(search, e, search->states.of[s].load[e]);
    return sum;
}

/* What the uncommitted changes add to the objective. */
static double rise(const Search *search) {
    double sum = 0;
    for (size_t s = 0; s < search->states.count; s++) {
        const EcmpLoads *ecmp = &search->states.of[s];
        for (size_t i = 0; i < ecmp->changed.count; i++) {
            const uint32_t e = ecmp->changed.at[i];
            if (!search->for_cost)
                sum +=
                    weight_of(search, e, ecmp->load[e]) - weight_of(search, e, ecmp->old_load[e]);
            else if (ecmp->load[e] >
                     link_at(search->scenario, e)->capacity * search->reference * (1 + TIE))
                return INFINITY;
            else if (s == 0)
                sum += cost_at(&search->costs[e], ecmp->load[e]).value -
                       cost_at(&search->costs[e], ecmp->old_load[e]).value;
        }
    }
    return sum;
}

/* Mostly for a link that is drawn by its weight; else for any. */
static MetricMove propose(Search *search) {
    const uint32_t links = (uint32_t)link_count(search->scenario);
    if (search->for_cost || random_uniform(&search->random) < 0.25)
        return relieving_move(&search->states.of[0], random_below(&search->random, links),
                              &search->random);
    double left = search->objective * random_uniform(&search->random);
    for (size_t s = 0; s < search->states.count; s++)
        for (uint32_t e = 0; e < links; e++)
            if ((left -= weight_of(search, e, search->states.of[s].load[e])) < 0)
                return relieving_move(&search->states.of[s], e, &search->random);
    return (MetricMove){0};
}

/* How many metrics would then differ from the present ones, at most. */
static uint64_t changes_after(const Search *search, MetricMove move) {
    uint64_t count = search->changed.count;
    for (uint32_t i = 0; i < move.count; i++)
        count += metrics(search)[move.links[i]] == search->problem->present[move.links[i]];
    return count;
}

static bool is_allowed(const Search *search, MetricMove move) {
    for (uint32_t i = 0; i < move.count; i++) {
        const int64_t metric = metrics(search)[move.links[i]] + move.change;
        if (metric < 1 || metric > (int64_t)search->scenario->settings.routing.max_metric)
            return false;
    }
    return move.count == 1 ||
           (move.count > 1 && changes_after(search, move) <= search->problem->max_changes);
}

/* At the limit on changes, one of them is given up to make room. */
static void apply_move(Search *search, MetricMove move) {
    if (changes_after(search, move) > search->problem->max_changes) {
        const uint32_t restored =
            search->changed.at[random_below(&search->random, (uint32_t)search->changed.count)];
        states_set_metric(&search->states, restored, search->problem->present[restored]);
    }
    for (uint32_t i = 0; i < move.count; i++)
        states_set_metric(&search->states, move.links[i],
                          metrics(search)[move.links[i]] + move.change);
}

/* After the metrics have changed for good. */
static void evaluate_metrics(Search *search) {
    const size_t links = link_count(search->scenario);
    search->changed.count = 0;
    for (uint32_t e = 0; e < links && search->problem->max_changes < UINT64_MAX; e++)
        if (metrics(search)[e] != search->problem->present[e])
            search->changed.at[search->changed.count++] = e;
    search->objective = search->for_cost ? intact_cost(search) : total_weight(search);
    const double utilization = states_utilization(&search->states);
    if (utilization > search->round_score.utilization * (1 + TIE))
        return;
    const Score score = {utilization, search->for_cost ? search->objective : intact_cost(search)};
    if (is_better(score, search->round_score)) {
        search->round_score = score;
        memcpy(search->round_best, metrics(search), links * sizeof *search->round_best);
    }
}

static void try_move(Search *search) {
    MetricMove move = propose(search);
    for (int i = 0; i < MAX_TRIES && !is_allowed(search, move); i++)
        move = propose(search);
    search->evaluations++;
    if (!is_allowed(search, move))
        return;
    apply_move(search, move);
    const double power = search->for_cost ? 1 : 1 << search->log2_power;
    if (log1p(max(rise(search) / search->objective, -1)) / power >
        -search->temperature * log(random_uniform(&search->random))) {
        states_undo(&search->states);
        return;
    }
    states_commit(&search->states);
    evaluate_metrics(search);
}

/* Tries a setting against all failures, and keeps it if it is the best so far. The states are left
 * at it. */
static void consider(Search *search, const int64_t *metric) {
    states_reset(&search->states, metric);
    const Score score = {states_worst_case(&search->states), intact_cost(search)};
    if (!is_better(score, search->score))
        return;
    search->score = score;
    memcpy(search->best, metrics(search), link_count(search->scenario) * sizeof *search->best);
}

/* `elapsed` runs from 0 to 1 over a stage. The power rises from 8 to 64 as it does: a low one gives
 * a smooth objective, a high one the largest utilization. The schedules were tuned on REPETITA
 * networks. The round starts from `current`, and leaves its end there. */
static void run_round(Search *search, double elapsed, uint64_t evaluations, int64_t *current) {
    states_reset(&search->states, current);
    search->log2_power = 3 + (elapsed >= 0.3) + (elapsed >= 0.6) + (elapsed >= 0.85);
    search->temperature = search->for_cost ? 1e-4 * pow(0.01, elapsed) : 3e-3 * pow(0.03, elapsed);
    search->reference =
        search->for_cost ? search->score.utilization : states_utilization(&search->states);
    search->round_score = (Score){INFINITY, INFINITY};
    evaluate_metrics(search);
    for (uint64_t i = 0; i < evaluations && !search->states.arena->failed; i++)
        try_move(search);
    memcpy(current, metrics(search), link_count(search->scenario) * sizeof *current);
    consider(search, search->round_best);
}

static void run_rounds(Search *search, int64_t *current, Plan *plan, Context *cx) {
    const MetricProblem *problem = search->problem;
    const size_t size = link_count(search->scenario) * sizeof *current;
    memcpy(current, search->best, size);
    for (int round = 0; round < ROUNDS && problem->max_changes > 0; round++) {
        const int first_for_cost = ROUNDS - COST_ROUNDS;
        if (round < first_for_cost && search->score.utilization <= problem->floor * (1 + 1e-6))
            round = first_for_cost;
        progress(cx, "searching for metrics", (double)round / ROUNDS);
        search->for_cost = round >= first_for_cost;
        if (search->for_cost)
            memcpy(current, search->best, size);
        const double elapsed = search->for_cost ? (double)(round - first_for_cost) / COST_ROUNDS
                                                : (double)round / first_for_cost;
        run_round(search, elapsed, (problem->evaluations + (uint64_t)round) / ROUNDS, current);
        plan_record(plan, search->evaluations, search->score.cost, NAN);
    }
}

Status search_metrics(const Scenario *scenario, const MetricProblem *problem, int64_t *best,
                      double *utilization, Plan *plan, Context *cx) {
    const size_t links = link_count(scenario);
    SCRATCH(scratch);
    Search search = {scenario,
                     problem,
                     .costs = link_costs(scenario, &scratch),
                     .random = random_start(scenario->settings.simulation.seed, PURPOSE_METRICS),
                     .changed.at = NEW(&scratch, uint32_t, links),
                     .round_best = NEW(&scratch, int64_t, links),
                     .score = {INFINITY, INFINITY},
                     .best = best};
    int64_t *current = NEW(&scratch, int64_t, links);
    states_init(&search.states, scenario, scenario->settings.routing.failures, &scratch);
    TRY(arena_check(&scratch, cx));
    set_breakpoints(search.costs, links, EXTRAPOLATED_ABOVE);
    for (size_t i = 0; i < problem->start_count; i++)
        consider(&search, problem->starts[i]);
    plan_record(plan, 0, search.score.cost, NAN);
    run_rounds(&search, current, plan, cx);
    *utilization = search.score.utilization;
    return arena_check(&scratch, cx);
}
