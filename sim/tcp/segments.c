#include "sim/tcp/segments.h"

enum { MIN_RING = 32 };

bool ring_grow(SegmentRing *ring, uint64_t first, uint64_t last, Arena *arena) {
    SegmentRing larger = {NULL, MIN_RING};
    while (larger.size <= last - first)
        larger.size *= 2;
    larger.marks = arena_small(arena, NULL, larger.size);
    if (!larger.marks)
        return false;
    for (uint64_t segment = first; segment < first + ring->size; segment++)
        *ring_at(&larger, segment) = *ring_at(ring, segment);
    *ring = larger;
    return true;
}
