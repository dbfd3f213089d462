/* The range in which delay_model has been checked against simulation; see docs/models.md. */
#ifndef WEIR_PREDICT_RANGE_H
#define WEIR_PREDICT_RANGE_H

#include "predict/traffic/network_model.h"

/* The ways in which the plan is outside that range, or "". `queues` is [link][class]. */
const char *model_caveat(const Feeders *feeders, const QueueResult *queues, Arena *arena);

#endif
