#include "scheduler/replay.h"

typedef struct {
    Instant time;
    uint32_t row;
} Arrival;

static double seconds_between(Instant earlier, Instant later) {
    return (later.whole - earlier.whole) + (later.fraction - earlier.fraction);
}

static int by_time_and_row(const void *left, const void *right) {
    const Arrival *a = left, *b = right;
    const double lead = seconds_between(b->time, a->time);
    return lead != 0 ? COMPARE(lead, 0) : COMPARE(a->row, b->row);
}

static void release_one(Port *port, TracePacket *trace) {
    const Departure departure = port_release(port, port->scheduler);
    trace[departure.packet->course.path].sojourn = departure.sojourn;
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

    for (size_t i = 0; i < count; i++) {
        TracePacket *row = &trace[arrivals[i].row];
        const Packet packet = {.bits = row->bits,
                               .course = {.cls = row->cls & 0xff, .path = arrivals[i].row}};
        const bool alone = i + 1 == count || seconds_between(row->time, arrivals[i + 1].time) > 0;
        port_elapse(&port, i ? seconds_between(arrivals[i - 1].time, row->time) : 0);
        while (port_overdue(&port))
            release_one(&port, trace);
        row->sojourn = NAN;
        if (!port_admits(&port, &packet))
            continue;
        if (port_idle(&port) && alone && !port.scheduler->next_departure) {
            row->sojourn = port_pass(&port, port.scheduler, &packet);
            continue;
        }
        if (port_idle(&port))
            port_open(&port, port.scheduler);
        if (!port_enqueue(&port, port.scheduler, &packet))
            return FAIL(cx, ERR_SYSTEM, "out of memory");
    }
    while (port.waiting > 0)
        release_one(&port, trace);
    return OK;
}
