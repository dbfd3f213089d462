/* Setting a port up, and what it does rarely. The work done per packet is inline in port.h. */
#include "scheduler/discipline.h"

enum { SHIFT_INTERVAL = 1024, ENTRIES_AT_ONCE = 256 };

/* Scaled by a power of two and rounded to multiples of 2^-52, the weights add and subtract
 * exactly, so a running sum over the backlogged classes never drifts. */
static void set_weights(Port *port, const PortSpec *spec) {
    const bool by_weight = uses_weights(spec->discipline) && !port->scheduler->next_departure;
    double total = 0, heaviest = 0;
    for (uint32_t c = 0; c < spec->classes; c++)
        total += spec->weights[c];
    int exponent;
    frexp(total, &exponent);
    for (uint32_t c = 0; c < spec->classes; c++) {
        const double weight = ldexp(ceil(ldexp(spec->weights[c], 52 - exponent)), -52);
        port->queues[c] = (ClassQueue){.weight = weight,
                                       .per_weight = weight > 0 ? 1 / weight : 0,
                                       .in_background = by_weight && weight == 0};
        port->total_weight += weight;
        heaviest = max(heaviest, weight);
    }
    port->per_total_weight = port->total_weight > 0 ? 1 / port->total_weight : 0;
    port->quantum = heaviest > 0 ? spec->quantum / heaviest : 0;
}

void port_init(Port *port, const PortSpec *spec, Pool *pool) {
    Arena *arena = pool->arena;
    *port = (Port){
        .scheduler = scheduler_for(spec->discipline),
        .pool = pool,
        .capacity = spec->capacity,
        .seconds_per_bit = 1 / spec->capacity,
        .classes = spec->classes,
        .buffer = spec->buffer,

        .shared = spec->shared || spec->discipline == DISCIPLINE_FIFO,
        .roomy =
            isfinite(spec->buffer.bits) ? 0 : (uint32_t)min(spec->buffer.packets - 1, UINT32_MAX),
        .period = 1,
        .next_shift = SHIFT_INTERVAL,
        .queues = arena_small(arena, NULL, spec->classes * sizeof(ClassQueue)),
        .ready = arena_small(arena, NULL, (spec->classes + 2) * sizeof(Entry *)),
        .fluid = arena_small(arena, NULL, (spec->classes + 1) * sizeof(ClassQueue *)),
    };
    Entry *floor = arena_small(arena, &(Entry){.finish = INFINITY}, sizeof(Entry));
    if (arena->failed)
        return;
    /* Two entries that never finish lie below the heads, so sorting them needs no bounds check. */
    *port->ready++ = floor;
    *port->ready++ = floor;
    set_weights(port, spec);
}

static double waiting_bits(const Port *port) {
    double bits = 0;
    for (uint32_t i = 0; i < port->ready_count; i++)
        bits += ready_queue(port, i)->bits;
    for (uint32_t c = 0; port->background && c < port->classes; c++)
        bits += port->queues[c].in_background ? port->queues[c].bits : 0;
    return bits;
}

bool port_fits(const Port *port, const Packet *packet) {
    const ClassQueue *queue = &port->queues[packet->course.cls];
    const bool in_service = !port->scheduler->next_departure && port_busy(port) &&
                            (port->shared || port->serving_class == packet->course.cls);
    if (isinf(port->buffer.bits))
        return (port->shared ? port->waiting : queue->waiting) + in_service < port->buffer.packets;
    const double held =
        (port->shared ? waiting_bits(port) : queue->bits) + (in_service ? port->serving_bits : 0);
    return held + packet->bits <= port->buffer.bits * (1 + 1e-11);
}

bool pool_refill(Pool *pool) {
    Entry *entries = pool->made < pool->limit ? NEW(pool->arena, Entry, ENTRIES_AT_ONCE) : NULL;
    if (!entries)
        return false;
    for (size_t i = 0; i + 1 < ENTRIES_AT_ONCE; i++)
        entries[i].next = &entries[i + 1];
    pool->free = entries;
    pool->made += ENTRIES_AT_ONCE;
    return true;
}

static void shift_chain(Port *port, Entry *first) {
    for (Entry *entry = first; entry; entry = entry->next) {
        entry->arrival -= port->clock;
        entry->start -= port->virtual_time;
        entry->finish -= port->virtual_time;
        port->queues[entry->packet.course.cls].bits += entry->packet.bits;
    }
}

/* Makes the present time 0 and V 0, and counts the waiting bits afresh so that rounding does not
 * gather in them. Rare enough to cost O(1) per packet. */
void port_shift_origin(Port *port) {
    for (uint32_t c = 0; c < port->classes; c++) {
        port->queues[c].bits = 0;
        port->queues[c].finish -= port->virtual_time;
    }
    for (uint32_t i = 0; i < port->ready_count; i++)
        shift_chain(port, port->ready[i]);
    shift_chain(port, port->background);
    port->served_finish -= port->virtual_time;
    port->due -= port->clock;
    port->virtual_clock -= port->clock;
    port->clock = port->virtual_time = 0;
    port->next_shift = port->order + SHIFT_INTERVAL + 4 * (uint64_t)(port->classes + port->waiting);
}
