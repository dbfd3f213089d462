/* A fixed-size histogram of delays with 128 bins to each doubling, so a bin is at most 0.8% wide.
 * The bin is read off the exponent and leading mantissa bits; the end bins take what is beyond. */
#ifndef WEIR_SIM_STATS_HISTOGRAM_H
#define WEIR_SIM_STATS_HISTOGRAM_H

#include "base/context.h"

#include <string.h>

enum { BINS_PER_OCTAVE = 128, HISTOGRAM_BINS = 48 * BINS_PER_OCTAVE, BIN_SHIFT = 52 - 7 };

typedef struct {
    uint64_t count[HISTOGRAM_BINS];
} Histogram;

static inline size_t histogram_bin(uint64_t base, double delay) {
    uint64_t bits;
    memcpy(&bits, &delay, sizeof bits);
    const uint64_t rank = bits >> BIN_SHIFT, bin = rank > base ? rank - base : 0;
    return bin < HISTOGRAM_BINS ? bin : HISTOGRAM_BINS - 1;
}

/* A base that covers 2^-20 to 2^28 times a typical delay. */
uint64_t histogram_base(double typical);
/* The lower edge of a bin. */
double histogram_edge(uint64_t base, size_t bin);
/* NaN if the histogram is empty or the quantile lies outside its range. */
double histogram_quantile(const Histogram *histogram, uint64_t base, double probability);

#endif
