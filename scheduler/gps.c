/* Generalized processor sharing (Parekh and Gallager 1993), the fluid ideal: the first packets of
 * all backlogged classes are served at once, at rates in proportion to the weights.
 *
 * It tracks the bits left of each head rather than a virtual time, so it shares no arithmetic
 * with WFQ and the two can be tested against each other. */
#include "scheduler/port/port.h"

struct SchedulerState {
    double updated;     /* the time up to which the heads have been served */
    double bits_left[]; /* [class] of its head */
};

static double backlogged_weight(const Port *port) {
    double total = 0;
    for (uint32_t i = 0; i < port->head_count; i++)
        total += port->queues[head_class(port, i)].weight;
    return total;
}

/* Classes of weight 0 share the link equally while no other is backlogged. */
static double rate_of(const Port *port, uint32_t position, double total) {
    const double weight = port->queues[head_class(port, position)].weight;
    return port->capacity * (total > 0 ? weight / total : 1.0 / port->head_count);
}

static void serve_until(Port *port, double until) {
    SchedulerState *gps = port->state;
    const double total = backlogged_weight(port);
    for (uint32_t i = 0; i < port->head_count; i++)
        gps->bits_left[head_class(port, i)] -= (until - gps->updated) * rate_of(port, i, total);
    gps->updated = until;
}

static uint32_t first_to_finish(const Port *port, double *seconds) {
    const double total = backlogged_weight(port);
    uint32_t first = 0;
    *seconds = INFINITY;
    for (uint32_t i = 0; i < port->head_count; i++) {
        const double rate = rate_of(port, i, total),
                     left = port->state->bits_left[head_class(port, i)];
        /* A remainder that is only rounding must not wait for a slow or starved class's turn. */
        const bool finished = left <= 1e-12 * port->heads[i]->packet.bits;
        const double needed = finished ? 0 : rate > 0 ? left / rate : INFINITY;
        if (needed < *seconds) {
            *seconds = needed;
            first = i;
        }
    }
    return first;
}

static void begin_busy_period(Port *port) {
    port->state->updated = 0;
}

static void enqueue(Port *port, Entry *entry) {
    serve_until(port, port->clock);
    if (port->queues[class_of(entry)].waiting == 0)
        port->state->bits_left[class_of(entry)] = entry->packet.bits;
    port->slack = -TIE * entry->packet.bits * port->seconds_per_bit;
}

static uint32_t select_finished(Port *port) {
    double seconds;
    const uint32_t position = first_to_finish(port, &seconds);
    serve_until(port, port->due);
    const Entry *successor = port->heads[position]->next;
    if (successor)
        port->state->bits_left[class_of(successor)] = successor->packet.bits;
    return position;
}

static double shift_origin(Port *port) {
    port->state->updated -= port->clock;
    return 0;
}

static double next_departure(Port *port) {
    double seconds = 0;
    if (port->head_count > 0)
        first_to_finish(port, &seconds);
    return port->state->updated + seconds;
}

static const SchedulerOps OPS = {.state_size = sizeof(SchedulerState),
                                 .class_state_size = sizeof(double),
                                 .begin_busy_period = begin_busy_period,
                                 .enqueue = enqueue,
                                 .select = select_finished,
                                 .shift_origin = shift_origin,
                                 .next_departure = next_departure};

const Discipline GPS = {
    {"gps", "all backlogged classes at once, in proportion to weight"}, SHARING_FLUID, .ops = &OPS};
