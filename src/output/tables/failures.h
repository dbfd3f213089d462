/* The tables of a failure study. */
#ifndef WEIR_OUTPUT_TABLES_FAILURES_H
#define WEIR_OUTPUT_TABLES_FAILURES_H

#include "output/tables/schema.h"
#include "study/failures/study.h"

/* `schema` is one of those of weir failures. */
void put_failure_rows(Table *table, const Schema *schema, const FailureStudy *study);

#endif
