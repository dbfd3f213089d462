/* Writing CSV a cell at a time. */
#ifndef WEIR_OUTPUT_TABLES_TABLE_H
#define WEIR_OUTPUT_TABLES_TABLE_H

#include "output/store/folder.h"
#include "output/tables/schemas.h"

/* Start it as `Table table = {.text.arena = arena}` to build rows in memory. */
typedef struct {
    Text text;
    FILE *file;         /* if not null, the text is emptied into it as it grows */
    const Column *keys; /* if not null, each cell is a row of its own, after its key */
    size_t cells;       /* in the current row */
} Table;

/* 15 significant digits; NaN is an empty cell. */
void put_number(Table *table, double value);
void put_count(Table *table, uint64_t count);
/* Numbers separated by spaces, in one cell that the first of them begins. */
void put_list_item(Table *table, uint64_t number, bool first);
/* A user's name, guarded against being taken for a formula. */
void put_name(Table *table, const char *name);
void put_text(Table *table, const char *text);
void put_blanks(Table *table, size_t count);
void put_header(Table *table, const Schema *schema);
void end_row(Table *table);

Status table_open(Table *table, Folder *folder, const char *name, Arena *arena, Context *cx);
Status table_close(Table *table, const Folder *folder, const char *name, Context *cx);

#endif
