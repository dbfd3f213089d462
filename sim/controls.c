#include "sim/controls.h"

static void choose_links(Watchlist *list, const Layout *layout, Ranked *noise) {
    const size_t links = link_count(layout->scenario);
    for (uint32_t e = 0; e < links; e++) {
        const double capacity = link_at(layout->scenario, e)->capacity,
                     load = layout->plan->flow[e] / capacity;
        /* The variance of an M/M/1 queue's time-average length, per unit of time. */
        noise[e] = (Ranked){load < 1 ? load / (capacity * pow(1 - load, 4)) : 0, e};
    }
    sort_ranked(noise, links);
    while (list->count < MOST_WATCHED && list->count < links &&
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
    memset(watches.slot, MOST_WATCHED, sizeof watches.slot);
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
    list->interval = (uint64_t)clamp(memory / 64, 8.0 * (list->count + 1), 4096);
    memset(slot_of, MOST_WATCHED, links);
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

static void look_at_backlogs(Controls *controls, const Watchlist *list, const Engine *engine) {
    for (uint32_t w = 0; w < list->count; w++) {
        const Port *port = &engine->lines[list->link[w]].port;
        double *before = controls->backlog[w];
        GroupValues after = {0};
        for (uint32_t i = 0; i < port->ready_count; i++)
            after[list->group[port->ready[i]->chain.head->packet.course.cls]] +=
                port->ready[i]->bits;
        for (uint32_t j = 0; j < list->groups; j++) {
            const double surprise =
                controls->offered[w][j] - list->expected[w][j] * controls->elapsed;
            controls->sums.linear[j] += list->per_spare[w] * (surprise - (after[j] - before[j]));
            for (uint32_t i = 0; i < list->groups; i++)
                controls->sums.quadratic[i][j] +=
                    list->per_spare[w] *
                    (before[i] * surprise - (after[i] * after[j] - before[i] * before[j]) / 2);
            controls->offered[w][j] = 0;
        }
        memcpy(before, after, sizeof after);
    }
    controls->elapsed = 0;
    controls->packets = 0;
}

void controls_observe(Controls *controls, const Watchlist *list, const Engine *engine,
                      uint32_t count) {
    const Source *source = &engine->source;
    double elapsed = 0;
    for (uint32_t i = engine->next - count; i < engine->next; i++) {
        const Watches watches = list->paths[source->packets[i].course.path];
        const uint8_t group = list->group[source->packets[i].course.cls];
        for (int k = 0; k < WATCHED_PER_PATH; k++)
            controls->offered[watches.slot[k]][group] += source->packets[i].bits;
        elapsed += source->gap[i];
    }
    controls->elapsed += elapsed;
    controls->packets += count;
    if (controls->packets >= list->interval)
        look_at_backlogs(controls, list, engine);
}

ControlSums controls_take(Controls *controls, const Watchlist *list, const Engine *engine) {
    look_at_backlogs(controls, list, engine);
    const ControlSums sums = controls->sums;
    controls->sums = (ControlSums){0};
    return sums;
}

uint32_t controls_for(const ControlSums *sums, const Watchlist *list, uint32_t cls,
                      double out[MOST_CONTROLS]) {
    if (list->count == 0)
        return 0;
    memset(out, 0, MOST_CONTROLS * sizeof *out);
    for (uint32_t i = 0; i < list->groups; i++) {
        out[0] += sums->linear[i];
        for (uint32_t j = 0; j < list->groups; j++)
            out[1] += sums->quadratic[i][j];
    }
    if (cls == NONE || list->groups == 1)
        return 2;
    const uint32_t own = list->group[cls];
    out[2] = sums->linear[own];
    out[3] = sums->quadratic[own][own];
    for (uint32_t j = 0; j < list->groups; j++)
        out[4] += sums->quadratic[own][j] + sums->quadratic[j][own];
    return MOST_CONTROLS;
}
