/* The tables of a run or a plan. Cells follow the order of schemas.c. */
#ifndef WEIR_OUTPUT_TABLES_RESULTS_H
#define WEIR_OUTPUT_TABLES_RESULTS_H

#include "output/tables/table.h"
#include "study/failures.h"

Status write_results(Folder *folder, const Outcome *outcome, Context *cx);
Status write_failures(Folder *folder, const Outcome *intact, const Failures *failures, Context *cx);
/* About how many bytes write_results needs for this scenario. */
double results_size(const Scenario *scenario);

/* One row's cells, without its end; sweep.csv is made of them too. */
void put_summary(Table *table, const Outcome *outcome);
void put_class(Table *table, const Outcome *outcome, size_t cls);

#endif
