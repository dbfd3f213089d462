/* A packet on its way to a link, or to its destination. */
#ifndef WEIR_SIM_LAYOUT_IN_FLIGHT_H
#define WEIR_SIM_LAYOUT_IN_FLIGHT_H

#include "scheduler/port/packet.h"

typedef struct {
    double arrives;
    Packet packet;
} PacketInFlight;

#endif
