/* First come, first served, whatever the class. */
#include "scheduler/port/port.h"

static uint32_t select_oldest(Port *port) {
    uint32_t best = 0;
    for (uint32_t i = 1; i < port->head_count; i++)
        best = port->heads[i]->order < port->heads[best]->order ? i : best;
    return best;
}

static const SchedulerOps OPS = {.select = select_oldest, .bypass = bypass_without_effect};

const Discipline FIFO = {{"fifo", "the oldest packet"}, SHARING_FIFO, .ops = &OPS};
