/* The four models at every link and class. */
#ifndef WEIR_PREDICT_QUEUES_H
#define WEIR_PREDICT_QUEUES_H

#include "predict/forecast.h"
#include "predict/learned/feeders.h"

/* `queues` is [link][class]. */
Status predict_queues(const Feeders *feeders, Forecast *queues, Context *cx);

#endif
