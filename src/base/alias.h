/* Walker's alias method: a weighted choice in constant time. */
#ifndef WEIR_BASE_ALIAS_H
#define WEIR_BASE_ALIAS_H

#include "base/compiler.h"

typedef struct {
    uint32_t keep; /* the chance of this slot's own index, in units of 2^-32 */
    uint32_t other;
} AliasSlot;

/* `weight` is overwritten; `work` has room for `count` indices. O(count). */
void alias_build(AliasSlot *slots, double *weight, uint32_t *work, uint32_t count);

/* `bits` are random. Times `count`, their whole part is a slot and their fraction decides within
 * it. */
static inline uint32_t alias_pick(const AliasSlot *slots, uint32_t count, uint64_t bits) {
    __extension__ const unsigned __int128 scaled = (unsigned __int128)bits * count;
    const uint32_t own = (uint32_t)(scaled >> 64);
    return either((uint64_t)scaled >> 32 < slots[own].keep, own, slots[own].other);
}

#endif
