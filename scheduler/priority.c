/* Strict priority without pre-emption: the class that is listed first goes first. */
#include "scheduler/port/port.h"

static uint32_t select_highest(Port *port) {
    uint32_t best = 0;
    for (uint32_t i = 1; i < port->head_count; i++)
        best = head_class(port, i) < head_class(port, best) ? i : best;
    return best;
}

static const SchedulerOps OPS = {.select = select_highest, .bypass = bypass_without_effect};

const Discipline PRIORITY = {
    {"priority", "the first class that has a packet"}, SHARING_PRIORITY, .ops = &OPS};
