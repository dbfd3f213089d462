/* Generalized processor sharing (Parekh and Gallager 1993), the fluid ideal: the first packets of
 * all backlogged classes are served at once, at rates in proportion to the weights.
 *
 * It tracks the bits left of each head rather than a virtual time, so it shares no arithmetic
 * with WFQ and the two can be tested against each other. */
#include "scheduler/discipline.h"

static double backlogged_weight(const Port *port) {
    double total = 0;
    for (uint32_t i = 0; i < port->ready_count; i++)
        total += ready_queue(port, i)->weight;
    return total;
}

/* Classes of weight 0 share the link equally while no other is backlogged. */
static double rate_of(const Port *port, uint32_t position, double total) {
    return port->capacity *
           (total > 0 ? ready_queue(port, position)->weight / total : 1.0 / port->ready_count);
}

static void serve_until(Port *port, double until) {
    const double total = backlogged_weight(port);
    for (uint32_t i = 0; i < port->ready_count; i++)
        ready_queue(port, i)->credit -= (until - port->virtual_clock) * rate_of(port, i, total);
    port->virtual_clock = until;
}

static uint32_t first_to_finish(const Port *port, double *seconds) {
    const double total = backlogged_weight(port);
    uint32_t first = 0;
    *seconds = INFINITY;
    for (uint32_t i = 0; i < port->ready_count; i++) {
        const double rate = rate_of(port, i, total), left = ready_queue(port, i)->credit;
        /* A remainder that is only rounding must not wait for a slow or starved class's turn. */
        const bool finished = left <= 1e-12 * ready_head(port, i)->packet.bits;
        const double needed = finished ? 0 : rate > 0 ? left / rate : INFINITY;
        if (needed < *seconds) {
            *seconds = needed;
            first = i;
        }
    }
    return first;
}

static void stamp(Port *port, ClassQueue *queue, Entry *entry) {
    serve_until(port, port->clock);
    if (queue->waiting == 0)
        queue->credit = entry->packet.bits;
    port->slack = -TIE * entry->packet.bits * port->seconds_per_bit;
}

static uint32_t select_finished(Port *port) {
    double seconds;
    const uint32_t position = first_to_finish(port, &seconds);
    serve_until(port, port->due);
    ClassQueue *queue = ready_queue(port, position);
    if (queue->waiting > 1)
        queue->credit = ready_head(port, position)->next->packet.bits;
    return position;
}

static double next_departure(Port *port) {
    double seconds = 0;
    if (port->ready_count > 0)
        first_to_finish(port, &seconds);
    return port->virtual_clock + seconds;
}

const Scheduler GPS = {.stamp = stamp, .select = select_finished, .next_departure = next_departure};
