/* One replication: the state of the whole network. Each step makes a few thousand packets, and
 * then takes the stages in turn up to the time of the last. */
#ifndef WEIR_SIM_ENGINE_H
#define WEIR_SIM_ENGINE_H

#include "sim/exchange.h"
#include "sim/measurement.h"
#include "sim/source.h"
#include "sim/watchlist.h"

enum {

    MAX_LOOKS = STEP_PACKETS / MIN_INTERVAL,
    EXIT_ROOM = 128,
};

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
    double least_onward; /* no waiting ONWARD packet takes less to send; INFINITY without one */
    double sent_bits;
    double alarm;       /* the open window's end or the next look, whichever is sooner */
    double window_bits; /* of the open window */
    Tally *tallies;     /* [class], without propagation */
    Wire wire;
    uint32_t onward; /* waiting ONWARD packets */
    uint32_t timer;  /* its number within the stage */
    Port port;
    double window_ends;
    Windows windows;
    uint32_t link;
    uint32_t watched; /* its place in the watchlist, or NONE */
    uint32_t look;    /* the first of this step's that it has not taken */
} Line;

/* The moments of a step at which the watched backlogs are recorded. */
typedef struct {
    uint32_t count;
    uint32_t after[MAX_LOOKS]; /* this many of the step's packets */
    double time[MAX_LOOKS];
    GroupValues *backlogs; /* [look][watched link] */
} Looks;

/* Packets that have left a stage. Dealing with many at once spares a branch for each. */
typedef struct {
    size_t count;
    Flight flights[EXIT_ROOM];
} Exits;

typedef struct {
    Arena arena;
    const Layout *layout;
    const Watchlist *watchlist;
    Discipline discipline; /* of every link, or DISCIPLINE_COUNT if they differ */
    Line *lines;           /* [line] */
    Calendar *calendars;   /* [stage] */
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

    double step_began;
    Looks looks;
    Exits exits[2]; /* delivered, and for a later stage */
    Exchange exchange;
    Source source;
    Exponentials sizes; /* for resampling */
    Random forwarding;  /* for the choices at forks */
} Engine;

/* The most packets that may wait at once in one replication. */
size_t pool_limit(const Scenario *scenario);
/* The engine must stay where it is afterwards. Free engine->arena even after a failure. */
Status engine_init(Engine *engine, const Layout *layout, const Watchlist *watchlist, Random *seeder,
                   Context *cx);
/* Offers at least one packet and up to `most`, and returns how many. */
uint32_t engine_step(Engine *engine, uint64_t most);
/* Brings every link up to the present and makes that time 0. O(links + packets in flight). */
void engine_settle(Engine *engine);
/* After engine_settle: forgets the statistics that are not kept per batch. */
void engine_start_measuring(Engine *engine);
/* Counted in the queues and on the wires, independently of the tallies. */
uint64_t engine_in_flight(const Engine *engine);

/* Under Kleinrock's assumption a packet has a new size at each link. */
ALWAYS_INLINE void resample(Engine *engine, Packet *packet) {
    if (UNLIKELY(engine->resample))
        packet->bits =
            size_from(&engine->layout->sizes[packet->course.cls], next_exponential(&engine->sizes));
}

static inline Line *engine_line(const Engine *engine, size_t link) {
    return &engine->lines[engine->layout->stages.line_of[link]];
}

#endif
