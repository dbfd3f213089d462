/* The earliest of a fixed set of timers: a tournament tree that is updated without branches.
 *
 * A key is the time, rounded down, with the timer's number in its lowest bits. So a timer may fall
 * due a few parts in 10^12 early, and times that close count as simultaneous. */
#ifndef WEIR_SIM_CALENDAR_H
#define WEIR_SIM_CALENDAR_H

#include "base/arena.h"
#include "base/compiler.h"

#include <math.h>
#include <string.h>

#define NEVER 1e300 /* a key must be finite to have room for a number */

typedef struct {
    double *keys; /* the root at 1, timer i at leaves + i */
    uint64_t leaves;
} Calendar;

/* No timer is set. Check the arena before use. */
static inline Calendar calendar_create(Arena *arena, size_t timers) {
    Calendar calendar = {.leaves = 2};
    while (calendar.leaves < timers)
        calendar.leaves *= 2;
    calendar.keys = NEW(arena, double, 2 * calendar.leaves);
    for (size_t i = 0; calendar.keys && i < 2 * calendar.leaves; i++)
        calendar.keys[i] = NEVER;
    return calendar;
}

/* INFINITY clears the timer. O(log timers). */
ALWAYS_INLINE void calendar_set(const Calendar *calendar, uint32_t timer, double time) {
    double *keys = calendar->keys, key = clamp(time, 1 / NEVER, NEVER);
    uint64_t bits, at = calendar->leaves + timer;
    memcpy(&bits, &key, sizeof bits);
    bits = (bits & -calendar->leaves) - calendar->leaves + timer;
    memcpy(&key, &bits, sizeof key);
    do {
        keys[at] = key;
        key = min(key, keys[at ^ 1]);
        at /= 2;
    } while (at > 1);
    keys[1] = key;
}

ALWAYS_INLINE uint32_t calendar_first(const Calendar *calendar) {
    uint64_t bits;
    memcpy(&bits, &calendar->keys[1], sizeof bits);
    return (uint32_t)(bits & (calendar->leaves - 1));
}

/* Whether some timer is due at or before `time`. */
ALWAYS_INLINE bool calendar_due(const Calendar *calendar, double time) {
    return calendar->keys[1] <= time;
}

#endif
