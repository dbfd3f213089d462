/* Self-clocked fair queueing (Golestani 1994): V is the F of the packet in service. */
#include "scheduler/discipline.h"

static void stamp(Port *port, ClassQueue *queue, Entry *entry) {
    port->virtual_time = port->served_finish;
    set_tags(port, queue, entry, max(previous_finish(port, queue), port->virtual_time));
}

const Scheduler SCFQ = {.stamp = stamp, .by_finish = true, .clocked_by_service = true};
