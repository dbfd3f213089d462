/* The links, in groups that can be simulated one after another.
 *
 * Packets only ever pass to the same stage or a later one. So a stage can work through thousands
 * of arrivals at a stretch, with its state in the cache, and a stage of one link needs no events at
 * all. Links that feed each other in a circle must share a stage, which is most of a large network.
 * So do all links if some packets choose theirs hop by hop, since a packet must know on entering a
 * link whether it will stay in the stage.
 *
 * A line is a link, numbered in the order of the stages. An inlet is the traffic from one line to
 * one later stage. */
#ifndef WEIR_SIM_STAGES_H
#define WEIR_SIM_STAGES_H

#include "model/plan.h"

enum { MAX_STAGES = 128 };

typedef struct {
    uint32_t count;
    uint32_t first_line[MAX_STAGES + 1], first_inlet[MAX_STAGES + 1]; /* [stage + 1] */
    uint32_t *line_of;                                                /* [link] */
    uint32_t *link_of;                                                /* [line] */
    uint8_t *stage_of;                                                /* [line] */
    bool *feeds_later;                                                /* [line] */
    uint32_t *inlet_of; /* [line][stage], where there is one */
} Stages;

Status stages_build(Stages *stages, Arena *arena, const Scenario *scenario, const Plan *plan,
                    Context *cx);

#endif
