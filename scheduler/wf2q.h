/* Worst-case fair weighted fair queueing (Bennett and Zhang 1996).
 *
 * WFQ among only the packets that have started in the fluid system (S <= V), so that no class
 * gets a whole packet ahead of it. */
#ifndef WEIR_SCHEDULER_WF2Q_H
#define WEIR_SCHEDULER_WF2Q_H

#include "scheduler/gps_emulation.h"

ALWAYS_INLINE uint32_t select_started_in_fluid(Port *port) {
    /* V only rises, so a head that had started when V was last computed has started now. */
    const uint32_t least_finish = port->head_count - 1;
    if ((least_finish == 0) | (port->heads[least_finish]->start <= port->state->virtual_time))
        return least_finish;
    if (port->due > port->state->updated)
        fluid_advance(port, port->due);
    return least_eligible_finish(port, port->state->virtual_time);
}

static const SchedulerOps WF2Q_OPS = {GPS_EMULATION_OPS, .select = select_started_in_fluid};

extern const Discipline WF2Q;

#endif
