#include "sim/exchange.h"

static const Flight END = {.arrives = INFINITY};

static uint32_t inlet_count(const Layout *layout) {
    return layout->stages.first_inlet[layout->stages.count];
}

/* A tray has room for well over its stage's usual share. If it does fill, the step ends early. */
static void lay_trays(Exchange *exchange, Arena *arena) {
    const Layout *layout = exchange->layout;
    double rate[MAX_STAGES] = {0};
    for (size_t p = 0; p < layout->plan->paths.count; p++) {
        const Course course = layout->courses[p];
        rate[layout->stages.stage_of[step_line(course.step)]] +=
            layout->plan->paths.at[p].rate /
            mean_bits(&class_at(layout->scenario, course.cls)->source);
    }
    for (uint32_t s = 0; s < layout->stages.count; s++) {
        const double usual = STEP_PACKETS * rate[s] / layout->packet_rate;
        const size_t room = (size_t)min(usual + 4 * sqrt(usual) + 8, STEP_PACKETS);
        Flight *first = NEW(arena, Flight, room + 1);
        exchange->trays[s] = (Tray){first, first, first ? first + room : NULL};
    }
}

Exchange exchange_create(const Layout *layout, Segments *segments) {
    Arena *arena = segments->arena;
    Exchange exchange = {.layout = layout,
                         .segments = segments,
                         .trays = NEW(arena, Tray, layout->stages.count),
                         .offered = NEW(arena, Flight *, STEP_PACKETS),
                         .inlets = NEW(arena, Wire, inlet_count(layout)),
                         .starts = NEW(arena, size_t, inlet_count(layout) + 2)};
    if (exchange.trays)
        lay_trays(&exchange, arena);
    return exchange;
}

/* Takes from the source's block. Returns whether a tray is full. */
static bool fill_trays(Exchange *exchange, Source *source, double *now, uint32_t most) {
    const uint8_t *stage_of = exchange->layout->stages.stage_of;
    Tray *trays = exchange->trays;
    Flight **offered = &exchange->offered[exchange->offered_count];
    const uint32_t first = source->next,
                   end = most < VARIATE_BLOCK - first ? first + most : VARIATE_BLOCK;
    double time = *now;
    uint32_t i = first;
    bool full = false;
    for (; i < end && !full; i++) {
        const Course course = source->courses[i];
        Tray *tray = &trays[stage_of[step_line(course.step)]];
        Flight *flight = *offered++ = tray->next++;
        flight->arrives = time += source->gap[i];
        flight->packet.bits = source->bits[i];
        flight->packet.course = course;
        full = flight + 1 == tray->full;
    }
    source->next = i;
    exchange->offered_count += i - first;
    *now = time;
    return full;
}

double exchange_offer(Exchange *exchange, Source *source, double now, uint32_t most) {
    exchange->offered_count = 0;
    for (uint32_t s = 0; s < exchange->layout->stages.count; s++)
        exchange->trays[s].next = exchange->trays[s].first;
    for (bool full = false; !full && exchange->offered_count < most;) {
        if (source->next == VARIATE_BLOCK)
            source_fill(source);
        full = fill_trays(exchange, source, &now, most - exchange->offered_count);
    }
    return now;
}

void exchange_forward(Exchange *exchange, const Flight *flights, size_t count) {
    const Stages *stages = &exchange->layout->stages;
    for (const Flight *flight = flights; flight < flights + count; flight++) {
        const Course *course = &flight->packet.course;
        const uint32_t hop = course->hop + 1, step = exchange->layout->steps[hop];
        const uint32_t inlet = stages->inlet_of[(size_t)step_line(course->step) * stages->count +
                                                stages->stage_of[step_line(step)]];
        Flight *sent = wire_push(&exchange->inlets[inlet], exchange->segments);
        if (UNLIKELY(!sent))
            return; /* out of memory, which the arena reports */
        *sent = *flight;
        sent->packet.course.step = step;
        sent->packet.course.hop = hop;
    }
}

/* Keeps the contents. False when memory runs out. */
static bool make_room(Flights *flights, Arena *arena, size_t count) {
    while (flights->room < count && !arena->failed)
        flights->at = arena_grow(arena, flights->at, &flights->room, sizeof *flights->at);
    return !arena->failed;
}

/* Makes each inlet's due packets a run, closed by END. Returns the number of runs. */
static size_t drain_inlets(Exchange *exchange, uint32_t stage, double until) {
    const uint32_t *first = &exchange->layout->stages.first_inlet[stage];
    Flights *drained = &exchange->runs[0];
    size_t runs = 0;
    for (Wire *wire = &exchange->inlets[first[0]]; wire < &exchange->inlets[first[1]]; wire++) {
        size_t end = exchange->starts[runs];
        while (wire->count > 0 && wire->head->arrives <= until) {
            if (!make_room(drained, exchange->segments->arena, end + FLIGHTS_PER_SEGMENT + 1))
                return 0;
            end += wire_drain(wire, exchange->segments, until, &drained->at[end]);
        }
        if (end > exchange->starts[runs]) {
            drained->at[end] = END;
            exchange->starts[++runs] = end + 1;
        }
    }
    return runs;
}

/* Merges the runs two by two, and returns how many are left. */
static size_t merge_runs(size_t *starts, size_t runs, const Flight *from, Flight *to) {
    size_t end = 0;
    for (size_t r = 0; r < runs; r += 2) {
        const size_t pair = r + 1 < runs ? 2 : 1;
        Inbox both = {&from[starts[r]], pair == 2 ? &from[starts[r + 1]] : &END,
                      starts[r + pair] - starts[r] - pair};
        starts[r / 2] = end;
        for (size_t i = 0; i < both.count; i++)
            to[end++] = *inbox_take(&both);
        to[end++] = END;
    }
    starts[(runs + 1) / 2] = end;
    return (runs + 1) / 2;
}

Inbox exchange_collect(Exchange *exchange, uint32_t stage, double until) {
    const Tray *tray = &exchange->trays[stage];
    Inbox inbox = {tray->first, &END, (size_t)(tray->next - tray->first)};
    tray->next->arrives = END.arrives;
    size_t runs = drain_inlets(exchange, stage, until), side = 0;
    if (runs == 0 ||
        !make_room(&exchange->runs[1], exchange->segments->arena, exchange->starts[runs]))
        return inbox;
    for (; runs > 1; side = 1 - side)
        runs = merge_runs(exchange->starts, runs, exchange->runs[side].at,
                          exchange->runs[1 - side].at);
    inbox.other = exchange->runs[side].at;
    inbox.count += exchange->starts[1] - 1;
    return inbox;
}

void exchange_shift(Exchange *exchange, double seconds) {
    for (uint32_t i = 0; i < inlet_count(exchange->layout); i++)
        wire_shift(&exchange->inlets[i], seconds);
}

uint64_t exchange_in_flight(const Exchange *exchange) {
    uint64_t packets = 0;
    for (uint32_t i = 0; i < inlet_count(exchange->layout); i++)
        packets += exchange->inlets[i].count;
    return packets;
}
