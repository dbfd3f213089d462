/* Sums up any distribution of sizes as a mix of a few, which is what the models take. */
#ifndef WEIR_MODEL_SIZE_SUMMARY_H
#define WEIR_MODEL_SIZE_SUMMARY_H

#include "base/arena.h"
#include "model/source_law.h"

typedef struct {
    double bits, packets;
} SizeCount;

typedef LIST(SizeCount) SizeCounts;

/* Adds the law's sizes, with its overhead, for that many packets. */
void count_sizes(SizeCounts *counts, const SourceLaw *law, double packets, Arena *arena);
/* Exact for up to MAX_MIX different sizes; otherwise it keeps their first three moments. There must
 * be some packets. The counts are left sorted, with one entry for each size. */
SizeMix summarize_sizes(SizeCounts *counts);

#endif
