/* A set of names, numbered in the order they were added. */
#ifndef WEIR_BASE_NAMES_H
#define WEIR_BASE_NAMES_H

#include "base/arena.h"

typedef struct {
    Strings list;
    uint32_t *slots; /* open addressing: index + 1, or 0 */
    size_t slot_count;
} Names;

/* NONE if absent. Expected O(1). */
uint32_t names_find(const Names *names, const char *name);
/* The index of `name`, which is copied in if new. NONE when memory runs out. */
uint32_t names_add(Names *names, Arena *arena, const char *name);
/* Like names_find, but fails with the nearest name. `what` is "node", say. */
Status names_require(const Names *names, const char *what, const char *name, uint32_t *index,
                     Context *cx);

#endif
