/* Seeded random scenarios on which delay_model is trained and tested. */
#ifndef WEIR_TOOLS_FIT_CASES_CASES_H
#define WEIR_TOOLS_FIT_CASES_CASES_H

#include "base/random.h"
#include "model/plan.h"

typedef enum { CASE_LINK, CASE_NETWORK } CaseKind;

/* The cases from FIRST_TEST_CASE on play no part in fitting the model or in choosing its design. */
enum { FIRST_TRAINING_CASE = 100000, CASES_PER_TOPIC = 150000, FIRST_TEST_CASE = 2000000 };

/* The distribution that a case is drawn from. In all but MIX_APART, every pair sends all classes.
 */
typedef enum {
    MIX_USUAL,
    MIX_WIDE,         /* more of what is hard to predict, wider ranges, and up to 30 nodes */
    MIX_SPARSE,       /* only chains and trees, where upstream links matter most */
    MIX_APART,        /* up to 8 nodes, where each class has a few pairs of its own */
    MIX_ROUND_NUMBERS /* single links only; see round_numbers.h */
} CaseMix;

typedef struct {
    Scenario scenario;
    Plan plan;
} Case;

/* A link case is one link with 2 to 10 classes; a network case has 1 to 5 classes and 3 to 16
 * nodes, unless its mix says otherwise. */
Status case_create(Case *made, CaseKind kind, CaseMix mix, uint64_t number, Context *cx);
/* Free the case even after a failure. With 2 nodes it is one link. */
Status case_of_size(Case *made, Random *random, CaseMix mix, uint32_t classes, uint32_t nodes,
                    Context *cx);
const Discipline *random_discipline(Random *random);
/* The links that a packet crosses, on average. */
double mean_hops(const Case *made);
/* A factor of 2 or more on a run's length, for a case in which some class sends few packets. */
double rarest_class_effort(const Case *made);
void case_set_discipline(Case *made, const Discipline *discipline);
void case_free(Case *made);

#endif
