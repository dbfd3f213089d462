/* What a sweep shows. */
#include "output/report/finding.h"

#include <math.h>

enum { LISTED_ROWS = 16 };

static void conclude(const SweepTable *table, Finding *finding, Arena *arena) {
    size_t points = 0, failed = 0, unconverged = 0;
    double lowest = INFINITY, highest = -INFINITY, error = NAN;
    for (size_t r = 0; r < table->rows; r++) {
        const bool first =
            r == 0 || sweep_number(table, r, "point") != sweep_number(table, r - 1, "point");
        const double ratio = sweep_number(
            table, r, *sweep_cell(table, r, "sim_status") ? "ratio_sim" : "ratio_model");
        points += first;
        failed += first && *sweep_cell(table, r, "message");
        unconverged += first && (same_word(sweep_cell(table, r, "sim_status"), "not-converged") ||
                                 same_word(sweep_cell(table, r, "sim_status"), "unstable"));
        if (!first)
            lowest = fmin(lowest, ratio), highest = fmax(highest, ratio);
        if (*sweep_cell(table, r, "delay_ci"))
            error = fmax(error, fabs(sweep_number(table, r, "delay_model") /
                                         sweep_number(table, r, "delay_sim") -
                                     1));
    }
    PUSH_FORMAT(arena, finding->conclusions, "Of %zu point%s, %zu %s infeasible or invalid%s.",
                points, plural(points), failed, failed == 1 ? "is" : "are",
                unconverged ? arena_format(arena, ", and at %zu the simulation did not converge",
                                           unconverged)
                            : "");
    if (lowest <= highest)
        PUSH_FORMAT(arena, finding->conclusions,
                    "The real delay ratio to the first class runs from %.2f to %.2f.", lowest,
                    highest);
    if (!isnan(error))
        PUSH_FORMAT(arena, finding->conclusions,
                    "delay_model is at most %.1f%% from the simulation, noise included.",
                    100 * error);
    if (table->rows > LISTED_ROWS)
        PUSH_FORMAT(arena, finding->conclusions, "sweep.csv has the other %zu row%s.",
                    table->rows - LISTED_ROWS, plural(table->rows - LISTED_ROWS));
}

Finding sweep_finding(const SweepTable *table, Arena *arena) {
    static const char *const WORDS[] = {"status", "class"};
    static const char *const NUMBERS[] = {"delay_sim", "delay_model", "ratio_sim", "ratio_model"};
    Finding finding = {.tables[0].columns = table->axes + COUNT_OF(WORDS) + COUNT_OF(NUMBERS)};
    Strings *cells = &finding.tables[0].cells;
    for (size_t a = 0; a < table->axes; a++)
        PUSH(arena, *cells, table->header[a]);
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        PUSH(arena, *cells, WORDS[i]);
    for (size_t i = 0; i < COUNT_OF(NUMBERS); i++)
        PUSH(arena, *cells, NUMBERS[i]);
    for (size_t r = 0; r < table->rows && r < LISTED_ROWS; r++) {
        for (size_t a = 0; a < table->axes; a++)
            PUSH_FORMAT(arena, *cells, "%s%s", a ? "" : "  ",
                        sweep_cell(table, r, table->header[a]));
        for (size_t i = 0; i < COUNT_OF(WORDS); i++)
            PUSH_FORMAT(arena, *cells, "%s", sweep_cell(table, r, WORDS[i]));
        for (size_t i = 0; i < COUNT_OF(NUMBERS); i++)
            PUSH_FORMAT(arena, *cells, "%s",
                        readable(sweep_number(table, r, NUMBERS[i]),
                                 NUMBERS[i][0] == 'd' ? DIM_TIME : DIM_NONE)
                            .text);
    }
    conclude(table, &finding, arena);
    return finding;
}
