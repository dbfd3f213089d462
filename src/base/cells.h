/* CSV fields, in and out, through libcsv. */
#ifndef WEIR_BASE_CELLS_H
#define WEIR_BASE_CELLS_H

#include "base/text.h"

#include <csv.h>

/* Turns lines into records. A quoted field may run over several lines. */
typedef struct {
    struct csv_parser parser;
    Arena *arena;
    Strings cells;  /* of all records so far */
    bool row_ended; /* set by the parser, cleared by the caller */
} CsvReader;

void csv_reader_init(CsvReader *csv, Arena *arena, char delimiter);
/* Takes one line without its end. Returns whether that completed a record. */
bool csv_reader_feed(CsvReader *csv, const char *line, size_t length);
void csv_reader_free(CsvReader *csv);

/* Adds a name as one field that every reader takes for text: a name that a spreadsheet would run
 * as a formula gets an apostrophe in front, which unguard_name takes off again. */
void add_name_field(Text *line, const char *name);
/* Adds a field as it is, quoted if need be. */
void add_field(Text *line, const char *text);
const char *unguard_name(const char *field);

#endif
