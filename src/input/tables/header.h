/* Finding a table's header among titles and comments, and telling rows from further headers. */
#ifndef WEIR_INPUT_TABLES_HEADER_H
#define WEIR_INPUT_TABLES_HEADER_H

#include "input/tables/heading.h"
#include "input/tables/records.h"

/* A rate's unit named above a table. */
typedef struct {
    Label unit;
    uint32_t line; /* 0 if there is none */
} TitleUnit;

typedef struct {
    Lines lines; /* on the header */
    char delimiter;
    TitleUnit title;
} Header;

Status find_header(const File *file, FieldSet set, Header *header, Context *cx);
bool has_header(const File *file, FieldSet set);
/* Takes the unit that the current line names, if any. */
void scan_title(const Lines *lines, TitleUnit *title);
/* Notes a title that names a unit other than `used`, in which bare rates are read (NaN: bit/s).
 * `key` is the setting that would apply it. */
void note_title_unit(const char *path, TitleUnit title, double used, const char *key, Context *cx);

/* Leaves the header and the rows of data under it: removes the header's repeats, as in joined
 * files, and the row names that R and pandas write without a heading. */
Status separate_rows(const Header *header, FieldSet set, Records *records, Context *cx);

#endif
