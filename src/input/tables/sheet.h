/* A table as people save it: any usual delimiter, a title above the header, synonyms and units in
 * the header, empty rows, comments and extra columns. */
#ifndef WEIR_INPUT_TABLES_SHEET_H
#define WEIR_INPUT_TABLES_SHEET_H

#include "base/names.h"
#include "input/tables/header.h"
#include "input/tables/numbers.h"

typedef struct {
    const char *path;
    const Field *fields;
    uint32_t column[MAX_FIELDS];       /* [field], or NONE */
    double unit[MAX_FIELDS];           /* [field] from the header, or NaN */
    const char *unit_text[MAX_FIELDS]; /* [field] the same as written, or "" */
    bool fallback[MAX_FIELDS];         /* [field] its heading is one of its fallback names */
    bool is_output; /* written by weir, so in bit/s and seconds whatever the scenario's units */
    const char *ignored; /* says which columns were not read, or null */
    Strings cells;
    char delimiter;
    TitleUnit title;
    Record header;
    LIST(Record) rows;
    NumberStyle style;
} Sheet;

typedef FieldSet SheetSpec;

Status read_sheet(const File *file, SheetSpec spec, Sheet *sheet, Arena *arena, Context *cx);

/* "" if the table lacks the column. */
const char *field_text(const Sheet *sheet, Record row, size_t field);
Cell field_cell(const Sheet *sheet, Record row, size_t field);
/* cell_number of that field. The caller adds the line to an error. */
Status field_number(const Sheet *sheet, Record row, size_t field, Sign sign, double bare,
                    double *value, Context *cx);
Status field_node(const Sheet *sheet, Record row, size_t field, const Names *nodes, uint32_t *node,
                  Context *cx);

#endif
