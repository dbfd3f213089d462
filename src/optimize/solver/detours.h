/* The distinct ways in which flow can move between the routes in play.
 *
 * Many commodities choose between the same two stretches of links. To the links it does not matter
 * which of them moves, so each such choice is one variable. */
#ifndef WEIR_OPTIMIZE_SOLVER_DETOURS_H
#define WEIR_OPTIMIZE_SOLVER_DETOURS_H

#include "optimize/solver/balancer.h"

typedef struct {
    uint32_t first, count; /* in Detours.entries */
    double length;         /* the sum of the slopes of both stretches */
    double slope;          /* of the cost, per unit moved */
    double rate;           /* of the commodities that have this choice */
    double low, high;      /* how much can move, backward and forward */
} Detour;

/* One commodity's part: moving forward takes flow from one of its routes to another. */
typedef struct {
    Route *from, *to;
    double low, high;
    uint32_t detour;
} DetourUse;

/* An entry is a link that gains flow, or the number of links plus one that loses it. */
typedef struct {
    LIST(Detour) list;
    Indices entries;
    LIST(DetourUse) uses;
} Detours;

/* From each split commodity's heaviest route to each of its others. */
Status detours_find(Detours *detours, Balancer *balancer, Arena *arena, Context *cx);
/* Moves `amounts`, [detour], on as few commodities as it can, and leaves them near 0. Link flows
 * are the caller's to update. */
void detours_take(const Detours *detours, double *amounts);

#endif
