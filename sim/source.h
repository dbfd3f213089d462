/* The packets offered to the network, as one sequence made a block at a time.
 *
 * Every packet uses the same random numbers whatever the routing, weights or scheduler, which is
 * what makes two runs with one seed a paired comparison. */
#ifndef WEIR_SIM_SOURCE_H
#define WEIR_SIM_SOURCE_H

#include "sim/calendar.h"
#include "sim/layout.h"
#include "sim/variates.h"
#include "sim/wire.h"

typedef struct {
    double next; /* time of the next packet */
    double on_until;
    double gap; /* of a constant source, for now */
} Timer;

typedef struct {
    double gap[VARIATE_BLOCK]; /* since the packet before */
    double bits[VARIATE_BLOCK];
    Course courses[VARIATE_BLOCK];
    uint32_t next; /* the first unused packet of the block */

    const Layout *layout;
    Variates variates;
    /* Only where some demands are not Poisson: */
    Timer *timers; /* [timed source] */
    Calendar calendar;
    Exponentials exponentials;
    Random random;
    double now, next_poisson;
    uint64_t since_reset;
} Source;

/* Check the arena before use. */
void source_init(Source *source, const Layout *layout, Random *seeder, Arena *arena);
void source_fill(Source *source);

#endif
