/* What the disciplines share. To add one, see docs/architecture.md. WFQ and WF2Q are headers,
 * so that the event loop can inline them. */
#ifndef WEIR_SCHEDULER_DISCIPLINE_H
#define WEIR_SCHEDULER_DISCIPLINE_H

#include "scheduler/port.h"

extern const Scheduler WF2Q_PLUS, GPS, SCFQ, DRR, VIRTUAL_CLOCK, PRIORITY, FIFO;

const Scheduler *scheduler_for(Discipline discipline);

static inline ClassQueue *ready_queue(const Port *port, uint32_t position) {
    return &port->queues[port->ready[position]->packet.course.cls];
}

static inline const Entry *ready_head(const Port *port, uint32_t position) {
    return port->ready[position];
}

static inline bool arrived_before(const Entry *a, const Entry *b) {
    return a->order < b->order;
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

/* Among heads with S <= V, the least F; if there is none, the head with the least S. The scheduler
 * must be `by_finish`. O(backlogged classes). */
ALWAYS_INLINE uint32_t select_least_eligible_finish(Port *port) {
    uint32_t earliest = port->ready_count - 1;
    for (uint32_t i = port->ready_count; i-- > 0;) {
        const Entry *head = ready_head(port, i);
        if (head->start <= port->virtual_time + tag_tolerance(head))
            return i;
        earliest = head->start < ready_head(port, earliest)->start ? i : earliest;
    }
    return earliest;
}

#endif
