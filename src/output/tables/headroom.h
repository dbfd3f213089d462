/* headroom.csv, and the keys that weir headroom adds to summary.csv. */
#ifndef WEIR_OUTPUT_TABLES_HEADROOM_H
#define WEIR_OUTPUT_TABLES_HEADROOM_H

#include "output/tables/schema.h"
#include "study/headroom/survival.h"

/* Each writes a whole table, with its header. */
/* `survival` is null without failures. */
void put_headroom_summary(Table *table, const Headroom *headroom, const Survival *survival);
void put_survival_rows(Table *table, const Survival *survival);
void put_headroom_steps(Table *table, const Headroom *headroom);

#endif
