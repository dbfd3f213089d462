/* Control variates: quantities with mean zero that move with the measured delay.
 *
 * At a busy link the backlog V is nearly a random walk driven by the offered work A. By Dynkin's
 * formula most of the noise in the time integral of V is then the sum of V (dA - E dA), less the
 * change in V^2/2, over the spare capacity. That sum has mean zero exactly, because A counts work
 * as it enters the network and Poisson arrivals are independent of the past. The same terms are
 * kept for each pair of class groups, since a class's delay depends on who holds the backlog. */
#ifndef WEIR_SIM_CONTROLS_H
#define WEIR_SIM_CONTROLS_H

#include "sim/engine.h"

enum { CONTROL_GROUPS = 4, MOST_WATCHED = 64, WATCHED_PER_PATH = 4, MOST_CONTROLS = 5 };

typedef double GroupValues[CONTROL_GROUPS];

typedef struct {
    uint8_t slot[WATCHED_PER_PATH]; /* MOST_WATCHED where there is none */
} Watches;

/* The busiest links, which cause most of the noise. Shared by all replications. */
typedef struct {
    uint32_t count; /* 0: no controls */
    uint32_t link[MOST_WATCHED];
    double per_spare[MOST_WATCHED];         /* 1 / spare capacity */
    GroupValues expected[MOST_WATCHED + 1]; /* bit/s */
    Watches *paths;                         /* [path] */
    uint32_t groups;
    uint8_t group[MAX_CLASSES];
    uint64_t interval; /* packets between looks at the backlogs */
} Watchlist;

typedef struct {
    GroupValues quadratic[CONTROL_GROUPS];
    GroupValues linear;
} ControlSums;

typedef struct {
    GroupValues backlog[MOST_WATCHED];
    GroupValues offered[MOST_WATCHED + 1];
    double elapsed;
    uint64_t packets; /* since the last look */
    ControlSums sums;
} Controls;

/* `memory` is how many packets the network takes to forget its state. */
Status watchlist_build(Watchlist *list, Arena *arena, const Layout *layout, double memory,
                       Context *cx);
/* Accounts for the `count` packets that engine_step has just offered. */
void controls_observe(Controls *controls, const Watchlist *list, const Engine *engine,
                      uint32_t count);
/* The sums since the last call. */
ControlSums controls_take(Controls *controls, const Watchlist *list, const Engine *engine);
/* The controls for one class, or for all traffic if `cls` is NONE. Returns their number. */
uint32_t controls_for(const ControlSums *sums, const Watchlist *list, uint32_t cls,
                      double out[MOST_CONTROLS]);

#endif
