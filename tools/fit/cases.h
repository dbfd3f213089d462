/* Seeded random scenarios on which delay_model is fitted and tested. */
#ifndef WEIR_TOOLS_FIT_CASES_H
#define WEIR_TOOLS_FIT_CASES_H

#include "model/plan.h"

typedef enum { CASE_LINK, CASE_NETWORK } CaseKind;

enum { FIRST_FITTED_CASE = 100000, FIRST_UNSEEN_CASE = 1000000 };

/* A wide mix has more of what is hard to predict, and reaches past the edges of the usual one. A
 * sparse one has only chains and trees, where upstream links matter most. A round one is for
 * links only; see round.h. */
typedef enum { MIX_USUAL, MIX_WIDE, MIX_SPARSE, MIX_ROUND } CaseMix;

typedef struct {
    Scenario scenario;
    Plan plan;
} Case;

/* A link case is one link with 2 to 10 classes; a network case has 1 to 5 classes and 3 to 16
 * nodes, or up to 30 in the wide mix. */
Status case_create(Case *made, CaseKind kind, CaseMix mix, uint64_t number, Context *cx);
void case_set_discipline(Case *made, Discipline discipline);
void case_free(Case *made);

#endif
