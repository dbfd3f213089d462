/* A CSV table as a file of an output folder. */
#ifndef WEIR_OUTPUT_STORE_TABLE_FILE_H
#define WEIR_OUTPUT_STORE_TABLE_FILE_H

#include "output/store/folder.h"
#include "output/tables/table.h"

Status table_open(Table *table, Folder *folder, const char *name, Arena *arena, Context *cx);
Status table_close(Table *table, const Folder *folder, const char *name, Context *cx);

#endif
