/* The words that scenarios, schedulers and formulas share. */
#ifndef WEIR_BASE_QUEUEING_H
#define WEIR_BASE_QUEUEING_H

#include "base/context.h"

enum { MAX_CLASSES = 256 };

typedef enum {
    DISCIPLINE_WFQ,
    DISCIPLINE_WF2Q,
    DISCIPLINE_WF2Q_PLUS,
    DISCIPLINE_GPS,
    DISCIPLINE_SCFQ,
    DISCIPLINE_DRR,
    DISCIPLINE_VIRTUAL_CLOCK,
    DISCIPLINE_PRIORITY,
    DISCIPLINE_FIFO,
    DISCIPLINE_COUNT
} Discipline;

extern const char *const DISCIPLINE_NAMES[]; /* ends with null */

static inline bool uses_weights(Discipline discipline) {
    return discipline != DISCIPLINE_PRIORITY && discipline != DISCIPLINE_FIFO;
}

/* Under Virtual Clock, rates of running into debt that are within this share are hard to rank. */
#define CLOSE_DEBTS 0.05

/* Both limits count the packet in service. INFINITY means none; at most one is finite. */
typedef struct {
    double packets, bits;
} Buffer;

/* "32", "32 packets", "64 kB" or "inf". */
Status parse_buffer(const char *text, Buffer *buffer, Context *cx);

#endif
