/* Periodic sources of one rate that share a link keep their order for many packets. A bad order is
 * then suffered again and again, and a short run meets only a few orders. */
#ifndef WEIR_SIM_TRAFFIC_ALIGNMENTS_H
#define WEIR_SIM_TRAFFIC_ALIGNMENTS_H

#include "sim/traffic/sources.h"

typedef struct {
    /* The longest that an alignment lasts on any link. A link counts for less where the sources
     * that keep their order are a small part of its capacity. */
    double seconds;
    /* The packets that one rare alignment delays or drops. Both are null if no sources drift. */
    double *pairs;  /* [demand] */
    double *queues; /* [link][class] */
} Alignments;

/* O(total hops), and a sort of the periodic rows. */
Status find_alignments(const Sources *sources, Alignments *alignments, Arena *arena, Context *cx);

#endif
