/* The errors of delay_model for single pairs, with Poisson traffic. */
#include "predict/predict.h"
#include "tools/fit/pairs/observe.h"
#include "tools/fit/parts.h"

#include "tools/fit/simulation/errors.h"

#include <stdio.h>

#define TEST_HOPS 1.2e7

enum { TEST_CASES = 60, MIN_PACKETS = 20000 };

/* Each is [0] with every queue's mean wait, and [1] with the waits by feed. */
typedef struct {
    Errors all[2], unwarned[2];
} Score;

static void score_path(Score *score, Arena *arena, const Case *made, const Prediction *prediction,
                       const Path *path, const Waited *hops) {
    const size_t classes = class_count(&made->scenario),
                 cls = demand_at(&made->scenario, path->demand)->cls;
    const Forecast forecast = path_forecast(&made->scenario, prediction, path);
    double measured = forecast.transmission, predicted[2] = {0, forecast.sojourn};
    for (uint32_t h = 0; h < path->hops; h++) {
        measured += hops[h].wait / hops[h].packets;
        predicted[0] += prediction->queues[path->links[h] * classes + cls].sojourn;
    }
    for (int i = 0; i < 2; i++) {
        add_error(&score->all[i], predicted[i], measured, arena);
        if (!*prediction->caveat)
            add_error(&score->unwarned[i], predicted[i], measured, arena);
    }
}

static Status score_case(Score *score, Arena *arena, unsigned number, const char *cache,
                         Context *cx) {
    SCRATCH(scratch);
    SCOPED(case_free) Case made;
    Observation seen;
    TRY(case_create(&made, CASE_NETWORK, number % 2 ? MIX_WIDE : MIX_USUAL, number, cx));
    TRY(observe(&made, number, TEST_HOPS, cache, &seen, &scratch, cx));
    SCOPED(prediction_free) Prediction prediction;
    TRY(predict(&made.scenario, &made.plan, &prediction, cx));
    for (size_t p = 0; p < made.plan.paths.count; p++)
        if (seen.hops[seen.first[p]].packets > MIN_PACKETS)
            score_path(score, arena, &made, &prediction, &made.plan.paths.at[p],
                       &seen.hops[seen.first[p]]);
    return arena_check(arena, cx);
}

static void print_row(const char *name, Errors errors) {
    printf("| %s | %zu |", name, errors.count);
    print_error_cell(errors);
    printf("\n");
}

Status print_pair_errors(const char *cache, Context *cx) {
    SCRATCH(scratch);
    Score score = {0};
    for (unsigned i = 0; i < TEST_CASES; i++)
        TRY(score_case(&score, &scratch, FIRST_TEST_CASE + i, cache, cx));
    printf("| prediction | pairs | error |\n| --- | --- | --- |\n");
    print_row("`sojourn_model`", score.all[1]);
    print_row("The same, in networks without a caveat", score.unwarned[1]);
    print_row("The sum of the queues' means", score.all[0]);
    return OK;
}
