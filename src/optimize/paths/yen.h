/* The k shortest loop-free paths between two nodes (Yen 1971). */
#ifndef WEIR_OPTIMIZE_PATHS_YEN_H
#define WEIR_OPTIMIZE_PATHS_YEN_H

#include "model/network.h"

typedef struct {
    const uint32_t *links;
    uint32_t hops;
    double length;
} RankedPath;

typedef LIST(RankedPath) RankedPaths;
typedef struct PathRanker PathRanker;

/* Working memory for any number of searches. Check the arena before use. */
PathRanker *ranker_create(const Network *network, Arena *arena);
/* At most `count` paths, shortest first, in the arena. `length` is [link], not negative; INFINITY
 * bars a link. Nodes closed to transit are not crossed. O(count nodes links log nodes). */
RankedPaths rank_paths(PathRanker *ranker, const double *length, uint32_t source, uint32_t target,
                       size_t count, Arena *arena);

#endif
