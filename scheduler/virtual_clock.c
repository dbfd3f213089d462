/* Virtual Clock (Zhang 1990): V is real time, so F is when the packet would finish on a private
 * link of the class's share. A class that has used idle capacity stays in debt for it, even
 * across idle periods. */
#include "scheduler/virtual_time.h"

static void carry_debts_over(Port *port) {
    SchedulerState *state = port->state;
    if (port->total_weight > 0)
        advance_at_full_share(port, port->clock);
    for (uint32_t c = 0; c < port->classes; c++)
        state->latest[c].finish = max(state->latest[c].finish - state->virtual_time, 0);
    restart_virtual_time(port);
}

static void enqueue(Port *port, Entry *entry) {
    const SchedulerState *state = port->state;
    advance_at_full_share(port, port->clock);
    set_tags(port, entry, max(state->latest[class_of(entry)].finish, state->virtual_time));
}

static void bypass(Port *port, const Packet *packet) {
    tag_packet(port, packet, port->state->latest[packet->route.cls].finish);
}

static const SchedulerOps OPS = {VIRTUAL_TIME_OPS, .begin_busy_period = carry_debts_over,
                                 .enqueue = enqueue, .refund = refund_tag, .bypass = bypass};

const Discipline VIRTUAL_CLOCK = {
    {"virtual-clock", "the least finish tag in real time"}, SHARING_RESERVED, .ops = &OPS};
