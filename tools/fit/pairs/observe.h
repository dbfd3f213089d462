/* Measures the wait of every path at every one of its links. */
#ifndef WEIR_TOOLS_FIT_PAIRS_OBSERVE_H
#define WEIR_TOOLS_FIT_PAIRS_OBSERVE_H

#include "tools/fit/cases/cases.h"

/* Sums over packets. A packet is `longer` by its size over its class's mean, less 1. */
typedef struct {
    double wait, packets;
    double longer, longer_squared, longer_by_wait;
} Waited;

typedef struct {
    Waited *hops;  /* each path's in turn */
    size_t *first; /* [path] where its hops start */
} Observation;

static inline void add_waited(Waited *sum, Waited part) {
    *sum = (Waited){sum->wait + part.wait, sum->packets + part.packets, sum->longer + part.longer,
                    sum->longer_squared + part.longer_squared,
                    sum->longer_by_wait + part.longer_by_wait};
}

/* Simulates about `hops` transmissions, unless the cache has the result. `number` is the case's. */
Status observe(const Case *made, unsigned number, double hops, const char *cache, Observation *seen,
               Arena *arena, Context *cx);

#endif
