/* A hash table of pairs of alternative segments.
 *
 * Two routes of one commodity differ in a pair of segments. Shared links cancel in the difference
 * of their signatures, so that difference identifies the pair, whichever commodity it belongs
 * to. */
#ifndef WEIR_OPTIMIZE_SOLVER_SEGMENT_TABLE_H
#define WEIR_OPTIMIZE_SOLVER_SEGMENT_TABLE_H

#include "base/assertions.h"
#include "optimize/solver/routing.h"

typedef struct {
    uint64_t key;   /* 0 in an empty slot */
    uint32_t index; /* of the pair, in order of first appearance */
} SegmentSlot;

typedef struct {
    SegmentSlot *slots; /* open addressing, at most half full */
    size_t mask;
    uint32_t count;
} SegmentTable;

typedef struct {
    uint32_t index;
    bool is_new;
    bool forward; /* `from` to `to` is the direction that counts as positive for this pair */
} SegmentMatch;

/* For up to `max_pairs`. Check the arena before use. */
static inline SegmentTable segment_table_create(size_t max_pairs, Arena *arena) {
    size_t size = 2;
    while (size < 2 * max_pairs)
        size *= 2;
    return (SegmentTable){NEW(arena, SegmentSlot, size), size - 1, 0};
}

/* Finds or adds the pair in which two routes differ. */
static inline SegmentMatch segment_table_match(SegmentTable *table, const Route *from,
                                               const Route *to) {
    const uint64_t difference = to->signature - from->signature;
    const bool forward = difference < -difference;
    const uint64_t key = forward ? difference : -difference;
    size_t at = key & table->mask;
    while (table->slots[at].key && table->slots[at].key != key)
        at = (at + 1) & table->mask;
    const bool is_new = !table->slots[at].key;
    if (is_new)
        table->slots[at] = (SegmentSlot){key, table->count++};
    INVARIANT(table->count <= table->mask); /* an empty slot ends every probe */
    return (SegmentMatch){table->slots[at].index, is_new, forward};
}

#endif
