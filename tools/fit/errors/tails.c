/* The errors of tail_model for a class. */
#include "predict/tails/tails.h"
#include "tools/fit/cases/traffic.h"
#include "tools/fit/errors/quantiles.h"
#include "tools/fit/errors/tables.h"
#include "tools/fit/simulation/observe.h"

#include <stdio.h>

enum { CASES = 30, MAX_TEST_CLASSES = 5, BURSTY_EFFORT = 12 };

#define LINK_PACKETS 5e5
#define NETWORK_PACKETS 3e6
#define MIN_EXCEEDING 200 /* packets beyond a quantile, for it to count as measured */

typedef struct {
    size_t measure, level;
} Column;

static const Column COLUMNS[] = {{0, 2}, {1, 2}, {0, 0}, {0, 3}};

typedef struct {
    const char *title;
    const Discipline *discipline; /* of single links; null for networks */
    bool on_off;
} Row;

/* `errors` is [column]. */
static Status add_errors(const Case *made, Trial trial, Errors *errors, Arena *arena, Context *cx) {
    SCRATCH(scratch);
    Observation seen;
    TRY(observe(made, trial, OBSERVE_CLASSES, &seen, &scratch, cx));
    SCOPED(prediction_free) Prediction prediction;
    TRY(predict(&made->scenario, &made->plan, &prediction, cx));
    for (size_t k = 0; k < COUNT_OF(COLUMNS); k++) {
        const Column column = COLUMNS[k];
        double quantile[MAX_TEST_CLASSES];
        for (size_t c = 0; c < MAX_TEST_CLASSES; c++)
            quantile[c] = 1 - LEVEL_TAILS[column.level];
        Tails tails;
        TRY(predict_tails(&made->scenario, &made->plan, &prediction, quantile,
                          OBSERVED[column.measure], false, &tails, &scratch, cx));
        for (size_t c = 0; c < class_count(&made->scenario); c++)
            if (seen.quantiles[c].packets * LEVEL_TAILS[column.level] >= MIN_EXCEEDING)
                add_error(&errors[k], tails.classes[c],
                          seen.quantiles[c].of[column.measure][column.level], arena);
    }
    return arena_check(arena, cx);
}

/* Sets `packets` to 0 if the case does not belong in the row. */
static Status create_case(Case *made, Row row, unsigned number, double *packets, Context *cx) {
    if (row.on_off) {
        TrafficKind kind;
        TRY(traffic_case_create(made, &kind, SHAPE_USUAL, number, cx));
        *packets =
            kind.sources == SOURCES_ON_OFF && !kind.buffered ? BURSTY_EFFORT * kind.packets : 0;
        return OK;
    }
    TRY(case_create(made, row.discipline ? CASE_LINK : CASE_NETWORK,
                    row.discipline && number % 3 == 0 ? MIX_ROUND_NUMBERS : MIX_USUAL, number, cx));
    const double load = plan_max_utilization(&made->plan, &made->scenario);
    if (row.discipline)
        case_set_discipline(made, row.discipline);
    *packets = class_count(&made->scenario) > MAX_TEST_CLASSES || load < 0.1 || load > 0.9 + 1e-9
                   ? 0
               : row.discipline ? LINK_PACKETS * fmin(rarest_class_effort(made), 6) / (1 - load)
                                : NETWORK_PACKETS;
    return OK;
}

static Status print_row(Row row, const char *cache, Context *cx) {
    SCRATCH(scratch);
    Errors errors[COUNT_OF(COLUMNS)] = {0};
    for (unsigned number = FIRST_TEST_CASE, cases = 0; cases < CASES; number++) {
        SCOPED(case_free) Case made;
        Trial trial = {cache, arena_format(&scratch, "tails-%s-%u", row.title, number), 0};
        TRY(create_case(&made, row, number, &trial.packets, cx));
        cases += trial.packets > 0;
        if (trial.packets > 0)
            TRY(add_errors(&made, trial, errors, &scratch, cx));
    }
    size_t within = 0;
    for (size_t i = 0; i < errors[0].count; i++)
        within += errors[0].at[i] <= 5;
    printf(row.discipline ? "| `%s` | %zu of %zu |" : "| %s | %zu of %zu |", row.title, within,
           errors[0].count);
    for (size_t k = 0; k < COUNT_OF(COLUMNS); k++)
        print_error_cell(errors[k]);
    printf("\n");
    return OK;
}

Status print_tail_errors(const char *cache, Context *cx) {
    printf("| case | within 5%% | sojourn, 0.99 | wait, 0.99 | sojourn, 0.5 | sojourn, 0.999 |\n"
           "| --- | --- | --- | --- | --- | --- |\n");
    for (size_t d = 0; discipline_at(d); d++)
        TRY(print_row((Row){discipline_at(d)->descriptor.name, discipline_at(d), false}, cache,
                      cx));
    TRY(print_row((Row){"Networks", NULL, false}, cache, cx));
    return print_row((Row){"Networks, on-off", NULL, true}, cache, cx);
}
