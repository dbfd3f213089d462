/* Which scale to simulate next, and for how long.
 *
 * Bounds under a plan that does not look at them rise smoothly with the scale, so each simulation
 * says where the next should be and how long. A plan for targets holds its values just under them
 * until it fails, and a ratio has two sides: there only passing or failing tells anything, and the
 * search steps outward and bisects. */
#ifndef WEIR_STUDY_HEADROOM_NEXT_SCALE_H
#define WEIR_STUDY_HEADROOM_NEXT_SCALE_H

#include "study/headroom/result.h"

typedef struct {
    const Headroom *headroom;
    bool smooth;
    double precision, max_packets;
    double stride; /* of the next step that has no crossing to aim for */
    Step high;     /* the lowest known to fail */
    double low;    /* the highest scale below it that is known to pass, or 0 */
} Confirmation;

/* Narrows the bracket by a simulated step. */
void record_step(Confirmation *search, const Step *step);
/* The highest scale that passes, or failing that the lowest that is not refuted; SIZE_MAX if all
 * are. */
size_t best_step(const Confirmation *search);
/* A factor on the scale, larger each time. */
double take_stride(Confirmation *search);
/* Returns whether the bracket is narrow enough; if not, sets the next scale. */
bool bisect_scale(Confirmation *search, double *scale);
/* Returns whether the step is the answer; if not, sets the next one's scale and length. */
bool follow_crossing(Confirmation *search, const Step *step, double *scale, double *packets);

#endif
