#include "base/names.h"

#include "base/text.h"

#include <string.h>

static uint32_t *slot_for(const Names *names, const char *name) {
    const size_t mask = names->slot_count - 1;
    const uint64_t hash = hash_bytes(HASH_START, name, strlen(name));
    size_t at = (size_t)(hash ^ hash >> 32) & mask;
    while (names->slots[at] && strcmp(names->list.at[names->slots[at] - 1], name) != 0)
        at = (at + 1) & mask;
    return &names->slots[at];
}

uint32_t names_find(const Names *names, const char *name) {
    return names->slots ? *slot_for(names, name) - 1 : NONE;
}

static void enlarge(Names *names, Arena *arena) {
    names->slots = arena_grow(arena, names->slots, &names->slot_count, sizeof *names->slots);
    if (arena->failed)
        return;
    memset(names->slots, 0, names->slot_count * sizeof *names->slots);
    for (uint32_t i = 0; i < names->list.count; i++)
        *slot_for(names, names->list.at[i]) = i + 1;
}

uint32_t names_add(Names *names, Arena *arena, const char *name) {
    const uint32_t known = names_find(names, name);
    if (known != NONE)
        return known;
    if (2 * names->list.count >= names->slot_count)
        enlarge(names, arena);
    const char *copy = arena_string(arena, name);
    PUSH(arena, names->list, copy);
    if (arena->failed)
        return NONE;
    *slot_for(names, name) = (uint32_t)names->list.count;
    return (uint32_t)names->list.count - 1;
}

Status names_require(const Names *names, const char *what, const char *name, uint32_t *index,
                     Context *cx) {
    *index = names_find(names, name);
    if (*index != NONE)
        return OK;
    Nearest nearest = {.typed = name};
    for (size_t i = 0; i < names->list.count; i++)
        nearest_offer(&nearest, names->list.at[i]);
    return FAIL(cx, ERR_INPUT, "unknown %s '%.80s'; the nearest known is '%s'", what, name,
                nearest.best ? nearest.best : "");
}
