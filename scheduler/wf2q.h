/* Worst-case fair weighted fair queueing (Bennett and Zhang 1996).
 *
 * WFQ among only the packets that have started in the fluid system (S <= V), so that no class
 * gets a whole packet ahead of it. */
#ifndef WEIR_SCHEDULER_WF2Q_H
#define WEIR_SCHEDULER_WF2Q_H

#include "scheduler/wfq.h"

ALWAYS_INLINE uint32_t select_started_in_fluid(Port *port) {
    /* V only rises, so a leader that had started when V was last found needs no new look at it. */
    const uint32_t leader = port->ready_count - 1;
    if ((leader == 0) | (ready_head(port, leader)->start <= port->virtual_time))
        return leader;
    if (port->due > port->virtual_clock)
        fluid_advance(port, port->due);
    return select_least_eligible_finish(port);
}

static const Scheduler WF2Q = {
    .stamp = fluid_stamp, .select = select_started_in_fluid, .by_finish = true};

#endif
