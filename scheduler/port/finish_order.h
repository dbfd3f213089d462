/* The order of the head packets under disciplines that serve by finish tag. */
#ifndef WEIR_SCHEDULER_PORT_FINISH_ORDER_H
#define WEIR_SCHEDULER_PORT_FINISH_ORDER_H

#include "scheduler/port/port.h"

/* How far rounding may have moved the entry's tags. */
static inline double tag_tolerance(const Entry *entry) {
    return TIE * entry->packet.bits + 1e-14 * fabs(entry->finish);
}

/* Ties go to the packet that came first. */
static inline bool finishes_before(const Entry *a, const Entry *b) {
    if (UNLIKELY(fabs(b->finish - a->finish) < tag_tolerance(b)))
        return a->order < b->order;
    return a->finish < b->finish;
}

/* Near-ties need not be transitive, so this allows for their tolerance. */
static inline bool heads_are_sorted(const Port *port) {
    for (uint32_t i = 1; i < port->head_count; i++) {
        const Entry *below = port->heads[i - 1], *above = port->heads[i];
        if (above->finish >
            below->finish + port->classes * (tag_tolerance(below) + tag_tolerance(above)))
            return false;
    }
    return port->heads[-1]->finish == INFINITY && port->heads[-2]->finish == INFINITY;
}

/* One pass of insertion sort: moves the last head down to its place by falling F. With no heads it
 * compares the two sentinels. O(backlogged classes); with two classes the loop never repeats, so no
 * branch is unpredictable. */
ALWAYS_INLINE void sort_in_last_head(Port *port) {
    Entry **heads = port->heads;
    ptrdiff_t i = (ptrdiff_t)port->head_count - 1;
    Entry *moving = heads[i];
    do {
        Entry *below = heads[i - 1];
        const size_t sinks = finishes_before(below, moving);
        heads[i] = EITHER(sinks, below, moving);
        heads[i - 1] = EITHER(sinks, moving, below);
        i = (ptrdiff_t)sinks * (i - 1);
    } while (i > 0);
    INVARIANT(heads_are_sorted(port));
}

/* Among heads with S <= V, the least F; if there is none, the head with the least S.
 * O(backlogged classes). */
ALWAYS_INLINE uint32_t least_eligible_finish(const Port *port, double virtual_time) {
    uint32_t earliest = port->head_count - 1;
    for (uint32_t i = port->head_count; i-- > 0;) {
        const Entry *head = port->heads[i];
        if (head->start <= virtual_time + tag_tolerance(head))
            return i;
        earliest = head->start < port->heads[earliest]->start ? i : earliest;
    }
    return earliest;
}

#endif
