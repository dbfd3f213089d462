/* Which disciplines have a learned correction to their analytic model, and where it is kept. */
#ifndef WEIR_PREDICT_LEARNED_CORRECTIONS_H
#define WEIR_PREDICT_LEARNED_CORRECTIONS_H

#include "base/discipline.h"

/* Some schedulers count in whole packets or rounds. With few sizes, their delays jump as the
 * weights change, so they have features and a network of their own, and the others stay smooth. */
typedef enum { FAMILY_SMOOTH, FAMILY_STEPPED } Family;

typedef struct {
    const char *discipline;
    Family family;
    uint32_t output; /* of the family's network; the coefficients depend on it */
} Correction;

extern const Correction CORRECTIONS[]; /* ends with a null discipline */

size_t correction_count(void);
/* Null if there is none. */
const Correction *learned_correction(const Discipline *discipline);

#endif
