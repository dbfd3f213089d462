#include "sim/engine/events.h"

#include "scheduler/port/service.h"
#include "scheduler/wf2q.h"
#include "scheduler/wfq.h"
#include "sim/engine/busy_periods.h"
#include "sim/engine/link.h"
#include "sim/engine/records.h"

/* The stage being simulated. */
typedef struct {
    Engine *engine;
    bool single_link; /* and so without events; a constant in each copy of the loop */
    Tournament events;
    LinkState *links; /* [timer] */
} Stage;

static Stage stage_at(Engine *engine, uint32_t number, bool single_link) {
    return (Stage){engine, single_link, engine->events[number],
                   &engine->links[engine->layout->stages.first_rank[number]]};
}

/* Here and below, `common` is every link's operations, or null if they must be looked up. */
ALWAYS_INLINE const SchedulerOps *ops_of(const SchedulerOps *common, const LinkState *link) {
    return common ? common : link->port.ops;
}

ALWAYS_INLINE bool is_local(const Stage *stage, const Packet *packet) {
    INVARIANT(!(stage->single_link && packet->route.next_hop & SAME_STAGE));
    return !stage->single_link && packet->route.next_hop & SAME_STAGE;
}

ALWAYS_INLINE bool event_due(const Stage *stage, double time) {
    return !stage->single_link && tournament_due(&stage->events, time);
}

ALWAYS_INLINE void put_on_wire(Engine *engine, Wire *wire, const Packet *packet, double sojourn,
                               double wait, double arrives) {
    PacketInFlight *sent = wire_push(wire, &engine->segments);
    if (UNLIKELY(!sent))
        return; /* out of memory, which the arena reports */
    send_on(sent, packet, sojourn, wait, arrives);
    RouteCursor *route = &sent->packet.route;
    route->next_hop = engine->hops[++route->position];
    if (UNLIKELY(route->next_hop >= FORK))
        take_fork(engine->layout, &sent->packet, random_bits(&engine->forwarding));
}

/* Returns whether the packet is local. */
ALWAYS_INLINE bool depart(const Stage *stage, LinkState *link, const Packet *packet, double sojourn,
                          double wait, double leaves) {
    Engine *engine = stage->engine;
    count_transmission(link, packet, sojourn, wait);
    if (UNLIKELY(packet->route.id))
        record_hop(engine, link, packet, leaves - sojourn, leaves);
    if (is_local(stage, packet)) {
        put_on_wire(engine, &link->wire, packet, sojourn, wait, leaves + link->delay);
        return true;
    }
    leave_stage(engine, packet, sojourn, wait, leaves + link->delay);
    return false;
}

ALWAYS_INLINE void release(const Stage *stage, const SchedulerOps *common, LinkState *link) {
    const Departure departure = port_release(&link->port, ops_of(common, link));
    const double leaves = link->updated + departure.leaves_in;
    if (departure.dropped)
        record_drop(stage->engine, link, departure.packet, LOSS_CODEL, leaves - departure.wait);
    else
        depart(stage, link, departure.packet, departure.sojourn, departure.wait, leaves);
    if (!is_local(stage, departure.packet))
        return;
    INVARIANT(link->waiting_local > 0);
    /* Without a branch: INFINITY once the last local packet has gone. */
    link->shortest_local += (const double[]){0, INFINITY}[--link->waiting_local == 0];
}

/* Sends every packet whose turn came before `now`. */
ALWAYS_INLINE void catch_up(const Stage *stage, const SchedulerOps *common, LinkState *link,
                            double now) {
    now = max(now, link->updated);
    if (UNLIKELY(now >= link->alarm))
        record_alarms(stage->engine, link, now);
    port_elapse(&link->port, now - link->updated);
    link->updated = now;
    while (port_overdue(&link->port))
        release(stage, common, link);
}

ALWAYS_INLINE void set_event(const Stage *stage, LinkState *link, double time) {
    link->event = time;
    tournament_set(&stage->events, link->timer, time);
}

ALWAYS_INLINE void set_next_event(const Stage *stage, LinkState *link) {
    const Wire *wire = &link->wire;
    INVARIANT((link->waiting_local == 0) == (link->shortest_local == INFINITY));
    set_event(stage, link, wire->count > 0 ? wire->head->arrives : earliest_local(link));
}

/* Where the pool refuses a packet it counts as dropped, so that none goes missing, and the run
 * ends. */
ALWAYS_INLINE void enqueue(const Stage *stage, const SchedulerOps *ops, LinkState *link,
                           const Packet *packet, double now) {
    if (UNLIKELY(!port_enqueue(&link->port, ops, packet))) {
        stage->engine->overflow = OVERFLOW_QUEUES;
        record_drop(stage->engine, link, packet, LOSS_BUFFER, now);
    } else if (is_local(stage, packet)) {
        link->waiting_local++;
        link->shortest_local = ops->next_departure ? 0
                                                   : min(link->shortest_local,
                                                         packet->bits * link->port.seconds_per_bit);
        if (earliest_local(link) < link->event)
            set_event(stage, link, earliest_local(link));
    }
}

/* `next` is when the next packet comes from outside the stage. */
ALWAYS_INLINE void arrive(const Stage *stage, const SchedulerOps *common,
                          const PacketInFlight *arrival, double next) {
    const Packet *packet = &arrival->packet;
    const double now = arrival->arrives;
    LinkState *link = stage->single_link ? stage->links
                                         : &stage->engine->links[hop_index(packet->route.next_hop)];
    INVARIANT(link == &stage->engine->links[hop_index(packet->route.next_hop)] &&
              link == &stage->links[link->timer]);
    Port *port = &link->port;
    const SchedulerOps *ops = ops_of(common, link);
    catch_up(stage, common, link, now);
    link->window_bits += packet->bits;
    const LossCause cause = port_refusal(port, ops, packet, COLOUR_GREEN);
    if (UNLIKELY(cause != NOT_LOST)) {
        record_drop(stage->engine, link, packet, cause, now);
        return;
    }
    if (port_idle(port)) {
        const bool alone = next > now * (1 + 1e-14) && !event_due(stage, now);
        if (ops->bypass && !UNLIKELY(!alone)) {
            const double transmission = port_bypass(port, ops, packet), leaves = now + transmission;
            if (depart(stage, link, packet, transmission, 0, leaves) &&
                leaves + link->delay < link->event)
                set_event(stage, link, leaves + link->delay);
            return;
        }
        port_begin_busy_period(port, ops);
    }
    enqueue(stage, ops, link, packet, now);
}

/* On a large network nearly everything that a packet touches is out of the cache. A long wire
 * knows its next packet well before it arrives, and so can fetch it all in time. */
ALWAYS_INLINE void prefetch_for(const Engine *engine, const PacketInFlight *next) {
    __builtin_prefetch((const char *)next + 3 * sizeof *next);
    __builtin_prefetch(&engine->hops[next->packet.route.position + 1]);
}

/* An event is only a lower bound on when the link's next local packet arrives. If it proves exact,
 * this takes that packet off the wire and returns true. */
ALWAYS_INLINE bool handle_event(const Stage *stage, const SchedulerOps *common, LinkState *link,
                                PacketInFlight *arrival) {
    const double now = link->event;
    Wire *wire = &link->wire;
    if (wire->count <= 1) {
        catch_up(stage, common, link, now);
        if (UNLIKELY(is_stalled(link, now)))
            release(stage, common, link);
    }
    const bool arrives = wire->count > 0 && wire->head->arrives <= now * (1 + 1e-15);
    if (arrives) {
        *arrival = *wire->head;
        wire_pop(wire, &stage->engine->segments);
        if (wire->count > 1)
            prefetch_for(stage->engine, wire->head);
        resample(stage->engine, &arrival->packet);
    }
    set_next_event(stage, link);
    return arrives;
}

ALWAYS_INLINE void handle_events_until(const Stage *stage, const SchedulerOps *common, double until,
                                       double next) {
    while (event_due(stage, until)) {
        PacketInFlight arrival;
        if (handle_event(stage, common, &stage->links[tournament_first(&stage->events)], &arrival))
            arrive(stage, common, &arrival, next);
    }
}

ALWAYS_INLINE void run_many_links(const Stage *stage, const SchedulerOps *common,
                                  Arrivals arrivals) {
    for (size_t i = 0;; i++) {
        const PacketInFlight *arrival = arrivals.at[i];
        handle_events_until(stage, common, min(arrival->arrives, stage->engine->now),
                            arrival->arrives);
        if (i == arrivals.count)
            break;
        INVARIANT(arrival->arrives <= stage->engine->now);
        prefetch_for(stage->engine, arrivals.at[i + 1]);
        arrive(stage, common, arrival, arrivals.at[i + 1]->arrives);
    }
}

/* The port takes the busy periods that cannot be served whole: the first, the last, and any that
 * is too long. */
ALWAYS_INLINE void run_one_link(const Stage *stage, const SchedulerOps *common, Arrivals arrivals) {
    LinkState *link = stage->links;
    size_t next_try = link->order == ORDER_UNKNOWN ? SIZE_MAX : 0;
    for (size_t i = 0; i < arrivals.count;) {
        if (i >= next_try) {
            catch_up(stage, common, link, arrivals.at[i]->arrives);
            if (port_idle(&link->port)) {
                const ServedArrivals made = serve_busy_periods(
                    stage->engine, link, (Arrivals){&arrivals.at[i], arrivals.count - i});
                next_try = i + made.next_try;
                i += made.served;
                continue;
            }
        }
        arrive(stage, common, arrivals.at[i], arrivals.at[i + 1]->arrives);
        i++;
    }
}

ALWAYS_INLINE void run(Engine *engine, uint32_t number, const SchedulerOps *common,
                       Arrivals arrivals) {
    const Stage stage = stage_at(engine, number, false), single = stage_at(engine, number, true);
    const Stages *stages = &engine->layout->stages;
    const uint32_t first = stages->first_rank[number], end = stages->first_rank[number + 1];
    if (end - first == 1)
        run_one_link(&single, common, arrivals);
    else
        run_many_links(&stage, common, arrivals);
    /* Other stages need every packet that has been sent by now. */
    for (uint32_t rank = first; rank < end; rank++)
        if (stages->feeds_others[rank])
            catch_up(&stage, common, &engine->links[rank], engine->now);
}

/* One loop, compiled three times: the two usual disciplines are inlined into copies of their own.
 */
VECTORIZED static void run_wfq(Engine *engine, uint32_t stage, Arrivals arrivals) {
    run(engine, stage, &WFQ_OPS, arrivals);
}

VECTORIZED static void run_wf2q(Engine *engine, uint32_t stage, Arrivals arrivals) {
    run(engine, stage, &WF2Q_OPS, arrivals);
}

void stage_run(Engine *engine, uint32_t stage, Arrivals arrivals) {
    if (engine->discipline == &WFQ)
        run_wfq(engine, stage, arrivals);
    else if (engine->discipline == &WF2Q)
        run_wf2q(engine, stage, arrivals);
    else
        run(engine, stage, NULL, arrivals);
    record_departures(engine, DEPARTED_FORWARDED);
}

void stage_settle(Engine *engine, uint32_t number, double shift) {
    const Stage stage = stage_at(engine, number, false);
    const LinkState *end = &engine->links[engine->layout->stages.first_rank[number + 1]];
    const double now = engine->now;
    for (LinkState *link = stage.links; link < end; link++) {
        catch_up(&stage, NULL, link, now);
        shift_link(link, shift);
        set_next_event(&stage, link);
    }
    INVARIANT(engine->departures[DEPARTED_FORWARDED].count == 0);
}
