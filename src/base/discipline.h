/* A queue discipline, as scenarios and models see it. Each is defined by one file in scheduler/. */
#ifndef WEIR_BASE_DISCIPLINE_H
#define WEIR_BASE_DISCIPLINE_H

#include "base/descriptor.h"

/* How the link is divided among backlogged classes in the long run. It selects the analytic model.
 */
typedef enum {
    SHARING_WEIGHTED, /* in proportion to the weights, a whole packet at a time */
    SHARING_FLUID,    /* the same, serving all backlogged classes at once */
    SHARING_RESERVED, /* by weight, but a class pays later for the idle capacity that it used */
    SHARING_PRIORITY, /* by the order of the classes */
    SHARING_FIFO,     /* by the order of arrival, from one buffer */
} Sharing;

typedef struct SchedulerOps SchedulerOps; /* in scheduler/port/port.h */

typedef struct {
    Descriptor descriptor;
    Sharing sharing;
    bool counts_packets; /* its weights divide packets rather than bits */
    bool uses_quantum;   /* it reads scheduler.quantum */
    const SchedulerOps *ops;
} Discipline;

extern const Descriptor *const DISCIPLINES[]; /* in scheduler/table.c */

/* Null past the last. */
static inline const Discipline *discipline_at(size_t index) {
    return (const Discipline *)DISCIPLINES[index];
}

static inline const Discipline *discipline_named(const char *name) {
    return (const Discipline *)find_descriptor(DISCIPLINES, name);
}

static inline bool uses_weights(const Discipline *discipline) {
    return discipline->sharing != SHARING_PRIORITY && discipline->sharing != SHARING_FIFO;
}

/* Under SHARING_RESERVED, rates of running into debt within this share are hard to rank. */
#define CLOSE_DEBTS 0.05

#endif
