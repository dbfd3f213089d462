/* Weighted fair queueing, or packet-by-packet GPS (Parekh and Gallager 1993).
 *
 * Packets go in the order in which they would finish in the fluid system. Its virtual time V grows
 * at capacity over the weight of the classes that are backlogged *in the fluid*, which are not
 * those with real packets waiting: a class leaves when V reaches its last F, between packet events.
 * Invariant, unless there are just two classes: a class is in port->fluid exactly when its `period`
 * is the port's. */
#ifndef WEIR_SCHEDULER_WFQ_H
#define WEIR_SCHEDULER_WFQ_H

#include "scheduler/discipline.h"

/* Moves a class whose F has risen down to its place; like sort_in_last. */
ALWAYS_INLINE void fluid_sort_in(ClassQueue **fluid, ClassQueue *queue, uint32_t place) {
    do {
        const uint32_t below = place - (place > 0);
        ClassQueue *other = fluid[below];
        const uint32_t sinks = other->finish < queue->finish;
        fluid[below] = EITHER(sinks, queue, other);
        fluid[place] = EITHER(sinks, other, queue);
        other->place = (uint16_t)(below + sinks);
        queue->place = (uint16_t)(place - sinks);
        place = sinks * below;
    } while (place > 0);
}

ALWAYS_INLINE double fluid_backlog(const Port *port, const ClassQueue *queue) {
    return (max(queue->finish, port->virtual_time) - port->virtual_time) * queue->weight;
}

/* Two classes need no list, and no branch. Either both stay, or one leaves and the other gets the
 * rest; a wrong guess can only make V too small. */
ALWAYS_INLINE void serve_pair(Port *port, double work) {
    const ClassQueue *a = &port->queues[0], *b = &port->queues[1];
    port->virtual_time += max(max((work - fluid_backlog(port, b)) * a->per_weight,
                                  (work - fluid_backlog(port, a)) * b->per_weight),
                              work * port->per_total_weight);
}

ALWAYS_INLINE void serve_list(Port *port, double work) {
    for (; port->fluid_count > 0; port->fluid_count--) {
        ClassQueue *queue = port->fluid[port->fluid_count - 1];
        const double needed = (queue->finish - port->virtual_time) * port->fluid_weight;
        if (needed > work) {
            port->virtual_time += work / port->fluid_weight;
            return;
        }
        work -= needed;
        port->virtual_time = queue->finish;
        port->fluid_weight -= queue->weight;
        queue->period = 0;
    }
}

ALWAYS_INLINE void fluid_advance(Port *port, double until) {
    const double work = (until - port->virtual_clock) * port->capacity;
    port->virtual_clock = until;
    if (port->classes == 2)
        serve_pair(port, work);
    else
        serve_list(port, work);
}

ALWAYS_INLINE void fluid_join(Port *port, ClassQueue *queue, Entry *entry) {
    const uint32_t joins = queue->period != port->period;
    const uint32_t place = either(joins, port->fluid_count, queue->place);
    port->fluid[place] = queue;
    port->fluid_count += joins;
    port->fluid_weight += joins * queue->weight;
    /* A class that has left the fluid did so at a V no higher than the present one. */
    set_tags(port, queue, entry, max(queue->finish * (1 - joins), port->virtual_time));
    fluid_sort_in(port->fluid, queue, place);
}

ALWAYS_INLINE void fluid_stamp(Port *port, ClassQueue *queue, Entry *entry) {
    fluid_advance(port, port->clock);
    if (port->classes == 2)
        set_tags(port, queue, entry, max(queue->finish, port->virtual_time));
    else
        fluid_join(port, queue, entry);
}

/* A header, so that the event loop can have it compiled in. */
static const Scheduler WFQ = {.stamp = fluid_stamp, .by_finish = true};

#endif
