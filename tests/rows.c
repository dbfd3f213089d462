#include "tests/rows.h"

#include "base/cells.h"
#include "output/store/folder.h"

#include <stdio.h>
#include <stdlib.h>

void row_read(Row *row, const char *file, size_t index) {
    *row = (Row){.file = file};
    Text text = {.arena = &row->arena};
    ck_assert_msg(slurp(file, &text), "%s was not written", file);
    SCOPED(csv_reader_free) CsvReader csv;
    csv_reader_init(&csv, &row->arena, ',');
    size_t columns = 0;
    for (const char *line = text_string(&text); *line; line += strcspn(line, "\n") + 1) {
        csv_reader_feed(&csv, line, strcspn(line, "\n"));
        columns = columns ? columns : csv.cells.count;
    }
    const char *const *cells = csv.cells.at;
    const bool by_key = starts_with(text_string(&text), "key,value\n");
    row->count = by_key ? csv.cells.count / 2 - 1 : columns;
    ck_assert(row->count <= MAX_ROW_CELLS && csv.cells.count >= (index + 2) * columns);
    for (size_t i = 0; i < row->count; i++) {
        row->names[i] = cells[by_key ? 2 * i + 2 : i];
        row->cells[i] = cells[by_key ? 2 * i + 3 : (index + 1) * columns + i];
    }
}

void row_free(Row *row) {
    arena_free(&row->arena);
}

const char *row_text(Row *row, const char *column) {
    for (size_t i = 0; i < row->count; i++) {
        if (strcmp(row->names[i], column) == 0) {
            row->was_read[i] = true;
            return row->cells[i];
        }
    }
    ck_abort_msg("%s has no column %s", row->file, column);
    return "";
}

double row_number(Row *row, const char *column) {
    const char *text = row_text(row, column);
    return *text ? strtod(text, NULL) : NAN;
}

void row_check_all_read(const Row *row) {
    for (size_t i = 0; i < row->count; i++)
        ck_assert_msg(row->was_read[i], "no test reads %s of %s", row->names[i], row->file);
}

static size_t row_holding(const char *file, const char *part) {
    char line[8192];
    FILE *table = fopen(file, "r");
    ck_assert_msg(table != NULL, "no file %s", file);
    size_t lines = 0;
    bool found = false;
    while (!found && fgets(line, sizeof line, table))
        found = lines++ > 0 && strstr(line, part);
    fclose(table);
    ck_assert_msg(found, "no row of %s holds '%s'", file, part);
    return lines - 2;
}

double csv_number(const char *file, const char *part, const char *column) {
    ROW(row, file, row_holding(file, part));
    return row_number(&row, column);
}

bool csv_reads(const char *file, const char *part, const char *column, const char *wanted) {
    ROW(row, file, row_holding(file, part));
    return strcmp(row_text(&row, column), wanted) == 0;
}
