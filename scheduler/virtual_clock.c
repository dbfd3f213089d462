/* Virtual Clock (Zhang 1990): V is real time, so F is when the packet would finish on a private
 * link of the class's share. A class that has used idle capacity stays in debt for it, even
 * across idle periods. */
#include "scheduler/discipline.h"

static void stamp(Port *port, ClassQueue *queue, Entry *entry) {
    advance_at_full_share(port, port->clock);
    set_tags(port, queue, entry, max(queue->finish, port->virtual_time));
}

static void carry_debts(Port *port) {
    if (port->total_weight > 0)
        advance_at_full_share(port, port->clock);
    for (uint32_t c = 0; c < port->classes; c++)
        port->queues[c].finish = max(port->queues[c].finish - port->virtual_time, 0);
}

const Scheduler VIRTUAL_CLOCK = {.stamp = stamp, .by_finish = true, .carry_over = carry_debts};
