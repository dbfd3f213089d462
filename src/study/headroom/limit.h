/* What gives way above the answer. Each function needs the answer's step to be adopted. */
#ifndef WEIR_STUDY_HEADROOM_LIMIT_H
#define WEIR_STUDY_HEADROOM_LIMIT_H

#include "study/headroom/model_search.h"

/* Between the answer and `high`, the lowest step known to fail. The link is left open. */
Limit limit_from_failure(const Trials *trials, const ScaleBracket *model, const Step *high);
/* Replaces it by the crossing that the answer's simulation points to, if that comes first. */
void refine_limit(const Trials *trials, const ScaleBracket *model, const Step *high,
                  double precision, Limit *limit);
/* Names the link, and gives the limit to the headroom. */
Status set_limit(const Trials *trials, Limit limit, Context *cx);

#endif
