/* Turns random cases into samples, simulating those that are not in the cache. */
#ifndef WEIR_TOOLS_FIT_MEANS_GATHER_H
#define WEIR_TOOLS_FIT_MEANS_GATHER_H

#include "tools/fit/cases/cases.h"
#include "tools/fit/gnn/samples.h"

typedef enum { PART_SMOOTH, PART_STEPPED, PART_FEEDER, PART_COUNT } FitPart;

/* The cases from FIRST_TRAINING_CASE on. The feeders' samples depend on the other two fits. */
Status gather(FitPart part, size_t cases, const char *cache, Samples *samples, Arena *arena,
              Context *cx);

#endif
