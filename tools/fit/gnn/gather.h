/* Makes the samples of a fit, on all cores. */
#ifndef WEIR_TOOLS_FIT_GNN_GATHER_H
#define WEIR_TOOLS_FIT_GNN_GATHER_H

#include "base/context.h"
#include "tools/fit/gnn/samples.h"

typedef struct {
    unsigned number; /* of the case */
    const char *cache;
    Arena *arena;
    Graph graph;
    Targets targets;
} Example;

/* Fills the graph and the targets, simulating the case if it is not in the cache. */
typedef Status ExampleMaker(Example *example, Context *cx);

/* The cases from FIRST_TRAINING_CASE on. */
Status gather_samples(ExampleMaker *make, size_t cases, const char *cache, Samples *samples,
                      Arena *arena, Context *cx);

#endif
