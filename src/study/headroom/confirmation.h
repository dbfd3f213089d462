/* Correcting the model's scale by simulation. */
#ifndef WEIR_STUDY_HEADROOM_CONFIRMATION_H
#define WEIR_STUDY_HEADROOM_CONFIRMATION_H

#include "study/headroom/model_search.h"

/* Each adopts a step as the answer, and sets the headroom's limit. */
Status confirm_by_simulation(Trials *trials, const ScaleBracket *model, Context *cx);
Status accept_model(Trials *trials, const ScaleBracket *model, Context *cx);

#endif
