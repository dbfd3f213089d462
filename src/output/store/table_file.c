#include "output/store/table_file.h"

Status table_open(Table *table, Folder *folder, const char *name, Arena *arena, Context *cx) {
    *table = (Table){.text.arena = arena};
    return folder_create(folder, name, &table->file, cx);
}

Status table_close(Table *table, const Folder *folder, const char *name, Context *cx) {
    flush_table(table);
    TRY(folder_finish(folder, name, table->file, cx));
    return arena_check(table->text.arena, cx);
}
