/* The errors of delay_model and loss_model with bursts and buffers. Cases with a caveat count like
 * any other. */
#include "tools/fit/cases/traffic.h"
#include "predict/predict.h"
#include "tools/fit/errors/quantiles.h"
#include "tools/fit/errors/tables.h"
#include "tools/fit/simulation/measure.h"

#include <stdio.h>

enum { CASES = 300, EFFORT = 12, MIN_PACKETS = 20000 };

#define MAX_INTERVAL 0.1 /* of a mean that counts as measured */
#define MIN_LOSS 1e-3
#define LOSS_FACTOR 1.25

typedef struct {
    size_t cases;
    Errors classes, unwarned, pairs; /* the second: of classes, in networks without a caveat */
    Errors losses;                   /* the logarithms of factors */
} Score;

static Status score_case(Score scores[SOURCE_KINDS][2], Arena *arena, unsigned number,
                         const char *cache, Context *cx) {
    SCOPED(case_free) Case made;
    TrafficKind kind;
    TRY(traffic_case_create(&made, &kind, SHAPE_USUAL, number, cx));
    const size_t classes = class_count(&made.scenario),
                 count = classes + demand_count(&made.scenario);
    const Trial trial = {cache, arena_format(arena, "traffic-test-%u", number),
                         EFFORT * kind.packets};
    const Estimate *seen;
    TRY(measure_case(&made, trial, fixed_run(trial.packets, number), &seen, cx));
    SCOPED(prediction_free) Prediction prediction;
    TRY(predict(&made.scenario, &made.plan, &prediction, cx));
    Score *score = &scores[kind.sources][kind.buffered];
    score->cases++;
    for (size_t i = 0; i < count; i++) {
        const Forecast *forecast =
            i < classes ? &prediction.classes[i] : &prediction.pairs[i - classes];
        if (seen[i].delivered <= MIN_PACKETS ||
            !(seen[i].sojourn_ci < MAX_INTERVAL * seen[i].sojourn))
            continue;
        add_error(i < classes ? &score->classes : &score->pairs, forecast->sojourn, seen[i].sojourn,
                  arena);
        if (i < classes && !*prediction.caveat)
            add_error(&score->unwarned, forecast->sojourn, seen[i].sojourn, arena);
        if (i < classes && seen[i].loss > MIN_LOSS)
            PUSH(arena, score->losses, fabs(log(forecast->loss / seen[i].loss)));
    }
    return arena_check(arena, cx);
}

static void print_losses(Errors losses) {
    size_t within = 0;
    for (size_t i = 0; i < losses.count; i++)
        within += losses.at[i] <= log(LOSS_FACTOR);
    if (losses.count > 0)
        printf(" %zu of %zu | %.1f |\n", within, losses.count, exp(error_quantile(losses, 1)));
    else
        printf(" | |\n");
}

Status print_traffic_errors(const char *cache, Context *cx) {
    static const char *const NAMES[SOURCE_KINDS] = {"Poisson", "constant", "on-off", "mixed",
                                                    "traces"};
    SCRATCH(scratch);
    Score scores[SOURCE_KINDS][2] = {0};
    for (unsigned i = 0; i < CASES; i++)
        TRY(score_case(scores, &scratch, FIRST_TEST_CASE + i, cache, cx));
    printf("| sources | buffers | networks | classes | without a caveat | pairs | losses within "
           "1.25 | worst factor |\n| --- | --- | --- | --- | --- | --- | --- | --- |\n");
    for (int i = 0; i < 2 * SOURCE_KINDS; i++) {
        const Score *score = &scores[i / 2][i % 2];
        if (score->cases == 0)
            continue;
        printf("| %s | %s | %zu |", NAMES[i / 2], i % 2 ? "finite" : "unlimited", score->cases);
        print_error_cell(score->classes);
        print_error_cell(score->unwarned);
        print_error_cell(score->pairs);
        print_losses(score->losses);
    }
    return OK;
}
