#include "sim/events.h"

#include "scheduler/wf2q.h"
#include "sim/records.h"

/* The stage at hand. */
typedef struct {
    Engine *engine;
    bool lone; /* it has one line, and so no events */
    Calendar calendar;
    Line *lines; /* [timer] */
} Pass;

static Pass pass_over(Engine *engine, uint32_t stage, bool lone) {
    return (Pass){engine, lone, engine->calendars[stage],
                  &engine->lines[engine->layout->stages.first_line[stage]]};
}

/* Here and below, `common` is every link's scheduler, or null if it must be looked up. */
ALWAYS_INLINE const Scheduler *scheduler_of(const Scheduler *common, const Line *line) {
    return common ? common : line->port.scheduler;
}

ALWAYS_INLINE bool goes_onward(const Pass *pass, const Packet *packet) {
    return !pass->lone && packet->course.step & ONWARD;
}

ALWAYS_INLINE bool event_due(const Pass *pass, double time) {
    return !pass->lone && calendar_due(&pass->calendar, time);
}

static void choose_next_hop(Engine *engine, Course *course) {
    const Fork *fork = &engine->layout->forks[step_line(course->step)];
    course->hop = fork->first_step +
                  2 * alias_pick(fork->slots, fork->choices, random_bits(&engine->forwarding));
    course->step = engine->layout->steps[course->hop];
}

ALWAYS_INLINE void put_on_wire(Engine *engine, Wire *wire, const Packet *packet, double age,
                               double arrives) {
    Flight *flight = wire_push(wire, &engine->segments);
    if (UNLIKELY(!flight))
        return; /* out of memory, which the arena reports */
    flight->arrives = arrives;
    flight->packet = *packet;
    flight->packet.age = age;
    Course *course = &flight->packet.course;
    course->step = engine->layout->steps[++course->hop];
    if (UNLIKELY(course->step >= FORK))
        choose_next_hop(engine, course);
}

ALWAYS_INLINE void leave_stage(Engine *engine, const Packet *packet, double age, double arrives) {
    Exits *exits = &engine->exits[(packet->course.step & OUTWARD) != 0];
    exits->flights[exits->count] = (Flight){arrives, {packet->bits, age, packet->course}};
    if (UNLIKELY(++exits->count == EXIT_ROOM))
        record_exits(engine);
}

/* A packet's age is the sum of its sojourns, never a difference of two large times.
 * Returns whether it goes on within the stage. */
ALWAYS_INLINE bool depart(const Pass *pass, Line *line, const Packet *packet, double sojourn,
                          double leaves) {
    Engine *engine = pass->engine;
    const double age = packet->age + (sojourn + line->delay);
    line->tallies[packet->course.cls].count++;
    line->tallies[packet->course.cls].delay += sojourn;
    line->sent_bits += packet->bits;
    if (UNLIKELY(packet->course.id))
        record_hop(engine, line, packet, leaves - sojourn, leaves);
    if (goes_onward(pass, packet)) {
        put_on_wire(engine, &line->wire, packet, age, leaves + line->delay);
        return true;
    }
    leave_stage(engine, packet, age, leaves + line->delay);
    return false;
}

ALWAYS_INLINE void release(const Pass *pass, const Scheduler *common, Line *line) {
    const Departure departure = port_release(&line->port, scheduler_of(common, line));
    if (depart(pass, line, departure.packet, departure.sojourn,
               line->updated + departure.leaves_in))
        line->least_onward += (const double[]){0, INFINITY}[--line->onward == 0];
}

ALWAYS_INLINE void catch_up(const Pass *pass, const Scheduler *common, Line *line, double now) {
    now = max(now, line->updated);
    if (UNLIKELY(now >= line->alarm))
        record_alarms(pass->engine, line, now);
    port_elapse(&line->port, now - line->updated);
    line->updated = now;
    while (port_overdue(&line->port))
        release(pass, common, line);
}

/* The soonest that an ONWARD packet still waiting could reach its next link. It is exact when that
 * packet is next in line, so most take one event. */
ALWAYS_INLINE double earliest_onward(const Line *line) {
    return line->updated + (line->port.due - line->port.clock + line->least_onward) + line->delay;
}

ALWAYS_INLINE void set_event(const Pass *pass, Line *line, double time) {
    line->event = time;
    calendar_set(&pass->calendar, line->timer, time);
}

ALWAYS_INLINE void schedule(const Pass *pass, Line *line) {
    const Wire *wire = &line->wire;
    set_event(pass, line, wire->count > 0 ? wire->head->arrives : earliest_onward(line));
}

/* Where the pool refuses a packet it counts as dropped, so that none goes missing, and the run
 * ends. */
ALWAYS_INLINE void enqueue(const Pass *pass, const Scheduler *common, Line *line,
                           const Packet *packet, double now) {
    const Scheduler *scheduler = scheduler_of(common, line);
    if (UNLIKELY(!port_enqueue(&line->port, scheduler, packet))) {
        pass->engine->overflowed = true;
        record_drop(pass->engine, line, packet, now);
    } else if (goes_onward(pass, packet)) {
        line->onward++;
        line->least_onward =
            scheduler->next_departure
                ? 0
                : min(line->least_onward, packet->bits * line->port.seconds_per_bit);
        if (earliest_onward(line) < line->event)
            set_event(pass, line, earliest_onward(line));
    }
}

/* `next` is when the next packet comes from outside the stage. */
ALWAYS_INLINE void arrive(const Pass *pass, const Scheduler *common, const Flight *flight,
                          double next) {
    const Packet *packet = &flight->packet;
    const double now = flight->arrives;
    Line *line = pass->lone ? pass->lines : &pass->engine->lines[step_line(packet->course.step)];
    Port *port = &line->port;
    const Scheduler *scheduler = scheduler_of(common, line);
    catch_up(pass, common, line, now);
    line->window_bits += packet->bits;
    if (UNLIKELY(!port_admits(port, packet))) {
        record_drop(pass->engine, line, packet, now);
        return;
    }
    if (port_idle(port)) {
        const bool alone = next > now * (1 + 1e-14) && !event_due(pass, now);
        if (!scheduler->next_departure && !UNLIKELY(!alone)) {
            const double transmission = port_pass(port, scheduler, packet),
                         leaves = now + transmission;
            if (depart(pass, line, packet, transmission, leaves) &&
                leaves + line->delay < line->event)
                set_event(pass, line, leaves + line->delay);
            return;
        }
        port_open(port, scheduler);
    }
    enqueue(pass, common, line, packet, now);
}

/* On a large network nearly everything that a packet touches is out of the cache. A long wire
 * knows its next packet well before it arrives, and so can fetch it all in time. */
ALWAYS_INLINE void look_ahead(const Engine *engine, const Flight *next) {
    const Course course = next->packet.course;
    __builtin_prefetch((const char *)next + 3 * sizeof *next);
    __builtin_prefetch(&engine->layout->steps[course.hop + 1]);
}

/* Takes off the wire the packet that arrives now, if the event proves to be that. */
ALWAYS_INLINE bool fire(const Pass *pass, const Scheduler *common, Line *line, Flight *flight) {
    const double now = line->event;
    Wire *wire = &line->wire;
    if (wire->count <= 1) {
        catch_up(pass, common, line, now);
        /* Rounding can leave the port a hair short of the release that the event was for. */
        if (UNLIKELY(wire->count == 0 && earliest_onward(line) <= now))
            release(pass, common, line);
    }
    const bool arrives = wire->count > 0 && wire->head->arrives <= now * (1 + 1e-15);
    if (arrives) {
        *flight = *wire->head;
        wire_skip(wire, &pass->engine->segments, 1);
        if (wire->count > 1)
            look_ahead(pass->engine, wire->head);
        resample(pass->engine, &flight->packet);
    }
    schedule(pass, line);
    return arrives;
}

ALWAYS_INLINE void fire_until(const Pass *pass, const Scheduler *common, double until,
                              double next) {
    while (event_due(pass, until)) {
        Flight flight;
        if (fire(pass, common, &pass->lines[calendar_first(&pass->calendar)], &flight))
            arrive(pass, common, &flight, next);
    }
}

ALWAYS_INLINE void run_pass(const Pass *pass, const Scheduler *common, Inbox inbox) {
    const Flight *next = inbox_take(&inbox);
    for (size_t left = inbox.count;; left--) {
        fire_until(pass, common, min(next->arrives, pass->engine->now), next->arrives);
        if (left == 0)
            break;
        const Flight *flight = next;
        next = inbox_take(&inbox);
        if (!pass->lone)
            look_ahead(pass->engine, next);
        arrive(pass, common, flight, next->arrives);
    }
}

ALWAYS_INLINE void run(Engine *engine, uint32_t stage, const Scheduler *common, Inbox inbox) {
    const Pass pass = pass_over(engine, stage, false), lone = pass_over(engine, stage, true);
    const uint32_t *first = &engine->layout->stages.first_line[stage];
    if (first[1] - first[0] == 1)
        run_pass(&lone, common, inbox);
    else
        run_pass(&pass, common, inbox);
    /* Later stages need every packet that could reach them by now. */
    const Stages *stages = &engine->layout->stages;
    for (uint32_t line = stages->first_line[stage]; line < stages->first_line[stage + 1]; line++)
        if (stages->feeds_later[line])
            catch_up(&pass, common, &engine->lines[line], engine->now);
}

/* One loop, compiled three times: the two usual disciplines are inlined into copies of their own.
 */
VECTORIZED static void run_wfq(Engine *engine, uint32_t stage, Inbox inbox) {
    run(engine, stage, &WFQ, inbox);
}

VECTORIZED static void run_wf2q(Engine *engine, uint32_t stage, Inbox inbox) {
    run(engine, stage, &WF2Q, inbox);
}

void stage_run(Engine *engine, uint32_t stage, Inbox inbox) {
    if (engine->discipline == DISCIPLINE_WFQ)
        run_wfq(engine, stage, inbox);
    else if (engine->discipline == DISCIPLINE_WF2Q)
        run_wf2q(engine, stage, inbox);
    else
        run(engine, stage, NULL, inbox);
    record_exits(engine);
}

void stage_settle(Engine *engine, uint32_t stage) {
    const Pass pass = pass_over(engine, stage, false);
    const uint32_t *first = &engine->layout->stages.first_line[stage];
    const double now = engine->now;
    for (Line *line = pass.lines; line < &engine->lines[first[1]]; line++) {
        catch_up(&pass, NULL, line, now);
        wire_shift(&line->wire, now);
        line->updated -= now;
        line->alarm = line->window_ends -= now;
        schedule(&pass, line);
    }
    record_exits(engine);
}
