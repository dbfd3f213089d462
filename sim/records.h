/* What the event loop notes only now and then, or for many packets at once. */
#ifndef WEIR_SIM_RECORDS_H
#define WEIR_SIM_RECORDS_H

#include "sim/engine.h"

/* Closes the windows and takes the looks that are due at `now`, before the port moves on. */
void record_alarms(Engine *engine, Line *line, double now);
/* Counts the packets that were delivered, and hands the others to their next stage. */
void record_exits(Engine *engine);
/* `departure` is NaN for a packet that was dropped. */
void record_hop(Engine *engine, const Line *line, const Packet *packet, double arrival,
                double departure);
void record_drop(Engine *engine, Line *line, const Packet *packet, double now);

#endif
