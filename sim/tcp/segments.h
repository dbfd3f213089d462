/* What the two ends of a connection share. Sequence numbers count segments, from 0. */
#ifndef WEIR_SIM_TCP_SEGMENTS_H
#define WEIR_SIM_TCP_SEGMENTS_H

#include "base/arena.h"

enum { SACK_BLOCKS = 2 };

/* Segments that have arrived above a hole, counted from Ack.cumulative. Empty if `end` is 0. */
typedef struct {
    uint32_t start, end;
} SackBlock;

typedef struct {
    uint64_t cumulative;           /* the first segment that is missing */
    SackBlock blocks[SACK_BLOCKS]; /* the latest first (RFC 2018) */
} Ack;

/* A byte for each segment of a sliding window. It starts zeroed. */
typedef struct {
    uint8_t *marks;
    uint64_t size; /* a power of 2 */
} SegmentRing;

/* Makes room from `first` up to `last`, keeping the marks; new ones are 0. False when memory runs
 * out. */
bool ring_grow(SegmentRing *ring, uint64_t first, uint64_t last, Arena *arena);

static inline bool ring_reserve(SegmentRing *ring, uint64_t first, uint64_t last, Arena *arena) {
    return last - first < ring->size || ring_grow(ring, first, last, arena);
}

static inline uint8_t *ring_at(const SegmentRing *ring, uint64_t segment) {
    return &ring->marks[segment & (ring->size - 1)];
}

#endif
