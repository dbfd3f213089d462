/* Drives one port that is not part of a network. */
#ifndef WEIR_SCHEDULER_PORT_STANDALONE_H
#define WEIR_SCHEDULER_PORT_STANDALONE_H

#include "scheduler/port/port.h"

/* Embedded by the caller, as the first member of its own state. */
typedef struct PacketSink PacketSink;
struct PacketSink {
    void (*depart)(PacketSink *self, const Packet *packet, double sojourn);
    void (*drop)(PacketSink *self, const Packet *packet, LossCause cause); /* may be null */
};

/* Lets `seconds` pass, then offers the packet, which the port may drop. `alone` says
 * that no other will arrive at the same instant. False if the pool is at its limit or memory ran
 * out. */
bool port_offer(Port *port, double seconds, const Packet *packet, Colour colour, bool alone,
                PacketSink *sink);
/* Sends all that still waits. */
void port_drain(Port *port, PacketSink *sink);

#endif
