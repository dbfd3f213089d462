/* What the event loop notes only now and then, or for many packets at once. */
#ifndef WEIR_SIM_ENGINE_RECORDS_H
#define WEIR_SIM_ENGINE_RECORDS_H

#include "sim/engine/state.h"

/* The bits that wait at the link, by group of classes. */
void sample_backlog(const Engine *engine, const LinkState *link, GroupValues backlog);
/* Closes the windows that have ended by `now`. Returns the next backlog sample that is due by then,
 * for the caller to fill in, or null once there is none. */
double *next_alarm(Engine *engine, LinkState *link, double now);
/* Does all that from the port, before it moves on. */
void record_alarms(Engine *engine, LinkState *link, double now);
/* Counts the packets that were delivered, or hands the others to their next stage. */
void record_departures(Engine *engine, DepartureKind kind);
/* Adds to the trace. `departure` is NaN for a packet that was dropped. */
void record_hop(Engine *engine, const LinkState *link, const Packet *packet, double arrival,
                double departure);
/* Of a packet that is green. */
void record_drop(Engine *engine, LinkState *link, const Packet *packet, LossCause cause,
                 double arrival);

#endif
