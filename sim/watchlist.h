/* The busiest links, which cause most of the noise, and whose backlogs the control variates use.
 * Shared by all replications. */
#ifndef WEIR_SIM_WATCHLIST_H
#define WEIR_SIM_WATCHLIST_H

#include "sim/layout.h"

enum { CONTROL_GROUPS = 4, MOST_WATCHED = 64, WATCHED_PER_PATH = 4, LEAST_INTERVAL = 8 };

typedef double GroupValues[CONTROL_GROUPS];

typedef struct {
    uint8_t slot[WATCHED_PER_PATH]; /* MOST_WATCHED where there is none */
} Watches;

/* A zeroed one watches nothing. */
typedef struct {
    uint32_t count;
    uint32_t link[MOST_WATCHED];
    double per_spare[MOST_WATCHED];         /* 1 / spare capacity */
    GroupValues expected[MOST_WATCHED + 1]; /* bit/s */
    Watches *paths;                         /* [path] */
    uint32_t groups;
    uint8_t group[MAX_CLASSES];
    uint64_t interval; /* packets between looks; at least LEAST_INTERVAL per watched link */
} Watchlist;

/* `memory` is how many packets the network takes to forget its state. */
Status watchlist_build(Watchlist *list, Arena *arena, const Layout *layout, double memory,
                       Context *cx);
/* The bits that wait at the port. */
void watch_backlog(const Watchlist *list, const Port *port, GroupValues backlog);

#endif
