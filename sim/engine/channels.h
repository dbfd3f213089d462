/* Brings each stage the packets that reach it from outside: new ones through its arrival buffer,
 * and those of earlier stages through a channel from each link that feeds it. */
#ifndef WEIR_SIM_ENGINE_CHANNELS_H
#define WEIR_SIM_ENGINE_CHANNELS_H

#include "sim/engine/wire.h"
#include "sim/traffic/generator.h"

enum { BATCH_PACKETS = 4096 };

/* A stage's new packets in this batch. */
typedef struct {
    PacketInFlight *first, *next, *full;
} ArrivalBuffer;

typedef LIST(PacketInFlight) PacketList;

typedef struct {
    const Layout *layout;
    Segments *segments;
    ArrivalBuffer *buffers;   /* [stage] */
    PacketInFlight **offered; /* the batch's new packets, in order of time */
    uint32_t offered_count;
    Wire *wires;        /* [channel] */
    PacketList runs[2]; /* for a merge sort of the packets that are forwarded to one stage */
    size_t *run_starts; /* [run + 1] */
} Channels;

/* Two lists in order of time, each closed by a sentinel that arrives at INFINITY. */
typedef struct {
    const PacketInFlight *one, *other;
    size_t count; /* in both */
} MergedArrivals;

/* Allocates from the segments' arena; check it before use. */
Channels channels_create(const Sources *sources, Segments *segments);
/* Starts a batch at `now` with 1 to `limit` new packets, and returns the time of the last. */
double channels_offer(Channels *channels, Generator *generator, double now, uint32_t limit);
/* Takes packets whose cursors are still at the links that they have left for later stages. */
void channels_forward(Channels *channels, const PacketInFlight *packets, size_t count);
/* What reaches the stage up to `until`. Earlier stages must have been simulated that far. */
MergedArrivals channels_collect(Channels *channels, uint32_t stage, double until);
/* Makes every arrival that much earlier. */
void channels_shift(Channels *channels, double seconds);
uint64_t channels_in_flight(const Channels *channels);

/* The earlier of the two heads, chosen without a branch. It does not reduce the count, and may be
 * called once more than that, which gives a sentinel. */
ALWAYS_INLINE const PacketInFlight *take_earliest(MergedArrivals *arrivals) {
    const size_t second = arrivals->other->arrives < arrivals->one->arrives;
    const PacketInFlight *earliest = EITHER(second, arrivals->other, arrivals->one);
    arrivals->other += second;
    arrivals->one += 1 - second;
    return earliest;
}

#endif
