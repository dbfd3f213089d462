/* Two kinds of loss that the theory of bursts and buffers can miss by orders of magnitude, because
 * it sees only variances: those of surges, and those of short packets that fill a shared buffer
 * while their class is starved. */
#ifndef WEIR_PREDICT_RARE_LOSSES_H
#define WEIR_PREDICT_RARE_LOSSES_H

#include "model/surges.h"
#include "predict/analytic/link.h"
#include "predict/network_model.h"

/* Whether either suggests far more loss than is predicted, at the link that `model` has loaded.
 * `queues` is [class], and `surges` may be null. */
bool may_lose_far_more(const LinkModel *model, const QueueResult *queues, const LinkSurges *surges);

#endif
