/* Measures the wait of every path at every one of its links. */
#ifndef WEIR_TOOLS_PAIRS_OBSERVE_H
#define WEIR_TOOLS_PAIRS_OBSERVE_H

#include "tools/fit/cases.h"

typedef struct {
    double wait, packets; /* sums */
} Waited;

typedef struct {
    Waited *hops;  /* each path's in turn */
    size_t *first; /* [path] where its hops start */
} Observation;

/* Simulates about `hops` transmissions, unless the cache has the result. `number` is the case's. */
Status observe(const Case *made, unsigned number, double hops, const char *cache, Observation *seen,
               Arena *arena, Context *cx);

#endif
