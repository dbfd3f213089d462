#include "sim/layout/layout.h"

#include "model/propagation.h"

static uint32_t hop_at(const Stages *stages, const Path *path, uint32_t h) {
    const uint32_t rank = stages->rank_of[path->links[h]];
    if (h + 1 == path->hops)
        return rank;
    const uint32_t next = stages->rank_of[path->links[h + 1]];
    return rank | (stages->stage_of[next] == stages->stage_of[rank] ? SAME_STAGE : LATER_STAGE);
}

static void add_paths(Layout *layout) {
    const Scenario *scenario = layout->scenario;
    uint32_t position = 0;
    for (size_t p = 0; p < layout->plan->paths.count; p++) {
        const Path *path = &layout->plan->paths.at[p];
        const uint32_t cls = demand_at(scenario, path->demand)->cls;
        for (uint32_t h = 0; h < path->hops; h++)
            layout->hops[position + h] = hop_at(&layout->stages, path, h);
        const uint32_t first = layout->hops[position];
        layout->route_starts[p] = (RouteCursor){first, position, (uint32_t)p, cls & 0xff, 0};
        layout->entering[layout->stages.stage_of[hop_index(first)]] +=
            path->rate / demand_bits(scenario, path->demand);
        position += path->hops;
    }
}

/* Returns the next free position. All links are in one stage; see stages.h. */
static uint32_t add_forks(Layout *layout, const ForwardingTable *table, uint32_t first_fork,
                          uint32_t position, Arena *arena) {
    const size_t hops = table->first[table->entries];
    SCRATCH(scratch);
    AliasSlot *slots = NEW(arena, AliasSlot, hops);
    float *detours = NEW(arena, float, hops);
    double *split = NEW(&scratch, double, hops), *least = NEW(&scratch, double, table->entries);
    uint32_t *work = NEW(&scratch, uint32_t, hops);
    arena->failed |= scratch.failed;
    if (arena->failed)
        return position;
    least_propagation(layout->scenario, table, least);
    for (uint32_t entry = 1; entry < table->entries; entry++) {
        const uint32_t first = table->first[entry], choices = table->first[entry + 1] - first;
        layout->forks[first_fork + entry] =
            (Fork){position, choices, &slots[first], &detours[first]};
        for (uint32_t i = 0; i < choices; i++) {
            const NextHop *hop = &table->hops[first + i];
            layout->hops[position++] = layout->stages.rank_of[hop->link] |
                                       (hop->next == DESTINATION_ENTRY ? 0 : SAME_STAGE);
            layout->hops[position++] = FORK | (first_fork + hop->next);
            detours[first + i] = (float)(link_at(layout->scenario, hop->link)->delay +
                                         least[hop->next] - least[entry]);
            split[i] = hop->fraction;
        }
        alias_build(&slots[first], split, work, choices);
    }
    return position;
}

/* A packet that is forwarded hop by hop draws a listed path like any other, but takes only its
 * first link from it: a flow decomposition gives that link the right chance. */
static Status add_tables(Layout *layout, uint32_t position, Arena *arena, Context *cx) {
    const Plan *plan = layout->plan;
    uint32_t *first_fork = NEW(arena, uint32_t, plan->tables.count + 1);
    TRY(arena_check(arena, cx));
    for (size_t t = 0; t < plan->tables.count; t++)
        first_fork[t + 1] = first_fork[t] + plan->tables.at[t].entries;
    layout->forks = NEW(arena, Fork, first_fork[plan->tables.count]);
    for (size_t t = 0; t < plan->tables.count; t++)
        position = add_forks(layout, &plan->tables.at[t], first_fork[t], position, arena);
    TRY(arena_check(arena, cx));
    for (size_t p = 0; p < plan->paths.count; p++) {
        const Path *path = &plan->paths.at[p];
        const ForwardingTable *table = demand_table(plan, path->demand);
        if (!table || !(path->rate > 0))
            continue;
        const uint32_t entry = table->entry_of[demand_at(layout->scenario, path->demand)->from];
        RouteCursor *start = &layout->route_starts[p];
        start->position =
            layout->forks[first_fork[plan->table_of[path->demand]] + entry].first_position;
        start->position +=
            2 * (uint32_t)(hop_by_link(table, entry, path->links[0]) - hops_begin(table, entry));
        start->next_hop = layout->hops[start->position];
    }
    return OK;
}

Status layout_build(Layout *layout, Arena *arena, const Scenario *scenario, const Plan *plan,
                    const Feeds *feeds, Context *cx) {
    size_t path_hops = 0, fork_hops = 0;
    for (size_t p = 0; p < plan->paths.count; p++)
        path_hops += plan->paths.at[p].hops;
    for (size_t t = 0; t < plan->tables.count; t++)
        fork_hops += 2 * (size_t)plan->tables.at[t].first[plan->tables.at[t].entries];
    if (path_hops + fork_hops >= LATER_STAGE)
        return FAIL(cx, ERR_INPUT, "the paths have more than %u hops in all", LATER_STAGE);
    *layout = (Layout){.scenario = scenario,
                       .plan = plan,
                       .hops = NEW(arena, uint32_t, path_hops + fork_hops),
                       .route_starts = NEW(arena, RouteCursor, plan->paths.count),
                       .entering = NEW(arena, double, MAX_STAGES)};
    TRY(arena_check(arena, cx));
    SCRATCH(scratch);
    Feeds own;
    if (!feeds)
        TRY(feeds_build(&own, &scratch, scenario, plan, cx));
    TRY(stages_build(&layout->stages, arena, scenario, plan, feeds ? feeds : &own, cx));
    add_paths(layout);
    return add_tables(layout, (uint32_t)path_hops, arena, cx);
}

PortSpec link_port(const Scenario *scenario, const Plan *plan, size_t link, double quantum) {
    const Link *at = link_at(scenario, link);
    return (PortSpec){.discipline = at->discipline,
                      .capacity = at->capacity,
                      .classes = (uint32_t)class_count(scenario),
                      .weights = &plan->weight[link * class_count(scenario)],
                      .buffer = at->buffer,
                      .shared = shares_buffer(scenario, at),
                      .quantum = quantum};
}
