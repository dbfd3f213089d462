/* The busiest links, which cause most of the noise, and whose backlogs the control variates use.
 * Shared by all replications. */
#ifndef WEIR_SIM_WATCHLIST_H
#define WEIR_SIM_WATCHLIST_H

#include "sim/layout.h"

enum { CONTROL_GROUPS = 4, MAX_WATCHED = 64, WATCHED_PER_PATH = 4, MIN_INTERVAL = 8 };

typedef double GroupValues[CONTROL_GROUPS];

typedef struct {
    uint8_t slot[WATCHED_PER_PATH]; /* MAX_WATCHED where there is none */
} Watches;

/* A zeroed one watches nothing. */
typedef struct {
    uint32_t count;
    uint32_t link[MAX_WATCHED];
    double per_spare[MAX_WATCHED];         /* 1 / spare capacity */
    GroupValues expected[MAX_WATCHED + 1]; /* bit/s */
    Watches *paths;                        /* [path] */
    uint32_t groups;
    uint8_t group[MAX_CLASSES];
    uint64_t interval; /* packets between looks; at least MIN_INTERVAL per watched link */
} Watchlist;

/* `memory` is how many packets the network takes to forget its state. */
Status watchlist_build(Watchlist *list, Arena *arena, const Layout *layout, double memory,
                       Context *cx);
/* The bits that wait at the port. */
void watch_backlog(const Watchlist *list, const Port *port, GroupValues backlog);

#endif
