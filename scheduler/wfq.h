/* Weighted fair queueing, or packet-by-packet GPS (Parekh and Gallager 1993).
 *
 * Packets go in the order in which they would finish in the fluid system. Its virtual time V grows
 * at capacity over the weight of the classes that are backlogged *in the fluid*, which are not
 * those with real packets waiting: a class leaves when V reaches its last F, between packet events.
 * Invariant: a class is in port->fluid exactly when its `period` is the port's. */
#ifndef WEIR_SCHEDULER_WFQ_H
#define WEIR_SCHEDULER_WFQ_H

#include "scheduler/discipline.h"

ALWAYS_INLINE void fluid_advance(Port *port, double until) {
    double work = (until - port->virtual_clock) * port->capacity;
    port->virtual_clock = until;
    while (port->fluid_count > 0) {
        uint32_t first = 0;
        int32_t i = (int32_t)port->fluid_count - 1;
        do
            first = either(port->fluid[i]->finish < port->fluid[first]->finish, (uint32_t)i, first);
        while (--i > 0);
        ClassQueue *queue = port->fluid[first];
        const double needed = (queue->finish - port->virtual_time) * port->fluid_weight;
        if (needed > work) {
            port->virtual_time += work / port->fluid_weight;
            return;
        }
        work -= needed;
        port->virtual_time = queue->finish;
        port->fluid_weight -= queue->weight;
        port->fluid[first] = port->fluid[--port->fluid_count];
        queue->period = 0;
    }
}

ALWAYS_INLINE void fluid_stamp(Port *port, ClassQueue *queue, Entry *entry) {
    fluid_advance(port, port->clock);
    const uint32_t joins = queue->period != port->period;
    port->fluid[port->fluid_count] = queue;
    port->fluid_count += joins;
    port->fluid_weight += joins * queue->weight;
    /* A class that has left the fluid did so at a V no higher than the present one. */
    set_tags(port, queue, entry, greater(queue->finish * (1 - joins), port->virtual_time));
}

/* A header, so that the event loop can have it compiled in. */
static const Scheduler WFQ = {.stamp = fluid_stamp, .select = select_least_finish};

#endif
