#include "sim/engine.h"

#include "scheduler/wf2q.h"

/* Bounds on the packets that may wait at once, which bound memory when a link is overloaded. */
enum { POOL_FOR_UNLIMITED_BUFFERS = 1 << 19, LARGEST_POOL = 1 << 22 };

static size_t pool_limit(const Scenario *scenario) {
    const double bits = traffic_mean_bits(&scenario->traffic);
    double packets = 0;
    for (size_t e = 0; e < link_count(scenario); e++) {
        const Buffer buffer = link_at(scenario, e)->buffer;
        const double each = lesser(buffer.packets, 2 * buffer.bits / bits);
        packets += isfinite(each) ? each * (double)class_count(scenario) : 0;
    }
    return (size_t)clamp(packets, POOL_FOR_UNLIMITED_BUFFERS, LARGEST_POOL);
}

static void init_lines(Engine *engine) {
    const Scenario *scenario = engine->layout->scenario;
    const size_t classes = class_count(scenario);
    const double quantum = scenario_quantum(scenario);
    for (uint32_t e = 0; e < link_count(scenario); e++) {
        const Link *link = link_at(scenario, e);
        const PortSpec spec = {link->discipline,
                               link->capacity,
                               (uint32_t)classes,
                               &engine->layout->plan->weight[e * classes],
                               link->buffer,
                               shares_buffer(scenario, link),
                               quantum};
        engine->lines[e] = (Line){.event = INFINITY,
                                  .least_onward = INFINITY,
                                  .delay = link->delay,
                                  .link = e,
                                  .tallies = &engine->queue_tallies[e * classes],
                                  .window_ends = engine->layout->window};
        port_init(&engine->lines[e].port, &spec, &engine->pool);
        engine->discipline =
            e == 0 || engine->discipline == link->discipline ? link->discipline : DISCIPLINE_COUNT;
    }
}

Status engine_init(Engine *engine, const Layout *layout, Random *seeder, Context *cx) {
    const Scenario *scenario = layout->scenario;
    Arena *arena = &engine->arena;
    *engine = (Engine){.arena.dense = is_large(layout->plan),
                       .layout = layout,
                       .next = VARIATE_BLOCK,
                       .pool = {.arena = arena, .limit = pool_limit(scenario)},
                       .segments.arena = arena,
                       .resample = scenario->settings.traffic.sizes == SIZES_RESAMPLE};
    engine->lines = NEW(arena, Line, link_count(scenario));
    engine->calendar = calendar_create(arena, link_count(scenario));
    engine->path_tallies = NEW(arena, Tally, layout->plan->paths.count);
    engine->queue_tallies = NEW(arena, Tally, queue_count(scenario));
    engine->histograms = NEW(arena, Histogram, class_count(scenario));
    engine->squares = NEW(arena, double, class_count(scenario));
    source_init(&engine->source, layout, seeder, arena);
    engine->sizes.variates = variates_start(seeder);
    TRY(arena_check(arena, cx));
    init_lines(engine);
    return arena_check(arena, cx);
}

static void record_hop(Engine *engine, const Line *line, const Packet *packet, double arrival,
                       double departure) {
    PUSH(&engine->arena, engine->trace,
         (HopRecord){packet->course.id, packet->course.path, line->link, packet->bits,
                     engine->epoch + arrival, engine->epoch + departure});
}

static void close_windows(Line *line, double now, double length) {
    Windows *windows = &line->windows;
    const double load = line->window_bits / (length * line->port.capacity);
    const double passed =
        1 + floor((now - line->window_ends) / length); /* all but the first were empty */
    windows->count += passed;
    windows->sum += load;
    windows->sum_squares += load * load;
    windows->peak = greater(windows->peak, load);
    windows->overloads += load > 1 + TIE;
    line->window_ends += passed * length;
    line->window_bits = 0;
}

ALWAYS_INLINE void deliver(Engine *engine, const Packet *packet, double age) {
    Tally *tally = &engine->path_tallies[packet->course.path];
    const double excess = age - engine->layout->typical_delay[packet->course.cls];
    tally->count++;
    tally->delay += age;
    engine->squares[packet->course.cls] += excess * excess;
    engine->histograms[packet->course.cls]
        .count[histogram_bin(engine->layout->histogram_base, age)]++;
}

ALWAYS_INLINE void put_on_wire(Engine *engine, Wire *wire, const Packet *packet, double age,
                               double arrives) {
    Flight *flight = wire_push(wire, &engine->segments);
    if (RARELY(!flight))
        return; /* out of memory, which the arena reports */
    flight->arrives = arrives;
    flight->packet = *packet;
    flight->packet.age = age;
    flight->packet.course.step = engine->layout->steps[++flight->packet.course.hop];
}

/* A packet's age is the sum of its sojourns, never a difference of two large times.
 * Returns whether it goes on to another link. */
ALWAYS_INLINE bool depart(Engine *engine, Line *line, const Packet *packet, double sojourn,
                          double leaves) {
    const double age = packet->age + (sojourn + line->delay);
    line->tallies[packet->course.cls].count++;
    line->tallies[packet->course.cls].delay += sojourn;
    line->sent_bits += packet->bits;
    if (RARELY(packet->course.id))
        record_hop(engine, line, packet, leaves - sojourn, leaves);
    if (packet->course.step & ONWARD) {
        put_on_wire(engine, &line->wire, packet, age, leaves + line->delay);
        return true;
    }
    deliver(engine, packet, age);
    return false;
}

ALWAYS_INLINE void release(Engine *engine, const Scheduler *scheduler, Line *line) {
    const Departure departure = port_release(&line->port, scheduler);
    if (depart(engine, line, departure.packet, departure.sojourn,
               line->updated + departure.leaves_in))
        line->least_onward += (const double[]){0, INFINITY}[--line->onward == 0];
}

ALWAYS_INLINE void catch_up(Engine *engine, const Scheduler *scheduler, Line *line, double now) {
    now = greater(now, line->updated);
    port_elapse(&line->port, now - line->updated);
    line->updated = now;
    while (port_overdue(&line->port))
        release(engine, scheduler, line);
}

/* The soonest that a packet still waiting could reach its next link. It is exact when that packet
 * is next in line, so most take one event. */
ALWAYS_INLINE double earliest_onward(const Line *line) {
    return line->updated + (line->port.due - line->port.clock + line->least_onward) + line->delay;
}

ALWAYS_INLINE void set_event(Engine *engine, Line *line, double time) {
    line->event = time;
    calendar_set(&engine->calendar, line->link, time);
}

ALWAYS_INLINE void schedule(Engine *engine, Line *line) {
    const Wire *wire = &line->wire;
    set_event(engine, line, wire->count > 0 ? wire->head->arrives : earliest_onward(line));
}

static void drop(Engine *engine, Line *line, const Packet *packet, double now) {
    line->tallies[packet->course.cls].drops++;
    engine->path_tallies[packet->course.path].drops++;
    if (packet->course.id)
        record_hop(engine, line, packet, now, NAN);
}

/* Where the pool refuses a packet it counts as dropped, so that none goes missing, and the run
 * ends. */
ALWAYS_INLINE void enqueue(Engine *engine, const Scheduler *scheduler, Line *line,
                           const Packet *packet, double now) {
    if (RARELY(!port_enqueue(&line->port, scheduler, packet))) {
        engine->overflowed = true;
        drop(engine, line, packet, now);
    } else if (packet->course.step & ONWARD) {
        line->onward++;
        line->least_onward =
            scheduler->next_departure
                ? 0
                : lesser(line->least_onward, packet->bits * line->port.seconds_per_bit);
        if (earliest_onward(line) < line->event)
            set_event(engine, line, earliest_onward(line));
    }
}

/* `common` is every link's scheduler, or null if it must be looked up. */
ALWAYS_INLINE void arrive(Engine *engine, const Scheduler *common, const Packet *packet,
                          double now) {
    Line *line = &engine->lines[packet->course.step & ~ONWARD];
    Port *port = &line->port;
    const Scheduler *scheduler = common ? common : port->scheduler;
    catch_up(engine, scheduler, line, now);
    if (RARELY(now >= line->window_ends))
        close_windows(line, now, engine->layout->window);
    line->window_bits += packet->bits;
    if (RARELY(!port_admits(port, packet))) {
        drop(engine, line, packet, now);
        return;
    }
    if (port_idle(port)) {
        if (!scheduler->next_departure && !RARELY(calendar_due(&engine->calendar, now))) {
            const double transmission = port_pass(port, scheduler, packet),
                         leaves = now + transmission;
            if (depart(engine, line, packet, transmission, leaves) &&
                leaves + line->delay < line->event)
                set_event(engine, line, leaves + line->delay);
            return;
        }
        port_open(port, scheduler);
    }
    enqueue(engine, scheduler, line, packet, now);
}

/* On a large network nearly everything that a packet touches is out of the cache. A long wire
 * knows its next packet well before it arrives, and so can fetch it all in time. */
ALWAYS_INLINE void look_ahead(const Engine *engine, const Flight *next) {
    const Course course = next->packet.course;
    __builtin_prefetch((const char *)next + 3 * sizeof *next);
    __builtin_prefetch(course.step & ONWARD ? (const void *)&engine->layout->steps[course.hop + 1]
                                            : &engine->path_tallies[course.path]);
}

/* Takes off the wire the packet that arrives now, if the event proves to be that. */
ALWAYS_INLINE bool fire(Engine *engine, const Scheduler *common, Line *line, Flight *flight) {
    const Scheduler *scheduler = common ? common : line->port.scheduler;
    const double now = line->event;
    Wire *wire = &line->wire;
    if (wire->count <= 1) {
        catch_up(engine, scheduler, line, now);
        /* Rounding can leave the port a hair short of the release that the event was for. */
        if (RARELY(wire->count == 0 && earliest_onward(line) <= now))
            release(engine, scheduler, line);
    }
    const bool arrives = wire->count > 0 && wire->head->arrives <= now * (1 + 1e-15);
    if (arrives) {
        *flight = wire_pop(wire, &engine->segments);
        if (wire->count > 1)
            look_ahead(engine, wire->head);
        if (RARELY(engine->resample))
            flight->packet.bits = size_from(&engine->layout->sizes[flight->packet.course.cls],
                                            next_exponential(&engine->sizes));
    }
    schedule(engine, line);
    return arrives;
}

ALWAYS_INLINE void run(Engine *engine, const Scheduler *common, uint32_t first, uint32_t end) {
    const Source *source = &engine->source;
    double now = engine->now;
    for (uint32_t i = first; i < end; i++) {
        now += source->gap[i];
        while (calendar_due(&engine->calendar, now)) {
            Flight flight;
            if (fire(engine, common, &engine->lines[calendar_first(&engine->calendar)], &flight))
                arrive(engine, common, &flight.packet, flight.arrives);
        }
        arrive(engine, common, &source->packets[i], now);
    }
    engine->now = now;
}

/* One loop, compiled three times: the two usual disciplines are inlined into copies of their own.
 */
VECTORIZED static void run_wfq(Engine *engine, uint32_t first, uint32_t end) {
    run(engine, &WFQ, first, end);
}

VECTORIZED static void run_wf2q(Engine *engine, uint32_t first, uint32_t end) {
    run(engine, &WF2Q, first, end);
}

uint32_t engine_step(Engine *engine, uint64_t most) {
    if (engine->next == VARIATE_BLOCK) {
        source_fill(&engine->source);
        engine->next = 0;
    }
    const uint32_t first = engine->next, left = VARIATE_BLOCK - first;
    const uint32_t count = most < left ? (uint32_t)most : left;
    for (uint32_t i = 0; i < count && engine->generated + i < engine->traced; i++)
        engine->source.packets[first + i].course.id = (engine->generated + i + 1) & 0xffffff;
    if (engine->discipline == DISCIPLINE_WFQ)
        run_wfq(engine, first, first + count);
    else if (engine->discipline == DISCIPLINE_WF2Q)
        run_wf2q(engine, first, first + count);
    else
        run(engine, NULL, first, first + count);
    engine->generated += count;
    engine->next += count;
    return count;
}

void engine_settle(Engine *engine) {
    const double now = engine->now;
    for (size_t e = 0; e < link_count(engine->layout->scenario); e++) {
        Line *line = &engine->lines[e];
        catch_up(engine, line->port.scheduler, line, now);
        if (now >= line->window_ends)
            close_windows(line, now, engine->layout->window);
        wire_shift(&line->wire, now);
        line->updated -= now;
        line->window_ends -= now;
        schedule(engine, line);
    }
    engine->epoch += now;
    engine->now = 0;
}

void engine_start_measuring(Engine *engine) {
    const Scenario *scenario = engine->layout->scenario;
    memset(engine->histograms, 0, class_count(scenario) * sizeof(Histogram));
    memset(engine->squares, 0, class_count(scenario) * sizeof(double));
    for (size_t e = 0; e < link_count(scenario); e++) {
        engine->lines[e].sent_bits = 0;
        engine->lines[e].windows = (Windows){0};
        engine->lines[e].window_bits = 0;
        engine->lines[e].window_ends = engine->layout->window;
    }
    engine->measured_from = engine->epoch;
}

uint64_t engine_in_flight(const Engine *engine) {
    uint64_t packets = 0;
    for (size_t e = 0; e < link_count(engine->layout->scenario); e++)
        packets += engine->lines[e].port.waiting + engine->lines[e].wire.count;
    return packets;
}
