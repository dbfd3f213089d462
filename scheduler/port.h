/* An output port: per-class queues, buffer limits and a discipline that orders service.
 *
 * The port has no events of its own. Its owner tells it how much time has passed (port_elapse),
 * takes the packets whose turn came meanwhile (port_overdue, port_release), and only then offers
 * the next arrival. So packets that arrive together, or just as the link falls free, are all
 * queued before one is chosen.
 *
 * Times are local. They restart with every busy period and are shifted back during a long one,
 * as are the tags, so precision does not depend on how long the simulation has run. */
#ifndef WEIR_SCHEDULER_PORT_H
#define WEIR_SCHEDULER_PORT_H

#include "base/arena.h"
#include "base/compiler.h"
#include "base/queueing.h"

#include <math.h>

/* Times and tags within this share of a packet count as equal, as in exact arithmetic. */
#define TIE 1e-9

typedef struct {
    uint32_t step, hop, path;
    unsigned cls : 8, id : 24;
} Course;

/* All but the size and the class are the owner's; the port only carries them. */
typedef struct {
    double bits;
    double age;
    Course course;
} Packet;

_Static_assert(MAX_CLASSES <= 1 << 8, "a class must fit in a packet");

typedef struct Entry Entry;
struct Entry {
    Packet packet;
    double arrival;
    double start, finish; /* the tags S and F, in bits per unit of weight */
    uint64_t order;       /* of arrival; breaks ties */
    Entry *next;          /* of its class, or null */
};

/* Storage for waiting packets, shared by any number of ports. Start it as {arena, limit}. */
typedef struct {
    Arena *arena;
    size_t limit, made; /* entries */
    Entry *free;
} Pool;

typedef struct {
    Entry **tail;              /* where the next packet goes, while some are waiting */
    double weight, per_weight; /* per_weight = 1/weight, or 0 */
    double finish;             /* F of the latest packet, if `period` is the port's */
    uint64_t period;
    double bits; /* waiting, here or in the background, as is the next */
    uint32_t waiting;
    uint16_t place; /* in port->fluid */
    bool in_background;
    double credit;   /* DRR: the deficit. GPS: what is left of the first packet */
    uint64_t ticket; /* DRR: place in the round */
} ClassQueue;

typedef struct Port Port;

typedef struct {
    /* Sets the tags of a packet that is about to be queued. May be null. */
    void (*stamp)(Port *port, ClassQueue *queue, Entry *entry);
    /* The position in port->ready of the packet to serve at time port->due. Null: the last. */
    uint32_t (*select)(Port *port);
    /* Only for a discipline that remembers past busy periods: called as a new one starts. */
    void (*carry_over)(Port *port);
    /* Only for a fluid discipline, which releases a packet when it ends rather than when it starts.
     */
    double (*next_departure)(Port *port);
    bool by_finish;          /* it needs port->ready in order of falling F */
    bool clocked_by_service; /* it reads port->served_finish */
} Scheduler;

struct Port {
    double clock;
    double due;   /* when the link falls free; for a fluid, the next departure */
    double slack; /* tolerance on `due`; negative for a fluid, whose departures win ties */
    double seconds_per_bit;
    uint32_t waiting;
    uint32_t serving_class;
    double serving_bits;
    ClassQueue *queues; /* [class] */
    uint32_t roomy;     /* with fewer packets than this waiting, any arrival fits */
    uint64_t order;

    double virtual_time, virtual_clock; /* V, and the time at which it had that value */
    double served_finish;               /* F of the packet in service */
    double fluid_weight;                /* of the classes in `fluid` */

    uint64_t period;    /* counts busy periods */
    ClassQueue **fluid; /* those backlogged in the emulated GPS system, by falling F */
    Entry **ready;      /* the first packet of each class that has any waiting */
    uint32_t fluid_count, ready_count;

    const Scheduler *scheduler;
    Pool *pool;
    double capacity;
    uint64_t next_shift; /* the `order` at which times and tags are next shifted back */
    /* Classes of weight 0, first come first served when nothing else waits. */
    Entry *background, **background_tail;
    bool shared;
    uint32_t classes;
    Buffer buffer;
    double total_weight, per_total_weight;
    double quantum;            /* DRR: bits per round and unit of weight */
    uint64_t next_ticket;      /* DRR */
    const ClassQueue *current; /* DRR: whose turn it is, or null */
};

typedef struct {
    Discipline discipline;
    double capacity; /* bit/s */
    uint32_t classes;
    const double *weights; /* [class], not negative, on any scale */
    Buffer buffer;
    bool shared;
    double quantum; /* DRR: bits per round for the heaviest class */
} PortSpec;

typedef struct {
    const Packet *packet; /* valid until the next packet is queued in the same pool */
    double sojourn;       /* from arrival to the end of transmission */
    double leaves_in;     /* from the port's present to the end of transmission; may be negative */
} Departure;

/* The port must stay where it is. Allocates from the pool's arena; check it before use. */
void port_init(Port *port, const PortSpec *spec, Pool *pool);

/* The slow halves of the inline functions. */
bool port_fits(const Port *port, const Packet *packet);
bool pool_refill(Pool *pool);
void port_shift_origin(Port *port);

/* Functions that take `scheduler` need port->scheduler there. A caller that can pass it as a
 * constant gets a copy of its loop with that discipline compiled in. */

ALWAYS_INLINE void port_elapse(Port *port, double seconds) {
    port->clock += seconds;
}

ALWAYS_INLINE bool port_overdue(const Port *port) {
    return (port->waiting > 0) & (port->due + port->slack < port->clock);
}

ALWAYS_INLINE bool port_busy(const Port *port) {
    return port->due - fabs(port->slack) > port->clock;
}

/* With nothing overdue, this one comparison nearly always decides. */
ALWAYS_INLINE bool port_idle(const Port *port) {
    return !port_busy(port) && !UNLIKELY(port->waiting > 0);
}

/* Tail drop. Asking changes nothing, so a dropped packet leaves no trace. */
ALWAYS_INLINE bool port_admits(const Port *port, const Packet *packet) {
    return port->waiting < port->roomy || port_fits(port, packet);
}

/* F of the class's latest packet in this busy period, or 0. */
ALWAYS_INLINE double previous_finish(const Port *port, const ClassQueue *queue) {
    return queue->period == port->period ? queue->finish : 0;
}

/* An idle port must be opened before port_enqueue. */
ALWAYS_INLINE void port_open(Port *port, const Scheduler *scheduler) {
    port->period++;
    if (scheduler->carry_over)
        scheduler->carry_over(port);
    else if (port->classes == 2)
        port->queues[0].finish = port->queues[1].finish = 0;
    port->clock = port->due = port->virtual_time = port->virtual_clock = 0;
    port->served_finish = port->fluid_weight = 0;
    port->fluid_count = 0;
}

ALWAYS_INLINE double port_transmit(Port *port, const Packet *packet) {
    const double seconds = packet->bits * port->seconds_per_bit;
    port->due += seconds;
    port->slack = TIE * seconds;
    port->serving_class = packet->course.cls;
    port->serving_bits = packet->bits;
    return seconds;
}

/* Sends a packet straight through an idle port and returns its transmission time. It stands for
 * port_open, port_enqueue and port_release, unless the discipline is a fluid or another packet
 * arrives at the same instant. */
ALWAYS_INLINE double port_pass(Port *port, const Scheduler *scheduler, const Packet *packet) {
    ClassQueue *queue = &port->queues[packet->course.cls];
    port_open(port, scheduler);
    queue->finish = packet->bits * queue->per_weight + (scheduler->carry_over ? queue->finish : 0);
    queue->period = port->period;
    if (scheduler->clocked_by_service)
        port->served_finish = queue->finish;
    port->fluid[0] = queue;
    port->fluid_count = !queue->in_background;
    port->fluid_weight = queue->weight;
    queue->place = 0;
    return port_transmit(port, packet);
}

/* How far rounding may have moved the entry's tags. */
static inline double tag_tolerance(const Entry *entry) {
    return TIE * entry->packet.bits + 1e-14 * fabs(entry->finish);
}

/* Ties go to the packet that came first. */
static inline bool finishes_before(const Entry *a, const Entry *b) {
    if (UNLIKELY(fabs(b->finish - a->finish) < tag_tolerance(b)))
        return a->order < b->order;
    return a->finish < b->finish;
}

/* Moves the last of the heads down to its place by F. O(backlogged classes); with two classes the
 * loop never repeats, so no branch is unpredictable. */
ALWAYS_INLINE void sort_in_last(Entry **ready, size_t count) {
    ptrdiff_t i = (ptrdiff_t)count - 1;
    Entry *moving = ready[i];
    do {
        Entry *below = ready[i - 1];
        const size_t sinks = finishes_before(below, moving);
        ready[i] = EITHER(sinks, below, moving);
        ready[i - 1] = EITHER(sinks, moving, below);
        i = (ptrdiff_t)sinks * (i - 1);
    } while (i > 0);
}

ALWAYS_INLINE void join_class(Port *port, const Scheduler *scheduler, ClassQueue *queue,
                              Entry *entry) {
    const uint32_t is_head = queue->waiting == 0;
    *EITHER(is_head, &port->ready[port->ready_count], queue->tail) = entry;
    queue->tail = &entry->next;
    port->ready_count += is_head;
    if (scheduler->by_finish)
        sort_in_last(port->ready, port->ready_count);
}

ALWAYS_INLINE void join_background(Port *port, Entry *entry) {
    *(port->background ? port->background_tail : &port->background) = entry;
    port->background_tail = &entry->next;
}

/* Queues an admitted packet. False if the pool is at its limit or memory ran out. */
ALWAYS_INLINE bool port_enqueue(Port *port, const Scheduler *scheduler, const Packet *packet) {
    if (UNLIKELY(!port->pool->free) && !pool_refill(port->pool))
        return false;
    Entry *entry = port->pool->free;
    ClassQueue *queue = &port->queues[packet->course.cls];
    port->pool->free = entry->next;
    entry->packet = *packet;
    entry->arrival = port->clock;
    entry->order = port->order++;
    entry->next = NULL;
    if (UNLIKELY(queue->in_background)) {
        join_background(port, entry);
    } else {
        if (scheduler->stamp)
            scheduler->stamp(port, queue, entry);
        join_class(port, scheduler, queue, entry);
    }
    queue->waiting++;
    queue->bits += packet->bits;
    port->waiting++;
    if (scheduler->next_departure)
        port->due = scheduler->next_departure(port);
    if (UNLIKELY(port->order == port->next_shift))
        port_shift_origin(port);
    return true;
}

ALWAYS_INLINE Entry *port_take_next(Port *port, const Scheduler *scheduler) {
    if (UNLIKELY(port->ready_count == 0)) {
        Entry *entry = port->background;
        port->background = entry->next;
        return entry;
    }
    const uint32_t last = port->ready_count - 1,
                   position = scheduler->select ? scheduler->select(port) : last;
    Entry *entry = port->ready[position];
    for (uint32_t i = position; i < last; i++)
        port->ready[i] = port->ready[i + 1];
    port->ready[last] = entry->next;
    port->ready_count -= entry->next == NULL;
    if (scheduler->by_finish)
        sort_in_last(port->ready, port->ready_count);
    if (scheduler->clocked_by_service)
        port->served_finish = entry->finish;
    return entry;
}

/* Takes the next packet, as at time port->due. At least one must be waiting. */
ALWAYS_INLINE Departure port_release(Port *port, const Scheduler *scheduler) {
    Entry *entry = port_take_next(port, scheduler);
    ClassQueue *queue = &port->queues[entry->packet.course.cls];
    entry->next = port->pool->free;
    port->pool->free = entry;
    queue->bits -= entry->packet.bits;
    queue->waiting--;
    port->waiting--;
    const double stay = max(port->due - entry->arrival, 0);
    if (scheduler->next_departure) {
        const Departure departure = {&entry->packet, stay, port->due - port->clock};
        port->due = scheduler->next_departure(port);
        return departure;
    }
    const double transmission = port_transmit(port, &entry->packet);
    return (Departure){&entry->packet, stay + transmission, port->due - port->clock};
}

#endif
