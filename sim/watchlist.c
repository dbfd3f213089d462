#include "sim/watchlist.h"

#include <string.h>

static void choose_links(Watchlist *list, const Layout *layout, Ranked *noise) {
    const size_t links = link_count(layout->scenario);
    for (uint32_t e = 0; e < links; e++) {
        const double capacity = link_at(layout->scenario, e)->capacity,
                     load = layout->plan->flow[e] / capacity;
        /* The variance of an M/M/1 queue's time-average length, per unit of time. */
        noise[e] = (Ranked){load < 1 ? load / (capacity * pow(1 - load, 4)) : 0, e};
    }
    sort_ranked(noise, links);
    while (list->count < MAX_WATCHED && list->count < links &&
           noise[list->count].key > 1e-3 * noise[0].key) {
        const uint32_t e = noise[list->count].index;
        list->link[list->count] = e;
        list->per_spare[list->count++] =
            1 / (link_at(layout->scenario, e)->capacity - layout->plan->flow[e]);
    }
}

/* Slots are in order of noise, so a path keeps its lowest. */
static Watches watches_of(const Path *path, const uint8_t *slot_of) {
    Watches watches;
    memset(watches.slot, MAX_WATCHED, sizeof watches.slot);
    for (uint32_t h = 0; h < path->hops; h++) {
        uint8_t slot = slot_of[path->links[h]];
        for (int i = 0; i < WATCHED_PER_PATH; i++) {
            if (slot >= watches.slot[i])
                continue;
            const uint8_t displaced = watches.slot[i];
            watches.slot[i] = slot;
            slot = displaced;
        }
    }
    return watches;
}

Status watchlist_build(Watchlist *list, Arena *arena, const Layout *layout, double memory,
                       Context *cx) {
    const size_t links = link_count(layout->scenario), classes = class_count(layout->scenario);
    const Paths *paths = &layout->plan->paths;
    *list = (Watchlist){.paths = NEW(arena, Watches, paths->count),
                        .groups = classes < CONTROL_GROUPS ? (uint32_t)classes : CONTROL_GROUPS};
    Ranked *noise = NEW(arena, Ranked, links);
    uint8_t *slot_of = NEW(arena, uint8_t, links);
    TRY(arena_check(arena, cx));
    for (size_t c = 0; c < classes; c++)
        list->group[c] = (uint8_t)(c * list->groups / classes);
    choose_links(list, layout, noise);
    list->interval = (uint64_t)clamp(memory / 64, MIN_INTERVAL * (list->count + 1.0), 4096);
    memset(slot_of, MAX_WATCHED, links);
    for (uint32_t i = 0; i < list->count; i++)
        slot_of[list->link[i]] = (uint8_t)i;
    for (size_t p = 0; p < paths->count; p++) {
        list->paths[p] = watches_of(&paths->at[p], slot_of);
        for (int i = 0; i < WATCHED_PER_PATH; i++)
            list->expected[list->paths[p].slot[i]][list->group[layout->courses[p].cls]] +=
                paths->at[p].rate;
    }
    return OK;
}

void watch_backlog(const Watchlist *list, const Port *port, GroupValues backlog) {
    memset(backlog, 0, sizeof(GroupValues));
    for (uint32_t i = 0; i < port->ready_count; i++) {
        const uint32_t cls = port->ready[i]->packet.course.cls;
        backlog[list->group[cls]] += port->queues[cls].bits;
    }
}
