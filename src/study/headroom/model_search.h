/* The largest scale at which the model meets every objective. */
#ifndef WEIR_STUDY_HEADROOM_MODEL_SEARCH_H
#define WEIR_STUDY_HEADROOM_MODEL_SEARCH_H

#include "study/headroom/trials.h"

/* A step that passes, and one just above it that fails. The latter may stand for the ceiling, and
 * then has no readings. */
typedef struct {
    Step low, high;
} ScaleBracket;

/* Also decides headroom->left_out. Fails with ERR_INFEASIBLE if it finds no scale that passes. */
Status search_on_model(Trials *trials, ScaleBracket *bracket, Context *cx);

#endif
