/* WF2Q+ (Bennett and Zhang 1997): WF2Q's rule with a virtual time that needs no fluid system.
 *
 * V = max(V + work done, least S among the waiting heads). A packet that finds its queue empty has
 * S = max(V, previous F); any other has S = previous F. */
#include "scheduler/discipline.h"

static void advance(Port *port, double until) {
    if (until > port->virtual_clock)
        advance_at_full_share(port, until);
    double least = port->ready_count ? INFINITY : port->virtual_time;
    for (uint32_t i = 0; i < port->ready_count; i++)
        least = min(least, ready_head(port, i)->start);
    port->virtual_time = max(port->virtual_time, least);
}

static void stamp(Port *port, ClassQueue *queue, Entry *entry) {
    double start = previous_finish(port, queue);
    if (queue->waiting == 0) {
        advance(port, port->clock);
        start = max(start, port->virtual_time);
    }
    set_tags(port, queue, entry, start);
}

static uint32_t select_started(Port *port) {
    advance(port, port->due);
    return select_least_eligible_finish(port);
}

const Scheduler WF2Q_PLUS = {.stamp = stamp, .select = select_started, .by_finish = true};
