/* A table in the report that the reader can sort by any column. Without a script it stays in the
 * order written. */
#ifndef WEIR_OUTPUT_REPORT_SORTABLE_H
#define WEIR_OUTPUT_REPORT_SORTABLE_H

#include "output/report/report.h"

typedef struct {
    Report *report;
    Strings header;
    Text body;
    size_t rows;
    bool in_row;
} SortableTable;

SortableTable sortable_begin(Report *report);
/* Each cell names its column; the first row's names become the header. */
void sortable_text(SortableTable *table, const char *column, const char *text);
/* Sorts by `value`, whatever unit `text` is in. NaN comes last in either direction. */
void sortable_number(SortableTable *table, const char *column, double value, const char *text);
void sortable_end_row(SortableTable *table);
/* Adds the table to the page, unless it has no rows. */
void sortable_end(const SortableTable *table, Figure figure);

#endif
