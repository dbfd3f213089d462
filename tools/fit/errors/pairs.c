/* The errors of delay_model for single pairs, with Poisson traffic. */
#include "predict/predict.h"
#include "tools/fit/cases/variations.h"
#include "tools/fit/errors/quantiles.h"
#include "tools/fit/errors/tables.h"
#include "tools/fit/simulation/observe.h"

#include <stdio.h>

#define TEST_HOPS 1.2e7

enum { TEST_CASES = 60, MIN_PACKETS = 20000 };

/* The rows of the table. */
typedef enum { SIZES_BY_CLASS, SIZES_BY_DEMAND, CLASSES_APART, ROWS } Row;

typedef struct {
    Errors all, unwarned,
        by_queues; /* The last has every queue's mean wait in place of the pair's. */
} Score;

static void score_path(Score *score, Arena *arena, const Case *made, const Prediction *prediction,
                       const Path *path, const HopCounts *hops) {
    const size_t classes = class_count(&made->scenario),
                 cls = demand_at(&made->scenario, path->demand)->cls;
    const Forecast forecast = path_forecast(&made->scenario, prediction, path);
    double measured = forecast.transmission, by_queues = forecast.transmission;
    for (uint32_t h = 0; h < path->hops; h++) {
        measured += hops[h].wait;
        by_queues += prediction->queues[path->links[h] * classes + cls].wait;
    }
    add_error(&score->all, forecast.sojourn, measured, arena);
    add_error(&score->by_queues, by_queues, measured, arena);
    if (!*prediction->caveat)
        add_error(&score->unwarned, forecast.sojourn, measured, arena);
}

static Status score_case(Score *score, Arena *arena, unsigned number, Row row, const char *cache,
                         Context *cx) {
    SCRATCH(scratch);
    SCOPED(case_free) Case made;
    Observation seen;
    Random random = random_start(number, 2);
    const CaseMix mixes[ROWS] = {number % 2 ? MIX_WIDE : MIX_USUAL, MIX_USUAL, MIX_APART};
    TRY(case_create(&made, CASE_NETWORK, mixes[row], number, cx));
    if (row == SIZES_BY_DEMAND)
        TRY(give_own_sizes(&made, &random, cx));
    const Trial trial = {cache, arena_format(&scratch, "pairs-%u-%u", number, row),
                         TEST_HOPS / mean_hops(&made)};
    TRY(observe(&made, trial, OBSERVE_CLASSES, &seen, &scratch, cx));
    SCOPED(prediction_free) Prediction prediction;
    TRY(predict(&made.scenario, &made.plan, &prediction, cx));
    for (size_t p = 0; p < made.plan.paths.count; p++)
        if (seen.hops[seen.first_hop[p]].packets > MIN_PACKETS)
            score_path(score, arena, &made, &prediction, &made.plan.paths.at[p],
                       &seen.hops[seen.first_hop[p]]);
    return arena_check(arena, cx);
}

Status print_pair_errors(const char *cache, Context *cx) {
    static const char *const TITLES[ROWS] = {"Sizes by class", "Sizes by demand",
                                             "Routes by class"};
    SCRATCH(scratch);
    printf("| case | pairs | `sojourn_model` | without a caveat | the sum of the queues' means "
           "|\n| --- | --- | --- | --- | --- |\n");
    for (Row row = 0; row < ROWS; row++) {
        Score score = {0};
        for (unsigned i = 0; i < TEST_CASES; i++)
            TRY(score_case(&score, &scratch, FIRST_TEST_CASE + i, row, cache, cx));
        printf("| %s | %zu |", TITLES[row], score.all.count);
        print_error_cell(score.all);
        print_error_cell(score.unwarned);
        print_error_cell(score.by_queues);
        printf("\n");
    }
    return OK;
}
