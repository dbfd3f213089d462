/* One replication: the state of the whole network, and the event loop that moves it on.
 *
 * A port is brought up to date only when a packet reaches it, or when a packet of its own must
 * reach the next link. So a link holds at most one pending event, and a packet's last hop needs
 * none: its delay is known, and counted, as soon as its transmission starts. */
#ifndef WEIR_SIM_ENGINE_H
#define WEIR_SIM_ENGINE_H

#include "scheduler/port.h"
#include "sim/measurement.h"
#include "sim/source.h"
#include "sim/wire.h"

typedef struct {
    double delay; /* summed over `count` */
    uint32_t count, drops;
} Tally;

/* Bits offered per window. */
typedef struct {

    double count, sum, sum_squares, peak, overloads;
} Windows;

typedef struct {
    _Alignas(64) double updated; /* the time to which the port has been brought */
    double event;                /* as entered in the calendar */
    double delay;
    double least_onward; /* no waiting packet that goes on takes less to send; INFINITY if there is
                            none */
    double sent_bits;
    double window_ends, window_bits; /* of the open window */
    Tally *tallies;                  /* [class], without propagation */
    Wire wire;
    uint32_t onward; /* waiting packets that have another link to go */
    uint32_t link;
    Port port;
    Windows windows;
} Line;

typedef struct {
    Arena arena;
    const Layout *layout;
    Discipline discipline; /* of every link, or DISCIPLINE_COUNT if they differ */
    Line *lines;           /* [link] */
    Calendar calendar;
    Pool pool;
    Segments segments;
    double now, epoch; /* simulated time is their sum */
    bool resample;
    bool overflowed; /* the pool filled: the results mean nothing */

    uint64_t generated;
    Tally *path_tallies;   /* [path] */
    Tally *queue_tallies;  /* [link][class] */
    Histogram *histograms; /* [class] */
    double *squares;       /* [class] sum of (delay - typical delay)^2 */
    double measured_from;

    uint64_t traced; /* how many packets, from the first, go in `trace` */
    HopRecords trace;
    uint32_t next; /* the first unused packet of the source's block */
    Source source;
    Exponentials sizes; /* for resampling */
} Engine;

/* The engine must stay where it is afterwards. Free engine->arena even after a failure. */
Status engine_init(Engine *engine, const Layout *layout, Random *seeder, Context *cx);
/* Offers up to `most` packets and returns how many: those just before engine->next in the block. */
uint32_t engine_step(Engine *engine, uint64_t most);
/* Brings every link up to the present and makes that time 0. O(links + packets in flight). */
void engine_settle(Engine *engine);
/* After engine_settle: forgets the statistics that are not kept per batch. */
void engine_start_measuring(Engine *engine);
/* Counted in the queues and on the wires, independently of the tallies. */
uint64_t engine_in_flight(const Engine *engine);

#endif
