#include "sim/engine/channels.h"

static const PacketInFlight SENTINEL = {.arrives = INFINITY};

static uint32_t channel_count(const Layout *layout) {
    return layout->stages.first_channel[layout->stages.count];
}

/* It has room for well over its stage's usual share. If it does fill, the batch ends early. */
static ArrivalBuffer arrival_buffer(const Sources *sources, uint32_t stage, Arena *arena) {
    const double usual = BATCH_PACKETS * sources->layout->entering[stage] / sources->packet_rate;
    const size_t room = (size_t)min(usual + 4 * sqrt(usual) + 8, BATCH_PACKETS);
    PacketInFlight *first = NEW(arena, PacketInFlight, room + 1);
    return (ArrivalBuffer){first, first, first ? first + room : NULL};
}

Channels channels_create(const Sources *sources, Segments *segments) {
    const Layout *layout = sources->layout;
    Arena *arena = segments->arena;
    const Channels channels = {.layout = layout,
                               .segments = segments,
                               .buffers = NEW(arena, ArrivalBuffer, layout->stages.count),
                               .offered = NEW(arena, PacketInFlight *, BATCH_PACKETS),
                               .wires = NEW(arena, Wire, channel_count(layout)),
                               .run_starts = NEW(arena, size_t, channel_count(layout) + 2)};
    for (uint32_t s = 0; channels.buffers && s < layout->stages.count; s++)
        channels.buffers[s] = arrival_buffer(sources, s, arena);
    return channels;
}

/* Takes from the generator's block. Returns whether a buffer is full. */
static bool fill_buffers(Channels *channels, Generator *generator, double *now, uint32_t limit) {
    const uint8_t *stage_of = channels->layout->stages.stage_of;
    ArrivalBuffer *buffers = channels->buffers;
    PacketInFlight **offered = &channels->offered[channels->offered_count];
    const uint32_t first = generator->next,
                   end = limit < VARIATE_BLOCK - first ? first + limit : VARIATE_BLOCK;
    double time = *now;
    uint32_t i = first;
    bool full = false;
    for (; i < end && !full; i++) {
        const RouteCursor route = generator->routes[i];
        ArrivalBuffer *buffer = &buffers[stage_of[hop_index(route.next_hop)]];
        PacketInFlight *made = *offered++ = buffer->next++;
        made->arrives = time += generator->gap[i];
        made->packet.bits = generator->bits[i];
        made->packet.route = route;
        INVARIANT(made->packet.sojourn == 0); /* nothing ever writes its times here */
        full = made + 1 == buffer->full;
    }
    generator->next = i;
    channels->offered_count += i - first;
    *now = time;
    return full;
}

double channels_offer(Channels *channels, Generator *generator, double now, uint32_t limit) {
    channels->offered_count = 0;
    for (uint32_t s = 0; s < channels->layout->stages.count; s++)
        channels->buffers[s].next = channels->buffers[s].first;
    for (bool full = false; !full && channels->offered_count < limit;) {
        if (generator->next == VARIATE_BLOCK)
            generator_fill(generator);
        full = fill_buffers(channels, generator, &now, limit - channels->offered_count);
    }
    return now;
}

void channels_forward(Channels *channels, const PacketInFlight *packets, size_t count) {
    const Stages *stages = &channels->layout->stages;
    for (const PacketInFlight *leaving = packets; leaving < packets + count; leaving++) {
        const RouteCursor *route = &leaving->packet.route;
        const uint32_t position = route->position + 1, hop = channels->layout->hops[position];
        const uint32_t channel =
            stages->channel_of[(size_t)hop_index(route->next_hop) * stages->count +
                               stages->stage_of[hop_index(hop)]];
        INVARIANT(channel != NONE);
        PacketInFlight *sent = wire_push(&channels->wires[channel], channels->segments);
        if (UNLIKELY(!sent))
            return; /* out of memory, which the arena reports */
        *sent = *leaving;
        sent->packet.route.next_hop = hop;
        sent->packet.route.position = position;
    }
}

/* Keeps the contents. False when memory runs out. */
static bool make_room(PacketList *list, Arena *arena, size_t count) {
    while (list->room < count && !arena->failed)
        list->at = arena_grow(arena, list->at, &list->room, sizeof *list->at);
    return !arena->failed;
}

/* Makes each channel's due packets a sorted run, closed by a sentinel. Returns the number of runs.
 */
static size_t drain_channels(Channels *channels, uint32_t stage, double until) {
    const uint32_t *first = &channels->layout->stages.first_channel[stage];
    PacketList *drained = &channels->runs[0];
    size_t runs = 0;
    for (Wire *wire = &channels->wires[first[0]]; wire < &channels->wires[first[1]]; wire++) {
        size_t end = channels->run_starts[runs];
        while (wire->count > 0 && wire->head->arrives <= until) {
            if (!make_room(drained, channels->segments->arena, end + PACKETS_PER_SEGMENT + 1))
                return 0;
            end += wire_drain(wire, channels->segments, until, &drained->at[end]);
        }
        if (end > channels->run_starts[runs]) {
            drained->at[end] = SENTINEL;
            channels->run_starts[++runs] = end + 1;
        }
    }
    return runs;
}

/* Merges the runs two by two, and returns how many are left. */
static size_t merge_runs(size_t *starts, size_t runs, const PacketInFlight *from,
                         PacketInFlight *to) {
    size_t end = 0;
    for (size_t r = 0; r < runs; r += 2) {
        const size_t pair = r + 1 < runs ? 2 : 1;
        MergedArrivals both = {&from[starts[r]], pair == 2 ? &from[starts[r + 1]] : &SENTINEL,
                               starts[r + pair] - starts[r] - pair};
        starts[r / 2] = end;
        for (size_t i = 0; i < both.count; i++)
            to[end++] = *take_earliest(&both);
        INVARIANT(both.one->arrives == INFINITY && both.other->arrives == INFINITY);
        to[end++] = SENTINEL;
    }
    starts[(runs + 1) / 2] = end;
    return (runs + 1) / 2;
}

MergedArrivals channels_collect(Channels *channels, uint32_t stage, double until) {
    const ArrivalBuffer *buffer = &channels->buffers[stage];
    MergedArrivals arrivals = {buffer->first, &SENTINEL, (size_t)(buffer->next - buffer->first)};
    buffer->next->arrives = SENTINEL.arrives;
    size_t runs = drain_channels(channels, stage, until), side = 0;
    if (runs == 0 ||
        !make_room(&channels->runs[1], channels->segments->arena, channels->run_starts[runs]))
        return arrivals;
    for (; runs > 1; side = 1 - side)
        runs = merge_runs(channels->run_starts, runs, channels->runs[side].at,
                          channels->runs[1 - side].at);
    arrivals.other = channels->runs[side].at;
    arrivals.count += channels->run_starts[1] - 1;
    return arrivals;
}

void channels_shift(Channels *channels, double seconds) {
    for (uint32_t i = 0; i < channel_count(channels->layout); i++)
        wire_shift(&channels->wires[i], seconds);
}

uint64_t channels_in_flight(const Channels *channels) {
    uint64_t packets = 0;
    for (uint32_t i = 0; i < channel_count(channels->layout); i++)
        packets += channels->wires[i].count;
    return packets;
}
