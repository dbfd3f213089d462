/* Changes of metrics that are likely to take traffic off a link. */
#ifndef WEIR_OPTIMIZE_IGP_MOVES_H
#define WEIR_OPTIMIZE_IGP_MOVES_H

#include "base/random.h"
#include "optimize/igp/ecmp_loads.h"

enum { MAX_MOVED_LINKS = 4 };

/* Adds `change` to the metrics of some links. They may leave the range allowed. */
typedef struct {
    int64_t change;
    uint32_t count, links[MAX_MOVED_LINKS];
} MetricMove;

/* Follows some of the traffic on the link upstream, and there makes another way as short as its
 * present one, or shorter. Small random changes are mixed in. */
MetricMove relieving_move(const EcmpLoads *ecmp, uint32_t link, Random *random);

#endif
