#include "sim/records.h"

static void close_windows(Line *line, double now, double length) {
    Windows *windows = &line->windows;
    const double load = line->window_bits / (length * line->port.capacity);
    const double passed =
        1 + floor((now - line->window_ends) / length); /* all but the first were empty */
    windows->count += passed;
    windows->sum += load;
    windows->sum_squares += load * load;
    windows->peak = max(windows->peak, load);
    windows->overloads += load > 1 + TIE;
    line->window_ends += passed * length;
    line->window_bits = 0;
}

void record_alarms(Engine *engine, Line *line, double now) {
    if (now >= line->window_ends)
        close_windows(line, now, engine->layout->window);
    line->alarm = line->window_ends;
    const Looks *looks = &engine->looks;
    for (; line->watched != NONE && line->look < looks->count; line->look++) {
        if (looks->time[line->look] > now) {
            line->alarm = min(line->alarm, looks->time[line->look]);
            return;
        }
        watch_backlog(engine->watchlist, &line->port,
                      looks->backlogs[line->look * engine->watchlist->count + line->watched]);
    }
}

static void count_deliveries(const Engine *engine, const Flight *flights, size_t count) {
    const double *typical = engine->layout->typical_delay;
    const uint64_t base = engine->layout->histogram_base;
    /* Asked for all at once, the tallies that are out of the cache arrive together. */
    for (const Flight *flight = flights; flight < flights + count; flight++) {
        const Packet *packet = &flight->packet;
        __builtin_prefetch(&engine->path_tallies[packet->course.path], 1);
        __builtin_prefetch(
            &engine->histograms[packet->course.cls].count[histogram_bin(base, packet->age)], 1);
    }
    for (const Flight *flight = flights; flight < flights + count; flight++) {
        const size_t cls = flight->packet.course.cls;
        const double age = flight->packet.age, excess = age - typical[cls];
        Tally *tally = &engine->path_tallies[flight->packet.course.path];
        tally->count++;
        tally->delay += age;
        engine->squares[cls] += excess * excess;
        engine->histograms[cls].count[histogram_bin(base, age)]++;
    }
}

void record_exits(Engine *engine) {
    Exits *delivered = &engine->exits[0], *forwarded = &engine->exits[1];
    count_deliveries(engine, delivered->flights, delivered->count);
    for (size_t i = 0; engine->resample && i < forwarded->count; i++)
        resample(engine, &forwarded->flights[i].packet);
    exchange_forward(&engine->exchange, forwarded->flights, forwarded->count);
    delivered->count = forwarded->count = 0;
}

void record_hop(Engine *engine, const Line *line, const Packet *packet, double arrival,
                double departure) {
    PUSH(&engine->arena, engine->trace,
         (HopRecord){packet->course.id, packet->course.path, line->link, packet->bits,
                     engine->epoch + arrival, engine->epoch + departure});
}

void record_drop(Engine *engine, Line *line, const Packet *packet, double now) {
    line->tallies[packet->course.cls].drops++;
    engine->path_tallies[packet->course.path].drops++;
    if (packet->course.id)
        record_hop(engine, line, packet, now, NAN);
}
