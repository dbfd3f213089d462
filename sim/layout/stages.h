/* The links, in groups that can be simulated one after another: a topological order of the graph in
 * which a link points to those that it passes packets to.
 *
 * Packets only ever pass to the same stage or a later one. So a stage can work through thousands
 * of arrivals at a stretch, with its state in the cache, and a stage of one link needs no events at
 * all. Links on a cycle of that graph must share a stage, which is most of a large network. So must
 * all links if some packets choose theirs hop by hop, since a packet must know on entering a link
 * whether it will stay in the stage.
 *
 * A link's rank is its place in this order. A channel is the traffic from one link to one later
 * stage. */
#ifndef WEIR_SIM_LAYOUT_STAGES_H
#define WEIR_SIM_LAYOUT_STAGES_H

#include "model/feeds.h"

enum { MAX_STAGES = 128 };

typedef struct {
    uint32_t count;
    uint32_t first_rank[MAX_STAGES + 1];    /* [stage + 1] */
    uint32_t first_channel[MAX_STAGES + 1]; /* [stage + 1] of those that lead into it */
    uint32_t *rank_of;                      /* [link] */
    uint32_t *link_of;                      /* [rank] */
    uint8_t *stage_of;                      /* [rank] */
    bool *feeds_later;                      /* [rank] whether it has a channel */
    uint32_t *channel_of;                   /* [rank][stage], where there is one */
} Stages;

Status stages_build(Stages *stages, Arena *arena, const Scenario *scenario, const Plan *plan,
                    const Feeds *feeds, Context *cx);

#endif
