/* What a finite buffer does to the distribution of a wait. */
#ifndef WEIR_PREDICT_TAILS_TRUNCATION_H
#define WEIR_PREDICT_TAILS_TRUNCATION_H

#include "predict/tails/queue_law.h"

/* Moves the backlog toward one that fits in the buffer and has the same mean, as far as the buffer
 * matters to a tail of that probability. */
void truncate_backlog(QueueLaw *law, double tail);

#endif
