/* A CSV table as people save it: any usual delimiter, a title above the header, synonyms and units
 * in the header, empty rows, comments and extra columns. */
#ifndef WEIR_INPUT_SHEET_H
#define WEIR_INPUT_SHEET_H

#include "base/names.h"
#include "input/file.h"
#include "input/heading.h"
#include "input/numbers.h"

enum { MOST_FIELDS = 16 };

typedef struct {
    size_t first; /* cell */
    uint32_t count, line;
} Record;

typedef struct {
    const char *path;
    const Field *fields;
    uint32_t column[MOST_FIELDS];       /* [field], or NONE */
    double unit[MOST_FIELDS];           /* [field] from the header, or NaN */
    const char *unit_text[MOST_FIELDS]; /* [field] the same as written, or "" */
    bool is_output; /* written by weir, so in bit/s and seconds whatever the scenario's units */
    bool is_matrix; /* then only `header` and `rows` apply */
    Strings cells;
    char delimiter;
    Label title_unit; /* a rate's unit named above the header, or "" */
    uint32_t title_line;
    Record header;
    LIST(Record) rows;
    NumberStyle style;
} Sheet;

typedef struct {
    const Field *fields;
    size_t count;
    const Names *matrix_of; /* if not null, a square matrix over these names will do as well */
} SheetSpec;

Status read_sheet(const File *file, SheetSpec spec, Sheet *sheet, Arena *arena, Context *cx);

/* Notes a title that names a unit other than `used`, in which bare rates are read (NaN: bit/s).
 * `key` is the setting that would apply it. */
void note_title_unit(const Sheet *sheet, double used, const char *key, Context *cx);

/* "" beyond the end of a short row. */
const char *row_cell(const Sheet *sheet, Record row, size_t column);
/* "" if the table lacks the column. */
const char *field_text(const Sheet *sheet, Record row, size_t field);
/* An empty cell leaves `*value` as it is, unless the field is required. `bare` is the unit of a
 * number that has none in its cell or header. Errors name the column, and the caller adds the line.
 */
Status field_number(const Sheet *sheet, Record row, size_t field, Sign sign, double bare,
                    double *value, Context *cx);
Status field_node(const Sheet *sheet, Record row, size_t field, const Names *nodes, uint32_t *node,
                  Context *cx);

#endif
