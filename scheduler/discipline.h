/* What the disciplines share. To add one, see docs/architecture.md. WFQ and WF2Q are headers,
 * so that the event loop can inline them. */
#ifndef WEIR_SCHEDULER_DISCIPLINE_H
#define WEIR_SCHEDULER_DISCIPLINE_H

#include "scheduler/port.h"

extern const Scheduler WF2Q_PLUS, GPS, SCFQ, DRR, VIRTUAL_CLOCK, PRIORITY, FIFO;

const Scheduler *scheduler_for(Discipline discipline);

static inline ClassQueue *ready_queue(const Port *port, uint32_t position) {
    return port->ready[position];
}

static inline const Entry *ready_head(const Port *port, uint32_t position) {
    return port->ready[position]->chain.head;
}

static inline bool arrived_before(const Entry *a, const Entry *b) {
    return a->order < b->order;
}

/* How far rounding may have moved the entry's tags. */
static inline double tag_tolerance(const Entry *entry) {
    return TIE * entry->packet.bits + 1e-14 * fabs(entry->finish);
}

/* The packet that came first gets the benefit of the tolerance, which settles ties without a
 * branch. */
static inline bool finishes_before(const Entry *a, const Entry *b) {
    return b->finish - a->finish +
               copysign(tag_tolerance(b), (double)(int64_t)(b->order - a->order)) >
           0;
}

/* S as given, F = S + L/weight. */
static inline void set_tags(const Port *port, ClassQueue *queue, Entry *entry, double start) {
    entry->start = start;
    entry->finish = queue->finish = start + entry->packet.bits * queue->per_weight;
    queue->period = port->period;
}

/* Moves V on at the rate it has when every class is backlogged. */
static inline void advance_at_full_share(Port *port, double until) {
    port->virtual_time += (until - port->virtual_clock) * port->capacity / port->total_weight;
    port->virtual_clock = until;
}

/* The head with the least F. O(backlogged classes), as is the next. Both go from the last head to
 * the second, and a lone head meets itself, so that with two classes no branch is unpredictable. */
ALWAYS_INLINE uint32_t select_least_finish(Port *port) {
    uint32_t best = 0;
    int32_t i = (int32_t)port->ready_count - 1;
    do
        best = either(finishes_before(ready_head(port, (uint32_t)i), ready_head(port, best)),
                      (uint32_t)i, best);
    while (--i > 0);
    return best;
}

/* Given that, the same among heads with S <= V; if there is none, the head with the least S. */
ALWAYS_INLINE uint32_t select_least_eligible_finish(Port *port, uint32_t best) {
    const Entry *leader = ready_head(port, best);
    if (leader->start <= port->virtual_time + tag_tolerance(leader))
        return best;
    bool found = false;
    for (uint32_t i = 0; i < port->ready_count; i++) {
        const Entry *head = ready_head(port, i);
        const bool eligible = head->start <= port->virtual_time + tag_tolerance(head);
        if (eligible ? !found || finishes_before(head, leader)
                     : !found && head->start < leader->start)
            leader = head, best = i;
        found |= eligible;
    }
    return best;
}

#endif
