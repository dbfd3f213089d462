/* Turns hop-by-hop forwarding tables into routes. */
#ifndef WEIR_OPTIMIZE_FORWARDING_H
#define WEIR_OPTIMIZE_FORWARDING_H

#include "optimize/routing.h"

typedef struct {
    Routing *routing;
    Indices destinations;
    uint32_t *first;       /* [destination index + 1] into `commodities` */
    uint32_t *commodities; /* grouped by destination */
    uint32_t *order;       /* [node] filled by downstream_first */
    uint32_t ordered;
    uint32_t *visit, *cursor, *stack; /* [node] */
    uint32_t visits;
    double *amount;   /* [node] */
    double *residual; /* [link] */
} Forwarder;

/* Allocates from the routing's arena. */
Status forwarder_init(Forwarder *forwarder, Routing *routing, Context *cx);
/* Lists the nodes that links of positive `fraction` reach from `source` (or from any node, for
 * NONE), each after all that it forwards to. The fractions must be loop-free. */
void downstream_first(Forwarder *forwarder, const double *fraction, uint32_t source);
/* Gives every commodity of one destination its routes. `fraction` is [link]. A commodity with over
 * 64 paths gets fewer that put the same flow on every link, so its mean delay is the same too. */
void forward_to_routes(Forwarder *forwarder, size_t destination, const double *fraction);

#endif
