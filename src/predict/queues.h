/* The four models at every link and class. */
#ifndef WEIR_PREDICT_QUEUES_H
#define WEIR_PREDICT_QUEUES_H

#include "predict/learned/feeders.h"
#include "predict/predict.h"

/* `queues` is [link][class]. */
Status predict_queues(const Feeders *feeders, Forecast *queues, Context *cx);
/* The ways in which this plan is outside the best model's tested range, or "". */
const char *model_caveat(const Feeders *feeders, const Forecast *queues, Arena *arena);

#endif
