#include "sim/stages.h"

#include "model/feeds.h"

#include <math.h>
#include <string.h>

/* Lines are given out from both ends; those from `front` to `back` are still free. */
typedef struct {
    Stages *stages;
    const Feeds *feeds;
    bool *blocked; /* [link] */
    uint32_t links, front, back;
} Order;

static void place(Stages *stages, uint32_t link, uint32_t line) {
    stages->line_of[link] = line;
    stages->link_of[line] = link;
}

/* Of the links that are left, those that none of them feeds go to the front, and those that feed
 * none of them to the back. Returns whether there were any. */
static bool peel(Order *order, bool at_front) {
    const uint32_t *line_of = order->stages->line_of, left = order->back - order->front;
    memset(order->blocked, 0, order->links * sizeof *order->blocked);
    for (size_t f = 0; f < order->feeds->list.count; f++) {
        const Feed *feed = &order->feeds->list.at[f];
        if (line_of[feed->from] == NONE && line_of[feed->to] == NONE)
            order->blocked[at_front ? feed->to : feed->from] = true;
    }
    for (uint32_t e = 0; e < order->links; e++)
        if (line_of[e] == NONE && !order->blocked[e])
            place(order->stages, e, at_front ? order->front++ : --order->back);
    return order->back - order->front < left;
}

/* Leaves the circles, and whatever lies between them, from `front` to `back`. */
static void order_lines(Order *order) {
    for (uint32_t e = 0; e < order->links; e++)
        order->stages->line_of[e] = NONE;
    while (peel(order, true)) {
    }
    while (peel(order, false)) {
    }
    for (uint32_t e = 0, line = order->front; e < order->links; e++)
        if (order->stages->line_of[e] == NONE)
            place(order->stages, e, line++);
}

/* A stage costs a little in each step, so links that carry little share one. And where the circles
 * carry most of the traffic, passing it to other stages costs more than they save. */
static void cut_stages(const Order *order, const Plan *plan) {
    Stages *stages = order->stages;
    double total = 0, circling = 0, carried = INFINITY;
    for (uint32_t line = 0; line < order->links; line++) {
        total += plan->flow[stages->link_of[line]];
        if (line >= order->front && line < order->back)
            circling += plan->flow[stages->link_of[line]];
    }
    const uint32_t most = circling > total / 2 || plan->tables.count > 0 ? 1 : MAX_STAGES;
    for (uint32_t line = 0; line < order->links; line++) {
        const bool in_circle = line > order->front && line < order->back;
        if (!in_circle && carried > total / MAX_STAGES && stages->count < most) {
            stages->first_line[stages->count++] = line;
            carried = 0;
        }
        carried += plan->flow[stages->link_of[line]];
        stages->stage_of[line] = (uint8_t)(stages->count - 1);
    }
    stages->first_line[stages->count] = order->links;
}

static void number_inlets(Stages *stages, const Feeds *feeds) {
    const uint32_t lines = stages->first_line[stages->count];
    uint32_t inlets = 0;
    for (size_t i = 0; i < (size_t)lines * stages->count; i++)
        stages->inlet_of[i] = NONE;
    for (uint32_t line = 0; line < lines; line++) {
        const uint32_t link = stages->link_of[line], stage = stages->stage_of[line];
        for (size_t f = feeds->first[link]; f < feeds->first[link + 1]; f++) {
            const size_t from = stages->line_of[feeds->list.at[f].from];
            uint32_t *inlet = &stages->inlet_of[from * stages->count + stage];
            if (stages->stage_of[from] != stage && *inlet == NONE) {
                *inlet = inlets++;
                stages->feeds_later[from] = true;
            }
        }
        stages->first_inlet[stage + 1] = inlets;
    }
}

Status stages_build(Stages *stages, Arena *arena, const Scenario *scenario, const Plan *plan,
                    Context *cx) {
    const uint32_t links = (uint32_t)link_count(scenario);
    *stages = (Stages){.line_of = NEW(arena, uint32_t, links),
                       .link_of = NEW(arena, uint32_t, links),
                       .stage_of = NEW(arena, uint8_t, links),
                       .feeds_later = NEW(arena, bool, links)};
    TRY(arena_check(arena, cx));
    SCRATCH(scratch);
    Feeds feeds;
    Order order = {stages, &feeds, NEW(&scratch, bool, links), links, 0, links};
    TRY(feeds_build(&feeds, &scratch, scenario, plan, cx));
    order_lines(&order);
    cut_stages(&order, plan);
    stages->inlet_of = NEW(arena, uint32_t, (size_t)links * stages->count);
    TRY(arena_check(arena, cx));
    number_inlets(stages, &feeds);
    return OK;
}
