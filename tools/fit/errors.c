#include "tools/fit/errors.h"

#include "predict/predict.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdio.h>

enum { FIRST_UNSEEN_CASE = 1000000, CASES_PER_ROW = 60, MOST_ERRORS = 5 * CASES_PER_ROW };

typedef struct {
    CaseKind kind;
    Discipline discipline;
    size_t fewest, most; /* classes */
} Row;

typedef struct {
    double error[MODEL_COUNT][MOST_ERRORS];
    size_t count;
} Errors;

static Status add_errors(const Case *made, const char *key, const char *cache, Errors *errors,
                         Context *cx) {
    const Scenario *scenario = &made->scenario;
    SCRATCH(scratch);
    Measured *measured = NEW(&scratch, Measured, queue_count(scenario) + class_count(scenario));
    TRY(arena_check(&scratch, cx));
    TRY(measure_case(made, key, (Effort){cache, 0.003, 40000000}, measured, cx));
    SCOPED(prediction_free) Prediction prediction;
    TRY(predict(scenario, &made->plan, &prediction, cx));
    if (*prediction.caveat)
        return OK;
    for (size_t c = 0; c < class_count(scenario); c++, errors->count++)
        for (int m = 0; m < MODEL_COUNT; m++)
            errors->error[m][errors->count] =
                100 *
                fabs(prediction.classes[c].delay[m] / measured[queue_count(scenario) + c].delay -
                     1);
    return OK;
}

static Status measure_row(Row row, const char *cache, Errors *errors, Context *cx) {
    for (unsigned number = FIRST_UNSEEN_CASE, cases = 0; cases < CASES_PER_ROW; number++) {
        SCOPED(case_free) Case made;
        TRY(case_create(&made, row.kind, number, cx));
        const double load = plan_max_utilization(&made.plan, &made.scenario);
        if (class_count(&made.scenario) < row.fewest || class_count(&made.scenario) > row.most ||
            load < 0.1 || load > 0.9)
            continue;
        case_set_discipline(&made, row.discipline);
        const char *key = arena_format(&made.scenario.arena, "unseen-%u-%u-%s", row.kind, number,
                                       DISCIPLINE_NAMES[row.discipline]);
        TRY(add_errors(&made, key, cache, errors, cx));
        cases++;
    }
    return OK;
}

static Status print_row(Row row, const char *cache, Context *cx) {
    Errors errors = {0};
    TRY(measure_row(row, cache, &errors, cx));
    printf("| %s | `%s` | %s |", row.kind == CASE_LINK ? "link" : "network",
           DISCIPLINE_NAMES[row.discipline], row.most == 2 ? "2" : "3-5");
    for (int m = 0; m < MODEL_COUNT; m++) {
        gsl_sort(errors.error[m], 1, errors.count);
        printf(" %.1f / %.1f |", errors.error[m][errors.count / 2],
               errors.error[m][errors.count - 1]);
    }
    size_t within = 0;
    while (within < errors.count && errors.error[MODEL_BEST][within] <= (row.most == 2 ? 2 : 4))
        within++;
    printf(" %zu of %zu |\n", within, errors.count);
    fflush(stdout);
    return OK;
}

Status print_errors(const char *cache, Context *cx) {
    puts("| case | scheduler | classes | `mm1` | `partitioned` | `gps` | `model` | on aim |");
    puts("| --- | --- | --- | --- | --- | --- | --- | --- |");
    for (CaseKind kind = CASE_LINK; kind <= CASE_NETWORK; kind++) {
        for (Discipline discipline = 0; discipline < DISCIPLINE_COUNT; discipline++) {
            if (kind == CASE_NETWORK && discipline > DISCIPLINE_WF2Q)
                continue;
            TRY(print_row((Row){kind, discipline, 2, 2}, cache, cx));
            TRY(print_row((Row){kind, discipline, 3, 5}, cache, cx));
        }
    }
    return OK;
}
