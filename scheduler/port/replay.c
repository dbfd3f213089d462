#include "scheduler/port/replay.h"

#include "scheduler/conditioners/meter.h"
#include "scheduler/port/diffserv.h"
#include "scheduler/port/standalone.h"

typedef struct {
    Instant time; /* at the port */
    uint32_t row;
    uint32_t rank; /* among simultaneous ones */
} Arrival;

typedef struct {
    PacketSink sink;
    TracePacket *trace; /* a packet carries its row as its path */
} TraceSink;

static double seconds_between(Instant earlier, Instant later) {
    return (later.whole - earlier.whole) + (later.fraction - earlier.fraction);
}

static int by_time(const void *left, const void *right) {
    const Arrival *a = left, *b = right;
    const double lead = seconds_between(b->time, a->time);
    return lead != 0 ? COMPARE(lead, 0) : COMPARE(a->rank, b->rank);
}

static void record_sojourn(PacketSink *self, const Packet *packet, double sojourn) {
    ((TraceSink *)self)->trace[packet->route.path].sojourn = packet->sojourn + sojourn;
}

static void record_drop(PacketSink *self, const Packet *packet, LossCause cause) {
    ((TraceSink *)self)->trace[packet->route.path].cause = cause;
}

/* Colours the packets, leaves out those that are policed, and sorts the rest anew. Returns how many
 * are left. */
static size_t meter_arrivals(Meter *meters, TracePacket *trace, Arrival *arrivals, size_t count) {
    size_t kept = 0;
    const Instant start = arrivals[0].time;
    for (size_t i = 0; i < count; i++) {
        Arrival arrival = arrivals[i];
        TracePacket *row = &trace[arrival.row];
        Meter *meter = &meters[row->cls];
        const double now = seconds_between(start, row->time);
        if (meter->spec.kind != METER_NONE && meter->spec.exceed == EXCEED_SHAPE)
            arrival.time.fraction += meter_shape(meter, now, row->bits, &row->colour);
        else if (meter->spec.kind != METER_NONE)
            row->colour = meter_mark(meter, now, row->bits);
        arrival.rank = (uint32_t)i;
        if (row->colour == COLOUR_RED && meter->spec.exceed == EXCEED_DROP)
            row->cause = LOSS_METER;
        else
            arrivals[kept++] = arrival;
    }
    sort_items(arrivals, kept, sizeof *arrivals, by_time);
    return kept;
}

static Status offer_all(Port *port, TracePacket *trace, const Arrival *arrivals, size_t count,
                        Context *cx) {
    TraceSink departures = {{record_sojourn, record_drop}, trace};
    for (size_t i = 0; i < count; i++) {
        const TracePacket *row = &trace[arrivals[i].row];
        const Instant now = arrivals[i].time;
        const Packet packet = {.bits = row->bits,
                               .sojourn = seconds_between(row->time, now),
                               .route = {.cls = row->cls & 0xff, .path = arrivals[i].row}};
        const bool alone = i + 1 == count || seconds_between(now, arrivals[i + 1].time) > 0;
        const double gap = i ? seconds_between(arrivals[i - 1].time, now) : 0;
        if (!port_offer(port, gap, &packet, row->colour, alone, &departures.sink))
            return FAIL(cx, ERR_SYSTEM, "out of memory");
    }
    port_drain(port, &departures.sink);
    return OK;
}

Status replay(const ReplaySpec *spec, TracePacket *trace, size_t count, Context *cx) {
    TRY(check_services(spec->port.discipline, spec->port.services, spec->port.classes, cx));
    SCRATCH(scratch);
    Pool pool = {.arena = &scratch, .limit = count};
    Port port;
    port_init(&port, &spec->port, &pool);
    port_add_diffserv(&port, &spec->port, random_start(spec->seed, 0));
    Arrival *arrivals = NEW(&scratch, Arrival, count);
    Meter *meters = NEW(&scratch, Meter, spec->port.classes);
    TRY(arena_check(&scratch, cx));
    for (uint32_t i = 0; i < count; i++) {
        arrivals[i] = (Arrival){trace[i].time, i, i};
        trace[i] =
            (TracePacket){trace[i].time, trace[i].cls, trace[i].bits, NAN, COLOUR_GREEN, NOT_LOST};
    }
    sort_items(arrivals, count, sizeof *arrivals, by_time);
    for (uint32_t c = 0; spec->meters && c < spec->port.classes; c++)
        meters[c] = meter_start(spec->meters[c]);
    if (spec->meters && count > 0)
        count = meter_arrivals(meters, trace, arrivals, count);
    return offer_all(&port, trace, arrivals, count, cx);
}
