/* Strict priority without pre-emption: the class that is listed first goes first. */
#include "scheduler/discipline.h"

static uint32_t select_highest(Port *port) {
    uint32_t best = 0;
    for (uint32_t i = 1; i < port->ready_count; i++)
        best = ready_queue(port, i) < ready_queue(port, best) ? i : best;
    return best;
}

const Scheduler PRIORITY = {.select = select_highest};
