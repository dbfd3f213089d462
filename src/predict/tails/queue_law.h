/* The distribution of one class's wait at one link. */
#ifndef WEIR_PREDICT_TAILS_QUEUE_LAW_H
#define WEIR_PREDICT_TAILS_QUEUE_LAW_H

#include "predict/tails/lattice.h"
#include "predict/tails/learned.h"

enum { MAX_BACKLOG_TERMS = 26 };

/* With chance `busy`, a packet waits for the rest of a transmission and, independently, for a
 * backlog. Busy or not, it also waits `per_bit` for each of its own bits. */
typedef struct {
    const LinkState *state;
    uint32_t cls;
    double busy, per_bit;
    /* The transmission is class j's in proportion to its load times one of these, by j's rank. */
    double before, own, after;
    double stretch; /* a factor on what is left of it */
    bool truncated; /* the buffer is full often enough to shape the tail */
    size_t terms;
    GammaTerm backlog[MAX_BACKLOG_TERMS]; /* and 0 with the remaining probability */
} QueueLaw;

/* What a queue's law is wanted for. */
typedef struct {
    DelayMeasure measure;
    double tail; /* 1 - the quantile */
} TailQuery;

static inline bool needs_learned_shape(const LinkState *state) {
    return state->present > 1 && uses_weights(state->link->discipline);
}

/* The class must have some load and a finite wait, which is the law's mean. `shape` is read only
 * if the link needs it. */
void queue_law_init(QueueLaw *law, const LinkState *state, uint32_t cls, TailQuery query,
                    const double shape[SHAPE_COUNT]);

/* These three leave out `per_bit`. */
Lattice queue_lattice(const QueueLaw *law, double step);
double queue_variance(const QueueLaw *law);
/* Roughly the wait that is exceeded with that chance. */
double queue_reach(const QueueLaw *law, double chance);

/* Whether the link is an M/M/1 queue to this class. */
bool is_mm1(const QueueLaw *law);

#endif
