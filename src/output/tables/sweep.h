/* sweep.csv and its report. */
#ifndef WEIR_OUTPUT_TABLES_SWEEP_H
#define WEIR_OUTPUT_TABLES_SWEEP_H

#include "output/report/report.h"
#include "output/store/journal.h"
#include "study/grid.h"

/* Without a line end. */
const char *sweep_header(const Grid *grid, Arena *arena);
/* A point's rows, one per class. */
const char *sweep_rows(const Grid *grid, size_t point, const Outcome *outcome, Arena *arena);
/* The same for a point that has no plan. `classes` is null if it could not even be read. */
const char *failed_sweep_rows(const Grid *grid, size_t point, const Traffic *classes,
                              const char *status, const char *message, Arena *arena);

/* The finished points, as cells. Merging has only their text, so everything after works from that.
 */
typedef struct {
    size_t axes, columns, rows;
    const char *const *header;
    const char *const *cells; /* [row][column] */
} SweepTable;

Status write_sweep(Folder *folder, const Journal *journal, SweepTable *table, Arena *arena,
                   Context *cx);
/* "" if there is no such column. */
const char *sweep_cell(const SweepTable *table, size_t row, const char *column);
/* NaN for an empty cell. */
double sweep_number(const SweepTable *table, size_t row, const char *column);
Finding sweep_finding(const SweepTable *table, Arena *arena);
Status add_sweep_figures(Report *report, const SweepTable *table, Context *cx);

#endif
