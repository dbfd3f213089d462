/* Which link an objective suffers from most. */
#ifndef WEIR_STUDY_HEADROOM_BOTTLENECK_H
#define WEIR_STUDY_HEADROOM_BOTTLENECK_H

#include "study/headroom/result.h"

/* Sets the limit's link, and its share of the waiting or the loss of the objective's class, or of
 * limit->demand. Leaves them as they are if there is none of that. */
Status find_bottleneck(const Outcome *outcome, Objective objective, Limit *limit, Context *cx);

#endif
