/* Sampling without replacement. */
#ifndef WEIR_STUDY_SAMPLE_H
#define WEIR_STUDY_SAMPLE_H

#include "base/arena.h"

/* `count` distinct numbers below `limit`, in rising order, every such set being equally likely.
 * Needs 0 < count <= limit. Expected O(count). */
Indices sample_ascending(uint32_t count, uint32_t limit, uint64_t seed, Arena *arena);

#endif
