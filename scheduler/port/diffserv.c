#include "scheduler/port/diffserv.h"

#include "scheduler/conditioners/codel.h"
#include "scheduler/conditioners/meter.h"
#include "scheduler/conditioners/red.h"

typedef struct {
    Meter policer;
    Red red;
    Codel codel;
    double busy_until; /* for RED: when its queue's last transmission ends, or its last arrival */
} ClassState;

/* Real time is origin + paused + port->clock. */
struct DiffServ {
    SchedulerOps ops; /* the port's */
    const SchedulerOps *discipline;
    const ClassService *services; /* [class] */
    double origin;
    double paused;  /* in this busy period; the entries' arrivals include it */
    bool one_queue; /* all classes wait in one line, which has one CoDel */
    Random random;
    ClassState classes[];
};

static double real_time(const Port *port, double time) {
    return port->diffserv->origin + (port->diffserv->paused + time);
}

static void begin_busy_period(Port *port) {
    DiffServ *diffserv = port->diffserv;
    diffserv->origin = real_time(port, port->clock);
    diffserv->paused = 0;
    if (diffserv->discipline->begin_busy_period)
        diffserv->discipline->begin_busy_period(port);
}

static double shift_origin(Port *port) {
    DiffServ *diffserv = port->diffserv;
    diffserv->origin += port->clock;
    return diffserv->discipline->shift_origin ? diffserv->discipline->shift_origin(port) : 0;
}

void port_add_diffserv(Port *port, const PortSpec *spec, Random random) {
    Arena *arena = port->pool->arena;
    DiffServ *diffserv =
        spec->services
            ? arena_array(arena, 1, sizeof(DiffServ) + spec->classes * sizeof(ClassState))
            : NULL;
    if (!diffserv || arena->failed)
        return;
    *diffserv =
        (DiffServ){*port->ops, port->ops, spec->services,
                   .one_queue = spec->discipline->sharing == SHARING_FIFO, .random = random};
    diffserv->ops.diffserv = true;
    diffserv->ops.bypass = NULL;
    diffserv->ops.begin_busy_period = begin_busy_period;
    diffserv->ops.shift_origin = shift_origin;
    for (uint32_t c = 0; c < spec->classes; c++) {
        const ClassService *service = &spec->services[c];
        diffserv->classes[c].policer = meter_start(
            (MeterSpec){METER_TOKEN_BUCKET, EXCEED_DROP, service->limit * spec->capacity,
                        .cbs = limit_burst(service, service->mean_bits)});
    }
    port->ops = &diffserv->ops;
    port->diffserv = diffserv;
}

Status check_services(const Discipline *discipline, const ClassService *services, size_t classes,
                      Context *cx) {
    for (size_t c = 0; services && c < classes; c++)
        if (discipline->sharing == SHARING_FLUID && services[c].dropper.kind == DROPPER_CODEL)
            return FAIL(cx, ERR_INPUT,
                        "codel drops a packet when its turn comes, and under %s packets take no "
                        "turns; use wfq",
                        discipline->descriptor.name);
    return OK;
}

/* The classes that count the same buffer as `cls` are those from `first` to `end`. */
typedef struct {
    uint32_t first, end;
} ClassRange;

static ClassRange sharers_of(const Port *port, uint32_t cls) {
    return port->shared ? (ClassRange){0, port->classes} : (ClassRange){cls, cls + 1};
}

static uint32_t waiting_with(const Port *port, uint32_t cls) {
    return port->shared ? port->waiting : port->queues[cls].waiting;
}

static void update_averages(const Port *port, uint32_t cls, double now) {
    DiffServ *diffserv = port->diffserv;
    const uint32_t waiting = waiting_with(port, cls);
    const ClassRange sharers = sharers_of(port, cls);
    double *busy_until = &diffserv->classes[sharers.first].busy_until;
    const double idle_bits = waiting > 0 ? 0 : max(now - *busy_until, 0) * port->capacity;
    *busy_until = max(*busy_until, now);
    for (uint32_t c = sharers.first; c < sharers.end; c++) {
        const ClassService *service = &diffserv->services[c];
        if (service->dropper.kind == DROPPER_RED)
            red_observe(&diffserv->classes[c].red, &service->dropper, waiting,
                        idle_bits / service->mean_bits);
    }
}

LossCause diffserv_refusal(Port *port, const Packet *packet, Colour colour) {
    DiffServ *diffserv = port->diffserv;
    const uint32_t cls = packet->route.cls;
    const ClassService *service = &diffserv->services[cls];
    ClassState *own = &diffserv->classes[cls];
    const double now = real_time(port, port->clock);
    if (service->limit > 0 && meter_mark(&own->policer, now, packet->bits) == COLOUR_RED)
        return LOSS_LIMIT;
    update_averages(port, cls, now);
    if (service->dropper.kind == DROPPER_RED &&
        red_drops(&own->red, &service->dropper, colour, waiting_with(port, cls), &diffserv->random))
        return LOSS_RED;
    return port->waiting < port->admission_threshold || port_fits(port, packet) ? NOT_LOST
                                                                                : LOSS_BUFFER;
}

/* Moves the port's clock against real time. */
static void pause_clock(Port *port, double seconds) {
    port->clock -= seconds;
    port->due -= seconds;
    port->diffserv->paused += seconds;
}

/* During a priority transmission the clock has been set back, and climbs to port->due, where it
 * stood. If the discipline had run out of packets by then, this one begins a busy period for it. */
static void schedule_while_paused(Port *port, ClassQueue *queue, Entry *entry) {
    const double lag = port->due - port->clock;
    const SchedulerOps *discipline = port->diffserv->discipline;
    port->clock = port->due;
    if (port->head_count == 0 && !port->background.first && discipline->begin_busy_period) {
        discipline->begin_busy_period(port);
        pause_clock(port, port->due);
    }
    schedule_entry(port, port->ops, queue, entry);
    port->clock -= lag;
}

bool diffserv_enqueue(Port *port, const Packet *packet) {
    Entry *entry = new_entry(port, packet);
    if (!entry)
        return false;
    entry->arrival += port->diffserv->paused;
    ClassQueue *queue = &port->queues[packet->route.cls];
    if (queue->has_priority)
        fifo_push(&port->priority, entry);
    else if (port->queues[port->serving_class].has_priority && port->clock < port->due)
        schedule_while_paused(port, queue, entry);
    else
        schedule_entry(port, port->ops, queue, entry);
    count_entry(port, port->ops, queue, packet->bits);
    return true;
}

static bool is_dropped_at_head(const Port *port, uint32_t cls, double wait) {
    DiffServ *diffserv = port->diffserv;
    const Dropper *dropper = &diffserv->services[cls].dropper;
    if (dropper->kind != DROPPER_CODEL)
        return false;
    const bool in_common = diffserv->one_queue && !port->queues[cls].has_priority;
    uint32_t owner = in_common ? 0 : cls;
    while (in_common && port->queues[owner].has_priority)
        owner++;
    return codel_drops(&diffserv->classes[owner].codel, dropper, real_time(port, port->due), wait,
                       in_common ? port_waiting_bits(port) : port->queues[cls].bits);
}

Departure diffserv_release(Port *port) {
    const bool first = port->priority.first;
    Entry *entry = first ? fifo_pop(&port->priority) : take_next(port, port->ops);
    const Packet *packet = &entry->packet;
    discount_entry(port, entry);
    const double stay = max(port->due + port->diffserv->paused - entry->arrival, 0),
                 transmission = packet->bits * port->seconds_per_bit;
    if (is_dropped_at_head(port, class_of(entry), stay)) {
        pause_clock(port, first ? 0 : -transmission);
        return (Departure){packet, stay, stay, port->due - port->clock, .dropped = true};
    }
    const Departure departure = send_packet(port, port->ops, packet, stay);
    port->diffserv->classes[sharers_of(port, class_of(entry)).first].busy_until =
        real_time(port, port->clock + departure.leaves_in);
    pause_clock(port, first ? transmission : 0);
    return departure;
}
