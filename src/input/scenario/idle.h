/* The settings that the rest of a scenario leaves without effect. */
#ifndef WEIR_INPUT_SCENARIO_IDLE_H
#define WEIR_INPUT_SCENARIO_IDLE_H

#include "input/scenario/config.h"

typedef struct {
    const char *name;    /* of the key, in full */
    const char *message; /* where it was set, and what it lacks */
} IdleKey;

typedef LIST(IdleKey) IdleKeys;

/* A default value is never one, since stored scenarios spell those out, unless a sweep varies it.
 * `traffic` has the classes, and outside a replay is the scenario's. Check the arena before use. */
IdleKeys find_idle_keys(const Config *config, const Traffic *traffic, Situation situation,
                        Arena *arena);
void note_idle_keys(IdleKeys keys, Context *cx);

#endif
