#include "sim/stats/histogram.h"

#include <math.h>

uint64_t histogram_base(double typical) {
    const double lowest = exp2(floor(log2(typical)) - 20);
    uint64_t bits;
    memcpy(&bits, &lowest, sizeof bits);
    return bits >> BIN_SHIFT;
}

double histogram_edge(uint64_t base, size_t bin) {
    const uint64_t bits = (base + bin) << BIN_SHIFT;
    double edge;
    memcpy(&edge, &bits, sizeof edge);
    return edge;
}

double histogram_quantile(const Histogram *histogram, uint64_t base, double probability) {
    uint64_t total = 0;
    for (size_t bin = 0; bin < HISTOGRAM_BINS; bin++)
        total += histogram->count[bin];
    double rank = probability * (double)total - (double)histogram->count[0];
    for (size_t bin = 1; rank > 0 && bin < HISTOGRAM_BINS - 1; bin++) {
        const double count = (double)histogram->count[bin], low = histogram_edge(base, bin);
        if (rank <= count)
            return low + (histogram_edge(base, bin + 1) - low) * rank / count;
        rank -= count;
    }
    return NAN;
}
