/* Seeded random scenarios on which delay_model is fitted and tested. */
#ifndef WEIR_TOOLS_FIT_CASES_H
#define WEIR_TOOLS_FIT_CASES_H

#include "model/plan.h"

typedef enum { CASE_LINK, CASE_NETWORK } CaseKind;

typedef struct {
    Scenario scenario;
    Plan plan;
} Case;

/* A link case is one link with 2 to 10 classes; a network case has 3 to 16 nodes and 1 to 5
 * classes. */
Status case_create(Case *made, CaseKind kind, uint64_t number, Context *cx);
void case_set_discipline(Case *made, Discipline discipline);
void case_free(Case *made);

#endif
