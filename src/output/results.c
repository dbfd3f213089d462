#include "output/results.h"

#include "output/store/table_file.h"
#include "output/tables/failures.h"
#include "output/tables/schemas.h"

#include <string.h>

Status write_results(Folder *folder, const Outcome *outcome, Context *cx) {
    for (size_t i = 0; i < SCHEMA_COUNT; i++) {
        const Schema *schema = SCHEMAS[i];
        if (!schema->rows || (schema->wanted && !schema->wanted(outcome)))
            continue;
        progress(cx, "writing tables", (double)i / (double)SCHEMA_COUNT);
        SCRATCH(scratch);
        Table table;
        TRY(table_open(&table, folder, schema->file, &scratch, cx));
        begin_table(&table, schema);
        schema->rows(&table, outcome);
        TRY(table_close(&table, folder, schema->file, cx));
    }
    return OK;
}

Status write_failures(Folder *folder, const FailureStudy *study, Context *cx) {
    static const Schema *const TABLES[] = {&FAILURES_TABLE, &FAILURE_CLASSES_TABLE,
                                           &FAILURE_OBJECTIVES_TABLE, &WORST_TABLE, &ROUTES_TABLE};
    for (size_t i = 0; i < COUNT_OF(TABLES); i++) {
        if ((TABLES[i] == &ROUTES_TABLE && !study->has_plan) ||
            (TABLES[i] == &FAILURE_OBJECTIVES_TABLE && study->intact->verdicts.list.count == 0))
            continue;
        SCRATCH(scratch);
        Table table;
        TRY(table_open(&table, folder, TABLES[i]->file, &scratch, cx));
        begin_table(&table, TABLES[i]);
        put_failure_rows(&table, TABLES[i], study);
        TRY(table_close(&table, folder, TABLES[i]->file, cx));
    }
    return OK;
}

Status write_sweep(Folder *folder, const Journal *journal, SweepTable *table, Arena *arena,
                   Context *cx) {
    Text text = {.arena = arena};
    text_add(&text, "%s\n", journal->identity.header);
    for (size_t point = 0; point < journal->identity.points; point++)
        if (journal->rows[point])
            text_bytes(&text, journal->rows[point], strlen(journal->rows[point]));
    TRY(folder_write_text(folder, SWEEP_TABLE.file, &text, cx));
    *table = parse_sweep(text_string(&text), journal->identity.axes, arena);
    TRY(arena_check(arena, cx));
    if (table->axes == 0 || table->axes >= table->columns)
        return FAIL(cx, ERR_INPUT, "%s: the journal is damaged", journal->path);
    return OK;
}

double results_size(const Scenario *scenario) {
    return 1e5 + 250.0 * (double)(demand_count(scenario) + queue_count(scenario)) +
           60.0 * (double)scenario->settings.simulation.trace;
}
