#include "sim/layout/stages.h"

#include <math.h>
#include <string.h>

/* Ranks are given out from both ends; those from `front` to `back` are still free. */
typedef struct {
    Stages *stages;
    const Feeds *feeds;
    bool *blocked; /* [link] */
    uint32_t links, front, back;
} Order;

static void set_rank(Stages *stages, uint32_t link, uint32_t rank) {
    stages->rank_of[link] = rank;
    stages->link_of[rank] = link;
}

/* Of the links without a rank, those that none of them feeds go to the front, and those that feed
 * none of them to the back. Returns whether there were any. */
static bool rank_free_links(Order *order, bool at_front) {
    const uint32_t *rank_of = order->stages->rank_of, left = order->back - order->front;
    memset(order->blocked, 0, order->links * sizeof *order->blocked);
    for (size_t f = 0; f < order->feeds->list.count; f++) {
        const Feed *feed = &order->feeds->list.at[f];
        if (rank_of[feed->from] == NONE && rank_of[feed->to] == NONE)
            order->blocked[at_front ? feed->to : feed->from] = true;
    }
    for (uint32_t e = 0; e < order->links; e++)
        if (rank_of[e] == NONE && !order->blocked[e])
            set_rank(order->stages, e, at_front ? order->front++ : --order->back);
    return order->back - order->front < left;
}

/* Leaves the cycles, and whatever lies between them, from `front` to `back`. */
static void rank_links(Order *order) {
    for (uint32_t e = 0; e < order->links; e++)
        order->stages->rank_of[e] = NONE;
    while (rank_free_links(order, true)) {
    }
    while (rank_free_links(order, false)) {
    }
    for (uint32_t e = 0, rank = order->front; e < order->links; e++)
        if (order->stages->rank_of[e] == NONE)
            set_rank(order->stages, e, rank++);
}

/* A stage costs a little in each batch of arrivals, so links that carry little share one. And where
 * the cycles carry most of the traffic, passing it to other stages costs more than they save. */
static void cut_stages(const Order *order, const Plan *plan) {
    Stages *stages = order->stages;
    double total = 0, on_cycles = 0, carried = INFINITY;
    for (uint32_t rank = 0; rank < order->links; rank++) {
        total += plan->flow[stages->link_of[rank]];
        if (rank >= order->front && rank < order->back)
            on_cycles += plan->flow[stages->link_of[rank]];
    }
    const uint32_t limit = on_cycles > total / 2 || plan->tables.count > 0 ? 1 : MAX_STAGES;
    for (uint32_t rank = 0; rank < order->links; rank++) {
        const bool inside_cycles = rank > order->front && rank < order->back;
        if (!inside_cycles && carried > total / MAX_STAGES && stages->count < limit) {
            stages->first_rank[stages->count++] = rank;
            carried = 0;
        }
        carried += plan->flow[stages->link_of[rank]];
        stages->stage_of[rank] = (uint8_t)(stages->count - 1);
    }
    stages->first_rank[stages->count] = order->links;
}

static void number_channels(Stages *stages, const Feeds *feeds) {
    const uint32_t links = stages->first_rank[stages->count];
    uint32_t channels = 0;
    for (size_t i = 0; i < (size_t)links * stages->count; i++)
        stages->channel_of[i] = NONE;
    for (uint32_t rank = 0; rank < links; rank++) {
        const uint32_t link = stages->link_of[rank], stage = stages->stage_of[rank];
        for (size_t f = feeds->first[link]; f < feeds->first[link + 1]; f++) {
            const size_t from = stages->rank_of[feeds->list.at[f].from];
            uint32_t *channel = &stages->channel_of[from * stages->count + stage];
            if (stages->stage_of[from] != stage && *channel == NONE) {
                *channel = channels++;
                stages->feeds_later[from] = true;
            }
        }
        stages->first_channel[stage + 1] = channels;
    }
}

Status stages_build(Stages *stages, Arena *arena, const Scenario *scenario, const Plan *plan,
                    const Feeds *feeds, Context *cx) {
    const uint32_t links = (uint32_t)link_count(scenario);
    *stages = (Stages){.rank_of = NEW(arena, uint32_t, links),
                       .link_of = NEW(arena, uint32_t, links),
                       .stage_of = NEW(arena, uint8_t, links),
                       .feeds_later = NEW(arena, bool, links)};
    TRY(arena_check(arena, cx));
    SCRATCH(scratch);
    Order order = {stages, feeds, NEW(&scratch, bool, links), links, 0, links};
    TRY(arena_check(&scratch, cx));
    rank_links(&order);
    cut_stages(&order, plan);
    stages->channel_of = NEW(arena, uint32_t, (size_t)links * stages->count);
    TRY(arena_check(arena, cx));
    number_channels(stages, feeds);
    return OK;
}
