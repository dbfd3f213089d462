/* Moves one stage on.
 *
 * A port is brought up to date only when a packet reaches it, or when a packet of its own must
 * reach another link of the stage. So a link holds at most one pending event, and a packet that
 * leaves the stage needs none: its delay is known as soon as its transmission starts. A link that
 * is alone in its stage hands what it can to busy_periods.h. */
#ifndef WEIR_SIM_ENGINE_EVENTS_H
#define WEIR_SIM_ENGINE_EVENTS_H

#include "sim/engine/state.h"

/* Simulates the stage up to engine->now. */
void stage_run(Engine *engine, uint32_t stage, Arrivals arrivals);
/* Brings all its links up to engine->now, and then moves their times back by `shift`. */
void stage_settle(Engine *engine, uint32_t number, double shift);

#endif
