#include "output/tables/sweep.h"

#include "base/cells.h"
#include "base/units.h"
#include "output/tables/results.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LISTED_ROWS = 16 };

const char *sweep_header(const Grid *grid, Arena *arena) {
    Table table = {.text.arena = arena};
    for (size_t a = 0; a < grid->axes.count; a++)
        put_name(&table, grid->axes.at[a].key);
    put_text(&table, SCHEMAS[TABLE_SWEEP].columns[0].name);
    for (size_t i = 0; i < SCHEMAS[TABLE_SUMMARY].count; i++) {
        const Column column = SCHEMAS[TABLE_SUMMARY].columns[i];
        put_text(&table, column.help ? column.name : arena_format(arena, "all_%s", column.name));
    }
    put_header(&table, &SCHEMAS[TABLE_CLASSES]);
    put_text(&table, SCHEMAS[TABLE_SWEEP].columns[1].name);
    return text_string(&table.text);
}

static void put_point(Table *table, const Grid *grid, size_t point) {
    for (size_t a = 0; a < grid->axes.count; a++)
        put_name(table, grid_label(grid, point, a));
    put_count(table, point);
}

const char *sweep_rows(const Grid *grid, size_t point, const Outcome *outcome, Arena *arena) {
    Table table = {.text.arena = arena};
    for (size_t c = 0; c < class_count(outcome->scenario); c++) {
        put_point(&table, grid, point);
        put_summary(&table, outcome);
        put_class(&table, outcome, c);
        put_blanks(&table, 1);
        end_row(&table);
    }
    return text_string(&table.text);
}

const char *failed_sweep_rows(const Grid *grid, size_t point, const Traffic *classes,
                              const char *status, const char *message, Arena *arena) {
    Table table = {.text.arena = arena};
    for (size_t c = 0; c < (classes ? classes->classes.count : 1); c++) {
        put_point(&table, grid, point);
        put_text(&table, status);
        put_blanks(&table, SCHEMAS[TABLE_SUMMARY].count - 1);
        put_name(&table, classes ? classes->classes.at[c].name : "");
        put_blanks(&table, SCHEMAS[TABLE_CLASSES].count - 1);
        put_name(&table, message);
        end_row(&table);
    }
    return text_string(&table.text);
}

Status write_sweep(Folder *folder, const Journal *journal, SweepTable *table, Arena *arena,
                   Context *cx) {
    Text text = {.arena = arena};
    text_add(&text, "%s\n", journal->identity.header);
    for (size_t point = 0; point < journal->identity.points; point++)
        if (journal->rows[point])
            text_bytes(&text, journal->rows[point], strlen(journal->rows[point]));
    TRY(folder_write_text(folder, SCHEMAS[TABLE_SWEEP].file, &text, cx));
    SCOPED(splitter_free) Splitter splitter;
    splitter_init(&splitter, arena, ',');
    *table = (SweepTable){0};
    for (const char *line = text_string(&text); *line; line += strcspn(line, "\n") + 1) {
        splitter_feed(&splitter, line, strcspn(line, "\n"));
        if (table->columns == 0)
            table->columns = splitter.cells.count;
    }
    TRY(arena_check(arena, cx));
    if (journal->identity.axes == 0 || journal->identity.axes >= table->columns)
        return FAIL(cx, ERR_INPUT, "%s: the journal is damaged", journal->path);
    *table = (SweepTable){journal->identity.axes, table->columns,
                          splitter.cells.count / table->columns - 1, splitter.cells.at,
                          splitter.cells.at + table->columns};
    return OK;
}

const char *sweep_cell(const SweepTable *table, size_t row, const char *column) {
    for (size_t i = 0; i < table->columns; i++)
        if (strcmp(table->header[i], column) == 0)
            return unguard_name(table->cells[row * table->columns + i]);
    return "";
}

double sweep_number(const SweepTable *table, size_t row, const char *column) {
    const char *cell = sweep_cell(table, row, column);
    return *cell ? strtod(cell, NULL) : NAN;
}

static void conclude(const SweepTable *table, Finding *finding, Arena *arena) {
    size_t points = 0, planless = 0, unsure = 0;
    double lowest = INFINITY, highest = -INFINITY, error = NAN;
    for (size_t r = 0; r < table->rows; r++) {
        const bool first =
            r == 0 || sweep_number(table, r, "point") != sweep_number(table, r - 1, "point");
        const double ratio = sweep_number(
            table, r, *sweep_cell(table, r, "sim_status") ? "ratio_sim" : "ratio_model");
        points += first;
        planless += first && *sweep_cell(table, r, "message");
        unsure += first && (same_word(sweep_cell(table, r, "sim_status"), "not-converged") ||
                            same_word(sweep_cell(table, r, "sim_status"), "unstable"));
        if (!first)
            lowest = fmin(lowest, ratio), highest = fmax(highest, ratio);
        if (*sweep_cell(table, r, "delay_ci"))
            error = fmax(error, fabs(sweep_number(table, r, "delay_model") /
                                         sweep_number(table, r, "delay_sim") -
                                     1));
    }
    SAY(arena, finding->conclusions, "Of %zu point%s, %zu %s infeasible or invalid%s.", points,
        plural(points), planless, planless == 1 ? "is" : "are",
        unsure ? arena_format(arena, ", and at %zu the simulation did not converge", unsure) : "");
    if (lowest <= highest)
        SAY(arena, finding->conclusions,
            "The real delay ratio to the first class runs from %.2f to %.2f.", lowest, highest);
    if (!isnan(error))
        SAY(arena, finding->conclusions,
            "delay_model is at most %.1f%% from the simulation, noise included.", 100 * error);
    if (table->rows > LISTED_ROWS)
        SAY(arena, finding->conclusions, "sweep.csv has the other %zu row%s.",
            table->rows - LISTED_ROWS, plural(table->rows - LISTED_ROWS));
}

Finding sweep_finding(const SweepTable *table, Arena *arena) {
    static const char *const WORDS[] = {"status", "class"}, *const NUMBERS[] = {
                                                                "delay_sim", "delay_model",
                                                                "ratio_sim", "ratio_model"};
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
            SAY(arena, *cells, "%s%s", a ? "" : "  ", sweep_cell(table, r, table->header[a]));
        for (size_t i = 0; i < COUNT_OF(WORDS); i++)
            SAY(arena, *cells, "%s", sweep_cell(table, r, WORDS[i]));
        for (size_t i = 0; i < COUNT_OF(NUMBERS); i++)
            SAY(arena, *cells, "%s",
                readable(sweep_number(table, r, NUMBERS[i]),
                         NUMBERS[i][0] == 'd' ? DIM_TIME : DIM_NONE)
                    .text);
    }
    conclude(table, &finding, arena);
    return finding;
}
