/* failures.csv. */
#ifndef WEIR_OUTPUT_TABLES_FAILURES_H
#define WEIR_OUTPUT_TABLES_FAILURES_H

#include "output/tables/table.h"
#include "study/failures.h"

void put_failure_rows(Table *table, const Outcome *intact, const Failures *failures);

#endif
