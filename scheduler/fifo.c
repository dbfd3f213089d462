/* First come, first served, whatever the class. */
#include "scheduler/discipline.h"

static uint32_t select_oldest(Port *port) {
    uint32_t best = 0;
    for (uint32_t i = 1; i < port->ready_count; i++)
        best = arrived_before(ready_head(port, i), ready_head(port, best)) ? i : best;
    return best;
}

const Scheduler FIFO = {.select = select_oldest};
