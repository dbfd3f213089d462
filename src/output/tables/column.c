#include "output/tables/column.h"

#include "base/assertions.h"

void added_in(Table *table, unsigned revision) {
    INVARIANT(revision >= table->revision && revision <= LATEST_REVISION);
    table->revision = revision;
}

void list_column(Table *table, const char *name, const char *help) {
    if (table->shared && table->shared_prefix)
        name = arena_format(table->text.arena, "%s%s", table->shared_prefix, name);
    const Column column = {name, help, table->shared};
    PUSH(table->text.arena, *table->listing, column);
}

void put_header(Table *table, const Columns *columns) {
    for (size_t i = 0; i < columns->count; i++)
        put_text(table, columns->at[i].name);
    end_row(table);
}
