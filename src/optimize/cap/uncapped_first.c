#include "optimize/cap/uncapped_first.h"

#include <math.h>
#include <string.h>

/* Passes progress on, and holds notes back until the plan they describe is known to be kept. */
typedef struct {
    Observer observer; /* first, so that the callbacks can find the rest */
    Context *outer;
    Arena *arena;
    Strings notes;
} NoteBuffer;

static void hold_note(Observer *self, const char *text) {
    NoteBuffer *buffer = (NoteBuffer *)self;
    const char *copy = arena_small(buffer->arena, text, strlen(text) + 1);
    PUSH(buffer->arena, buffer->notes, copy);
}

static void pass_progress(Observer *self, const char *task, double done) {
    progress(((NoteBuffer *)self)->outer, task, done);
}

Status route_uncapped_first(RoutingFunction *route, const Scenario *scenario, Plan *plan,
                            Context *cx) {
    const double cap = scenario->settings.routing.max_utilization;
    if (isnan(cap))
        return route(scenario, plan, cx);
    Scenario uncapped = *scenario;
    uncapped.settings.routing.max_utilization = NAN;
    SCRATCH(scratch);
    NoteBuffer buffer = {{.note = hold_note, .progress = pass_progress}, cx, &scratch, {0}};
    Context own = {.observer = &buffer.observer, .threads = cx->threads};
    const Status status = route(&uncapped, plan, &own);
    TRY(arena_check(&scratch, cx));
    if (status == OK && plan_max_utilization(plan, scenario) > cap) {
        plan_free(plan);
        TRY(plan_start(plan, scenario, cx));
        return route(scenario, plan, cx);
    }
    for (size_t i = 0; i < buffer.notes.count; i++)
        note(cx, "%s", buffer.notes.at[i]);
    return status == OK ? OK : FAIL(cx, status, "%s", own.message);
}
