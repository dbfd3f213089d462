/* How a port's owner passes packets through it. All is inline, as it runs for every packet.
 *
 * The port has no events of its own. Its owner tells it how much time has passed (port_elapse),
 * takes the packets whose turn came meanwhile (port_overdue, port_release), and only then offers
 * the next arrival. So packets that arrive together, or just as the link falls free, are all
 * queued before one is chosen.
 *
 * Functions that take `ops` need port->ops there. A caller that can pass it as a constant gets a
 * copy of its loop with that discipline compiled in. */
#ifndef WEIR_SCHEDULER_PORT_SERVICE_H
#define WEIR_SCHEDULER_PORT_SERVICE_H

#include "scheduler/port/finish_order.h"

typedef struct {
    const Packet *packet; /* valid until the next packet is queued in the same pool */
    double sojourn;       /* from arrival to the end of transmission */
    double wait;          /* the same, less the time that it would take alone */
    double leaves_in;     /* from the port's present to the end of transmission; may be negative */
} Departure;

ALWAYS_INLINE void port_elapse(Port *port, double seconds) {
    INVARIANT(seconds >= 0);
    port->clock += seconds;
}

/* Whether a waiting packet's turn came before the present. */
ALWAYS_INLINE bool port_overdue(const Port *port) {
    return (port->waiting > 0) & (port->due + port->slack < port->clock);
}

/* With nothing overdue, the first comparison nearly always decides. */
ALWAYS_INLINE bool port_idle(const Port *port) {
    INVARIANT(!port_overdue(port));
    return !(port->due - fabs(port->slack) > port->clock) && !UNLIKELY(port->waiting > 0);
}

/* Tail drop. Asking changes nothing, so a dropped packet leaves no trace. */
ALWAYS_INLINE bool port_admits(const Port *port, const Packet *packet) {
    INVARIANT(port->waiting >= port->admission_threshold || port_fits(port, packet));
    return port->waiting < port->admission_threshold || port_fits(port, packet);
}

/* Must come before port_enqueue on an idle port. */
ALWAYS_INLINE void port_begin_busy_period(Port *port, const SchedulerOps *ops) {
    INVARIANT(port->waiting == 0 && port->head_count == 0 && !port->background);
    if (ops->begin_busy_period)
        ops->begin_busy_period(port);
    port->clock = port->due = 0;
}

/* Starts sending at port->due, and returns the transmission time. */
ALWAYS_INLINE double port_transmit(Port *port, const Packet *packet) {
    const double seconds = packet->bits * port->seconds_per_bit;
    port->due += seconds;
    port->slack = TIE * seconds;
    port->serving_class = packet->route.cls;
    port->serving_bits = packet->bits;
    return seconds;
}

/* Sends a packet straight through an idle port and returns its transmission time. It stands for
 * port_begin_busy_period, port_enqueue and port_release, if the discipline has a `bypass` and no
 * other packet arrives at the same instant. */
ALWAYS_INLINE double port_bypass(Port *port, const SchedulerOps *ops, const Packet *packet) {
    port_begin_busy_period(port, ops);
    ops->bypass(port, packet);
    return port_transmit(port, packet);
}

/* The first packet of a class goes among the heads, and any other after the class's last. */
ALWAYS_INLINE void join_class(Port *port, const SchedulerOps *ops, ClassQueue *queue,
                              Entry *entry) {
    const uint32_t is_head = queue->waiting == 0;
    INVARIANT(is_head ? port->head_count < port->classes : *queue->tail == NULL);
    *EITHER(is_head, &port->heads[port->head_count], queue->tail) = entry;
    queue->tail = &entry->next;
    port->head_count += is_head;
    if (ops->by_finish)
        sort_in_last_head(port);
}

ALWAYS_INLINE void join_background(Port *port, Entry *entry) {
    *(port->background ? port->background_tail : &port->background) = entry;
    port->background_tail = &entry->next;
}

/* Queues an admitted packet. False if the pool is at its limit or memory ran out. */
ALWAYS_INLINE bool port_enqueue(Port *port, const SchedulerOps *ops, const Packet *packet) {
    if (UNLIKELY(!port->pool->free) && !pool_refill(port->pool))
        return false;
    Entry *entry = port->pool->free;
    ClassQueue *queue = &port->queues[packet->route.cls];
    port->pool->free = entry->next;
    entry->packet = *packet;
    entry->arrival = port->clock;
    entry->order = port->order++;
    entry->next = NULL;
    if (UNLIKELY(queue->in_background)) {
        join_background(port, entry);
    } else {
        if (ops->enqueue)
            ops->enqueue(port, entry);
        join_class(port, ops, queue, entry);
    }
    queue->waiting++;
    queue->bits += packet->bits;
    port->waiting++;
    if (ops->next_departure)
        port->due = ops->next_departure(port);
    if (UNLIKELY(port->order == port->next_shift))
        port_shift_origin(port);
    return true;
}

/* The chosen head's successor, if it has one, becomes the last of the heads. */
ALWAYS_INLINE Entry *take_next(Port *port, const SchedulerOps *ops) {
    if (UNLIKELY(port->head_count == 0)) {
        Entry *entry = port->background;
        port->background = entry->next;
        return entry;
    }
    const uint32_t last = port->head_count - 1, position = ops->select ? ops->select(port) : last;
    INVARIANT(position <= last);
    Entry *entry = port->heads[position];
    for (uint32_t i = position; i < last; i++)
        port->heads[i] = port->heads[i + 1];
    port->heads[last] = entry->next;
    port->head_count -= entry->next == NULL;
    if (ops->by_finish)
        sort_in_last_head(port);
    return entry;
}

/* Takes the next packet, as at time port->due. At least one must be waiting. */
ALWAYS_INLINE Departure port_release(Port *port, const SchedulerOps *ops) {
    INVARIANT(port->waiting > 0);
    Entry *entry = take_next(port, ops);
    ClassQueue *queue = &port->queues[class_of(entry)];
    entry->next = port->pool->free;
    port->pool->free = entry;
    queue->bits -= entry->packet.bits;
    queue->waiting--;
    port->waiting--;
    const double stay = max(port->due - entry->arrival, 0);
    if (ops->next_departure) {
        const Departure departure = {&entry->packet, stay,
                                     max(stay - entry->packet.bits * port->seconds_per_bit, 0),
                                     port->due - port->clock};
        port->due = ops->next_departure(port);
        return departure;
    }
    const double transmission = port_transmit(port, &entry->packet);
    return (Departure){&entry->packet, stay + transmission, stay, port->due - port->clock};
}

#endif
