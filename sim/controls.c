#include "sim/controls.h"

/* `backlogs` is [watched link]. */
static void take_look(Controls *controls, const Watchlist *list, GroupValues *backlogs) {
    for (uint32_t w = 0; w < list->count; w++) {
        double *before = controls->backlog[w];
        const double *after = backlogs[w];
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
        memcpy(before, after, sizeof(GroupValues));
    }
    controls->elapsed = 0;
}

static void count_offered(Controls *controls, const Engine *engine, uint32_t first, uint32_t end) {
    const Watchlist *list = engine->watchlist;
    Flight *const *flights = engine->exchange.offered;
    for (uint32_t i = first; i < end; i++) {
        const Packet *packet = &flights[i]->packet;
        const Watches watches = list->paths[packet->course.path];
        for (int k = 0; k < WATCHED_PER_PATH; k++)
            controls->offered[watches.slot[k]][list->group[packet->course.cls]] += packet->bits;
    }
    if (end > first)
        controls->elapsed +=
            flights[end - 1]->arrives - (first ? flights[first - 1]->arrives : engine->step_began);
}

void controls_observe(Controls *controls, const Engine *engine) {
    const Watchlist *list = engine->watchlist;
    const Looks *looks = &engine->looks;
    if (list->count == 0)
        return;
    uint32_t counted = 0;
    for (size_t k = 0; k < looks->count; k++) {
        count_offered(controls, engine, counted, looks->after[k]);
        take_look(controls, list, &looks->backlogs[k * list->count]);
        counted = looks->after[k];
    }
    count_offered(controls, engine, counted, engine->exchange.offered_count);
}

ControlSums controls_take(Controls *controls, const Engine *engine) {
    const Watchlist *list = engine->watchlist;
    GroupValues backlogs[MAX_WATCHED];
    for (uint32_t w = 0; w < list->count; w++)
        watch_backlog(list, &engine_line(engine, list->link[w])->port, backlogs[w]);
    take_look(controls, list, backlogs);
    const ControlSums sums = controls->sums;
    controls->sums = (ControlSums){0};
    return sums;
}

uint32_t controls_for(const ControlSums *sums, const Watchlist *list, uint32_t cls,
                      double out[MAX_CONTROLS]) {
    if (list->count == 0)
        return 0;
    memset(out, 0, MAX_CONTROLS * sizeof *out);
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
    return MAX_CONTROLS;
}
