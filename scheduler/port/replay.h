/* Sends a recorded trace through one port. */
#ifndef WEIR_SCHEDULER_PORT_REPLAY_H
#define WEIR_SCHEDULER_PORT_REPLAY_H

#include "scheduler/port/port.h"

/* Kept in two parts so that a late start costs the fraction no digits. */
typedef struct {
    double whole, fraction; /* seconds */
} Instant;

typedef struct {
    Instant time;
    uint32_t cls;
    double bits;
    /* The results: */
    double sojourn; /* departure less arrival, NaN if dropped */
    Colour colour;
    LossCause cause;
} TracePacket;

typedef struct {
    PortSpec port;
    const MeterSpec *meters; /* [class] before the port, or null. Their shapers have no limit */
    uint64_t seed;           /* for RED */
} ReplaySpec;

/* The trace need not be sorted; packets with equal times arrive in the order given. */
Status replay(const ReplaySpec *spec, TracePacket *trace, size_t count, Context *cx);

#endif
