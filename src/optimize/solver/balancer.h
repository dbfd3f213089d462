/* Moves flow between the routes in play so as to lower a convex cost. */
#ifndef WEIR_OPTIMIZE_SOLVER_BALANCER_H
#define WEIR_OPTIMIZE_SOLVER_BALANCER_H

#include "optimize/solver/cost.h"
#include "optimize/solver/routing.h"

typedef struct {
    Routing *routing;
    LinkCost *costs;           /* [link] */
    double *slope, *curvature; /* [link] at the present flows */
    double objective;          /* as of balancer_refresh */
    Indices split;             /* commodities with more than one route in play */
    double damping;            /* of Newton steps */
    double roughness;          /* the share of their residual that conjugate gradients may leave */
    Move *moves;               /* room for one per link */
    int8_t *mark;              /* [link], all 0 between calls */
    Arena *arena;
} Balancer;

/* Check the arena before use. */
Balancer balancer_create(Routing *routing, LinkCost *costs, Arena *arena);
/* Recomputes slopes and objective from the routing's link flows. */
void balancer_refresh(Balancer *balancer);
void balancer_list_split(Balancer *balancer);
/* Fills `moves` with -1 on the links that only `from` has and +1 on those that only `to` has. */
size_t route_difference(const Route *from, const Route *to, int8_t *mark, Move *moves);
/* One pass of gradient projection (Bertsekas and Gallager): each split commodity in turn takes a
 * Newton step from each of its routes to its cheapest. */
void balancer_sweep(Balancer *balancer);
/* What the split commodities' flows cost beyond their cheapest routes in play. */
double balancer_excess(const Balancer *balancer);
/* One damped Newton step on all split commodities together. */
Status balancer_newton(Balancer *balancer, Context *cx);
/* Where commodities are split over the same two stretches of links, trades flow until at most
 * one is. Link flows do not change. */
Status concentrate_flows(Routing *routing, Context *cx);

#endif
