/* Admission control where the splits are fixed, so that only the rates can give way. */
#ifndef WEIR_OPTIMIZE_ADMISSION_H
#define WEIR_OPTIMIZE_ADMISSION_H

#include "model/plan.h"

/* Says how much a plan refuses, if anything, however it was made. */
void note_refusals(const Scenario *scenario, const Plan *plan, Context *cx);
/* Cuts a plan that carries every demand whole, until no link is above routing.admission or
 * routing.max_utilization. Each demand keeps its `reserved` rate, [demand] or null, which must fit.
 * Beyond that, all get equal shares of what they still lack, until a link of theirs is full. */
Status admit_on_splits(const Scenario *scenario, const double *reserved, Plan *plan, Context *cx);

#endif
