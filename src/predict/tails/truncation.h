/* What a finite buffer does to the distribution of a wait. */
#ifndef WEIR_PREDICT_TAILS_TRUNCATION_H
#define WEIR_PREDICT_TAILS_TRUNCATION_H

#include "predict/tails/link_state.h"

enum { MAX_BACKLOG_TERMS = 26 };

/* A mixture, which is 0 with the probability that its terms leave. */
typedef struct {
    size_t count;
    GammaTerm terms[MAX_BACKLOG_TERMS];
} Backlog;

/* Moves a backlog of at most two terms toward one that fits in the buffer and has the same mean, as
 * far as the buffer matters to a tail of that probability. Returns whether it did. */
bool truncate_backlog(Backlog *backlog, const LinkState *state, size_t cls, double tail);

#endif
