#include "scheduler/port/replay.h"

#include "scheduler/port/standalone.h"

typedef struct {
    Instant time;
    uint32_t row;
} Arrival;

typedef struct {
    PacketSink sink;
    TracePacket *trace; /* a packet carries its row as its path */
} TraceSink;

static double seconds_between(Instant earlier, Instant later) {
    return (later.whole - earlier.whole) + (later.fraction - earlier.fraction);
}

static int by_time_and_row(const void *left, const void *right) {
    const Arrival *a = left, *b = right;
    const double lead = seconds_between(b->time, a->time);
    return lead != 0 ? COMPARE(lead, 0) : COMPARE(a->row, b->row);
}

static void record_sojourn(PacketSink *self, const Packet *packet, double sojourn) {
    ((TraceSink *)self)->trace[packet->route.path].sojourn = sojourn;
}

Status replay(const PortSpec *spec, TracePacket *trace, size_t count, Context *cx) {
    SCRATCH(scratch);
    Pool pool = {.arena = &scratch, .limit = count};
    Port port;
    port_init(&port, spec, &pool);
    Arrival *arrivals = NEW(&scratch, Arrival, count);
    TRY(arena_check(&scratch, cx));
    for (uint32_t i = 0; i < count; i++)
        arrivals[i] = (Arrival){trace[i].time, i};
    sort_items(arrivals, count, sizeof *arrivals, by_time_and_row);

    TraceSink departures = {{record_sojourn}, trace};
    for (size_t i = 0; i < count; i++) {
        TracePacket *row = &trace[arrivals[i].row];
        const Packet packet = {.bits = row->bits,
                               .route = {.cls = row->cls & 0xff, .path = arrivals[i].row}};
        const bool alone = i + 1 == count || seconds_between(row->time, arrivals[i + 1].time) > 0;
        const double gap = i ? seconds_between(arrivals[i - 1].time, row->time) : 0;
        row->sojourn = NAN;
        if (!port_offer(&port, gap, &packet, alone, &departures.sink))
            return FAIL(cx, ERR_SYSTEM, "out of memory");
    }
    port_drain(&port, &departures.sink);
    return OK;
}
