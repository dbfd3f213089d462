/* The columns that give verdicts with their grounds. Both groups read Row.judgement. */
#ifndef WEIR_OUTPUT_TABLES_OBJECTIVES_H
#define WEIR_OUTPUT_TABLES_OBJECTIVES_H

#include "output/tables/schema.h"

/* Those of objectives.csv. They show Row.verdict, which a mere plan does not have. */
void judgement_columns(Table *table, const Row *row);
/* What a class's verdict rests on. */
void verdict_ground_columns(Table *table, const Row *row);

#endif
