/* Packet traces for testing one port. */
#ifndef WEIR_TESTS_SCHEDULER_TRACES_H
#define WEIR_TESTS_SCHEDULER_TRACES_H

#include "base/random.h"
#include "scheduler/port/replay.h"
#include "tests/support.h"

typedef LIST(TracePacket) Packets;

/* A link of 1 bit/s, so that sizes are transmission times, with unlimited buffers. */
PortSpec plain_port(const Discipline *discipline, uint32_t classes, const double *weights);
void add_packet(Packets *trace, Arena *arena, double time, uint32_t cls, double bits);
/* Times and sizes are multiples of 1/8 when `coarse`, which makes ties common. */
Packets random_trace(Arena *arena, uint64_t seed, size_t count, uint32_t classes, double load,
                     bool coarse);
/* [packet]: departure times; NaN for a drop. */
double *departures(const PortSpec *spec, const Packets *trace, Arena *arena);

static inline double arrival_of(const TracePacket *packet) {
    return packet->time.whole + packet->time.fraction;
}

#endif
