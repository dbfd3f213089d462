#include "scheduler/port/packet.h"

enum { ENTRIES_AT_ONCE = 256 };

bool pool_refill(Pool *pool) {
    Entry *entries = pool->made < pool->limit ? NEW(pool->arena, Entry, ENTRIES_AT_ONCE) : NULL;
    if (!entries)
        return false;
    for (size_t i = 0; i + 1 < ENTRIES_AT_ONCE; i++)
        entries[i].next = &entries[i + 1];
    pool->free = entries;
    pool->made += ENTRIES_AT_ONCE;
    return true;
}
