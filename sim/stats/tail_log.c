#include "sim/stats/tail_log.h"

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS, BIN_BITS = 14 };

static uint64_t key_of(TailEntry entry) {
    return (uint64_t)entry.series << BIN_BITS | entry.bin;
}

/* One pass of a radix sort, from `entries` into `spare`, after which they change places. */
static void sort_by_digit(TailLog *log, unsigned shift) {
    const TailEntries from = log->entries;
    size_t place[DIGITS + 1] = {0};
    for (size_t i = 0; i < from.count; i++)
        place[1 + (key_of(from.at[i]) >> shift) % DIGITS]++;
    for (size_t digit = 0; digit < DIGITS; digit++)
        place[digit + 1] += place[digit];
    for (size_t i = 0; i < from.count; i++)
        log->spare.at[place[(key_of(from.at[i]) >> shift) % DIGITS]++] = from.at[i];
    log->entries = (TailEntries){log->spare.at, from.count, log->spare.room};
    log->spare = (TailEntries){from.at, 0, from.room};
}

static void join_equal_bins(TailEntries *entries) {
    size_t kept = 0;
    for (size_t i = 0; i < entries->count; i++) {
        const TailEntry entry = entries->at[i];
        if (kept > 0 && key_of(entries->at[kept - 1]) == key_of(entry) &&
            entries->at[kept - 1].count + entry.count <= UINT16_MAX)
            entries->at[kept - 1].count += entry.count;
        else
            entries->at[kept++] = entry;
    }
    entries->count = kept;
}

void tail_log_merge(TailLog *log) {
    if (log->merged == log->entries.count)
        return;
    while (log->spare.room < log->entries.count && !log->arena->failed)
        log->spare.at = arena_grow(log->arena, log->spare.at, &log->spare.room, sizeof(TailEntry));
    if (log->arena->failed) {
        tail_log_clear(log);
        return;
    }
    uint64_t bits_used = 0;
    for (size_t i = 0; i < log->entries.count; i++)
        bits_used |= key_of(log->entries.at[i]);
    for (unsigned shift = 0; bits_used >> shift; shift += DIGIT_BITS)
        sort_by_digit(log, shift);
    join_equal_bins(&log->entries);
    log->merged = log->entries.count;
}
