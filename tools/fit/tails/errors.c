/* The errors of tail_model for a class. */
#include "predict/tails/tails.h"
#include "tools/fit/parts.h"
#include "tools/fit/tails/examples.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdio.h>

enum { LINK_CASES = 30, NETWORK_CASES = 30, MAX_TEST_CLASSES = 5 };

#define LINK_PACKETS 2e6
#define NETWORK_PACKETS 3e6
#define MIN_EXCEEDING 200 /* packets beyond a quantile, for it to count as measured */

typedef struct {
    size_t measure, level;
} Column;

static const Column COLUMNS[] = {{0, 2}, {1, 2}, {0, 0}, {0, 3}};

typedef struct {
    double percent[COUNT_OF(COLUMNS)][LINK_CASES * MAX_TEST_CLASSES];
    size_t count[COUNT_OF(COLUMNS)];
} Errors;

_Static_assert(NETWORK_CASES <= LINK_CASES, "the errors of a row must fit");

/* `observed` is [class]. */
static Status add_errors(const Predicted *predicted, const Observed *observed, Errors *errors,
                         Context *cx) {
    const Case *made = &predicted->made;
    for (size_t k = 0; k < COUNT_OF(COLUMNS); k++) {
        const Column column = COLUMNS[k];
        SCRATCH(scratch);
        double quantile[MAX_TEST_CLASSES];
        for (size_t c = 0; c < MAX_TEST_CLASSES; c++)
            quantile[c] = 1 - LEVEL_TAILS[column.level];
        Tails tails;
        TRY(predict_tails(&made->scenario, &made->plan, &predicted->prediction, quantile,
                          OBSERVED[column.measure], false, &tails, &scratch, cx));
        for (size_t c = 0; c < class_count(&made->scenario); c++) {
            const double simulated = observed[c].quantile[column.measure][column.level];
            if (observed[c].packets * LEVEL_TAILS[column.level] >= MIN_EXCEEDING)
                errors->percent[k][errors->count[k]++] =
                    100 * fabs(tails.classes[c] / simulated - 1);
        }
    }
    return OK;
}

/* A null discipline means networks, with whichever they were drawn with. */
static Status measure_row(const Discipline *discipline, const char *cache, Errors *errors,
                          Context *cx) {
    for (unsigned number = FIRST_TEST_CASE, cases = 0;
         cases < (discipline ? LINK_CASES : NETWORK_CASES); number++) {
        SCRATCH(scratch);
        SCOPED(predicted_free) Predicted predicted = {0};
        Case *made = &predicted.made;
        TRY(case_create(made, discipline ? CASE_LINK : CASE_NETWORK,
                        discipline && number % 3 == 0 ? MIX_ROUND_NUMBERS : MIX_USUAL, number, cx));
        const double load = plan_max_utilization(&made->plan, &made->scenario);
        if (class_count(&made->scenario) > MAX_TEST_CLASSES || load < 0.1 || load > 0.9 + 1e-9)
            continue;
        cases++;
        if (discipline)
            case_set_discipline(made, discipline);
        TRY(predict_case(&predicted, cx));
        Observed observed[MAX_TEST_CLASSES];
        const char *key = arena_format(
            &scratch, "test-%s-%u", discipline ? discipline->descriptor.name : "network", number);
        TRY(discipline
                ? observe_link(&made->scenario, &made->plan,
                               (Trial){cache, key, LINK_PACKETS * link_effort(predicted.states)},
                               observed, cx)
                : observe_classes(&made->scenario, &made->plan,
                                  (Trial){cache, key, NETWORK_PACKETS}, observed, cx));
        TRY(add_errors(&predicted, observed, errors, cx));
    }
    return OK;
}

static Status print_row(const Discipline *discipline, const char *cache, Context *cx) {
    Errors errors = {0};
    TRY(measure_row(discipline, cache, &errors, cx));
    size_t within = 0;
    for (size_t i = 0; i < errors.count[0]; i++)
        within += errors.percent[0][i] <= 5;
    if (discipline)
        printf("| `%s` |", discipline->descriptor.name);
    else
        printf("| networks |");
    printf(" %zu of %zu |", within, errors.count[0]);
    for (size_t k = 0; k < COUNT_OF(COLUMNS); k++) {
        gsl_sort(errors.percent[k], 1, errors.count[k]);
        printf(" %.1f / %.1f |", errors.percent[k][errors.count[k] / 2],
               errors.percent[k][errors.count[k] - 1]);
    }
    printf("\n");
    return OK;
}

Status print_tail_errors(const char *cache, Context *cx) {
    printf("| case | within 5%% | sojourn, 0.99 | wait, 0.99 | sojourn, 0.5 | sojourn, 0.999 |\n"
           "| --- | --- | --- | --- | --- | --- |\n");
    for (size_t d = 0; discipline_at(d); d++)
        TRY(print_row(discipline_at(d), cache, cx));
    return print_row(NULL, cache, cx);
}
