/* Declaring columns, and adding some after a release. */
#include "output/tables/schemas.h"

#include "base/names.h"
#include "tests/support.h"

static void grown_columns(Table *table, const Row *row) {
    COUNT_COLUMN(table, "old", "Released", row->index);
    added_in(table, LATEST_REVISION);
    COUNT_COLUMN(table, "new", "Added since", row->index + 1);
}

static const Schema GROWN = {.columns = grown_columns};

START_TEST(a_revision_selects_names_and_cells_alike) {
    static const char *const WANTED[] = {
        [0] = "old,new\n7,8\n", [FIRST_REVISION] = "old\n7\n", [LATEST_REVISION] = "new\n8\n"};
    static const unsigned REVISIONS[] = {0, FIRST_REVISION, LATEST_REVISION};
    for (size_t i = 0; i < COUNT_OF(REVISIONS); i++) {
        SCRATCH(scratch);
        Columns columns = {0};
        Table table = {.text.arena = &scratch, .only_revision = REVISIONS[i], .listing = &columns};
        put_cells(&table, &GROWN, NULL);
        table.listing = NULL;
        put_header(&table, &columns);
        put_row(&table, &GROWN, &(Row){.index = 7});
        ck_assert_str_eq(text_string(&table.text), WANTED[REVISIONS[i]]);
    }
}
END_TEST

START_TEST(every_column_has_help_and_a_name_of_its_own) {
    for (size_t i = 0; i < SCHEMA_COUNT; i++) {
        SCRATCH(scratch);
        const Columns columns = list_columns(SCHEMAS[i], &scratch);
        Names names = {0};
        ck_assert_uint_gt(columns.count, 0);
        for (size_t c = 0; c < columns.count; c++)
            ck_assert_msg(*columns.at[c].help &&
                              names_add(&names, &scratch, columns.at[c].name) == c,
                          "%s: %s", SCHEMAS[i]->file, columns.at[c].name);
    }
}
END_TEST

SUITE(schemas, a_revision_selects_names_and_cells_alike,
      every_column_has_help_and_a_name_of_its_own)
