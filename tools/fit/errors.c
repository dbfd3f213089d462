#include "tools/fit/errors.h"

#include "predict/predict.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdio.h>

enum { CASES_PER_ROW = 60, ROUND_CASES = 140, MAX_ERRORS = 5 * ROUND_CASES };

typedef struct {
    CaseKind kind;
    CaseMix mix;
    Discipline discipline; /* round cases take the weighted ones in turn instead */
    size_t fewest, most;   /* classes */
} Row;

typedef struct {
    double error[MODEL_COUNT][MAX_ERRORS];
    size_t count;
    size_t warned;       /* cases with a caveat, which are kept apart */
    double worst_warned; /* of the best model */
} Errors;

static Status add_errors(const Case *made, const char *key, const char *cache, Errors *errors,
                         Context *cx) {
    const Scenario *scenario = &made->scenario;
    SCRATCH(scratch);
    Measured *measured = NEW(&scratch, Measured, queue_count(scenario) + class_count(scenario));
    TRY(arena_check(&scratch, cx));

    SCOPED(prediction_free) Prediction prediction;
    TRY(predict(scenario, &made->plan, &prediction, cx));
    TRY(measure_case(made, key, (Effort){cache, 0.003, 40000000}, measured, cx));
    errors->warned += *prediction.caveat != '\0';
    for (size_t c = 0; c < class_count(scenario); c++) {
        const double delay = measured[queue_count(scenario) + c].delay;
        for (int m = 0; m < MODEL_COUNT; m++)
            errors->error[m][errors->count] =
                100 * fabs(prediction.classes[c].delay[m] / delay - 1);
        if (*prediction.caveat)
            errors->worst_warned =
                fmax(errors->worst_warned, errors->error[MODEL_BEST][errors->count]);
        else
            errors->count++;
    }
    return OK;
}

static Status measure_row(Row row, const char *cache, Errors *errors, Context *cx) {
    const bool round = row.mix == MIX_ROUND;
    for (unsigned number = FIRST_UNSEEN_CASE, cases = 0;
         cases < (round ? ROUND_CASES : CASES_PER_ROW); number++) {
        SCOPED(case_free) Case made;
        TRY(case_create(&made, row.kind, row.mix, number, cx));
        const double load = plan_max_utilization(&made.plan, &made.scenario);
        if (class_count(&made.scenario) < row.fewest || class_count(&made.scenario) > row.most ||
            load < 0.1 || load > 0.9)
            continue;
        const Discipline discipline =
            round ? (Discipline)(cases % DISCIPLINE_PRIORITY) : row.discipline;
        case_set_discipline(&made, discipline);
        const char *key =
            arena_format(&made.scenario.arena, "%s-%u-%u-%s", round ? "round" : "unseen", row.kind,
                         number, discipline->descriptor.name);
        TRY(add_errors(&made, key, cache, errors, cx));
        cases++;
    }
    return OK;
}

static Status print_row(Row row, const char *cache, Context *cx) {
    Errors errors = {0};
    TRY(measure_row(row, cache, &errors, cx));
    if (row.mix == MIX_ROUND)
        printf("| round link | weighted |");
    else
        printf("| %s | `%s` |", row.kind == CASE_LINK ? "link" : "network",
               row.discipline->descriptor.name);
    printf(" %s |", row.most == 2 ? "2" : "3-5");
    for (int m = 0; m < MODEL_COUNT; m++) {
        gsl_sort(errors.error[m], 1, errors.count);
        printf(" %.1f / %.1f |", errors.error[m][errors.count / 2],
               errors.error[m][errors.count - 1]);
    }
    size_t within = 0;
    while (within < errors.count && errors.error[MODEL_BEST][within] <= (row.most == 2 ? 2 : 4))
        within++;
    printf(" %zu of %zu |", within, errors.count);
    if (errors.warned)
        printf(" %zu / %.1f", errors.warned, errors.worst_warned);
    puts(" |");
    fflush(stdout);
    return OK;
}

static Status print_rows(CaseKind kind, CaseMix mix, Discipline discipline, const char *cache,
                         Context *cx) {
    TRY(print_row((Row){kind, mix, discipline, 2, 2}, cache, cx));
    return print_row((Row){kind, mix, discipline, 3, 5}, cache, cx);
}

Status print_errors(const char *cache, Context *cx) {
    puts("| case | scheduler | classes | `mm1` | `partitioned` | `gps` | `model` | on aim | warned "
         "|");
    puts("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    for (Discipline discipline = 0; discipline < DISCIPLINE_COUNT; discipline++)
        TRY(print_rows(CASE_LINK, MIX_USUAL, discipline, cache, cx));
    TRY(print_rows(CASE_LINK, MIX_ROUND, DISCIPLINE_COUNT, cache, cx));
    for (Discipline discipline = 0; discipline <= DISCIPLINE_WF2Q; discipline++)
        TRY(print_rows(CASE_NETWORK, MIX_USUAL, discipline, cache, cx));
    return OK;
}
