/* Every output table's columns, declared once. The headers, help and the manual follow from it. */
#ifndef WEIR_OUTPUT_TABLES_SCHEMAS_H
#define WEIR_OUTPUT_TABLES_SCHEMAS_H

#include "base/context.h"

typedef struct {
    const char *name, *help;
} Column;

typedef struct {
    const char *file;
    const char *rows; /* what it has a row for, and when it is written */
    const Column *columns;
    size_t count;
} Schema;

typedef enum {
    TABLE_SUMMARY,
    TABLE_CLASSES,
    TABLE_PAIRS,
    TABLE_PATHS,
    TABLE_LINKS,
    TABLE_QUEUES,
    TABLE_CONVERGENCE,
    TABLE_DISTRIBUTIONS,
    TABLE_HISTOGRAM,
    TABLE_PACKETS,
    TABLE_FRACTIONS,
    TABLE_MULTIPLIERS,
    TABLE_UNPROTECTED,
    TABLE_FAILURES,
    TABLE_SWEEP,
    SCHEMA_COUNT
} TableId;

extern const Schema SCHEMAS[SCHEMA_COUNT];
/* The groups of columns that recur, whose help the tables leave out. */
extern const Schema DELAY_AND_LOSS;

#endif
