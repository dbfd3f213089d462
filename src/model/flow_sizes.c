#include "model/flow_sizes.h"

#include <math.h>

FlowSizes exponential_flow_sizes(double mean) {
    return (FlowSizes){.mean = mean, .mean_square = 2 * mean * mean};
}

void add_exact_flow_size(FlowSizes *sizes, double bits, double share, Arena *arena) {
    const double below = sizes->points.count ? sizes->points.at[sizes->points.count - 1].below : 0;
    PUSH(arena, sizes->points, (SizePoint){bits, below});
    PUSH(arena, sizes->points, (SizePoint){bits, below + share});
}

void finish_flow_sizes(FlowSizes *sizes) {
    SizePoint *points = sizes->points.at;
    for (size_t i = 0; i < sizes->points.count; i++) {
        points[i].below /= points[sizes->points.count - 1].below;
        const double low = points[i - (i > 0)].bits, high = points[i].bits,
                     share = points[i].below - (i > 0 ? points[i - 1].below : 0);
        sizes->mean += share * (low + high) / 2;
        sizes->mean_square += share * (low * low + low * high + high * high) / 3;
    }
}

double flow_size_quantile(const FlowSizes *sizes, double share) {
    if (sizes->points.count == 0)
        return -sizes->mean * log1p(-share);
    size_t first = 0;
    for (size_t last = sizes->points.count - 1; first < last;) {
        const size_t middle = (first + last) / 2;
        if (sizes->points.at[middle].below < share)
            first = middle + 1;
        else
            last = middle;
    }
    const SizePoint high = sizes->points.at[first], low = sizes->points.at[first - (first > 0)];
    return first == 0
               ? high.bits
               : low.bits + (high.bits - low.bits) * (share - low.below) / (high.below - low.below);
}

double segment_count(Segmenting segmenting, double bits) {
    return fmax(ceil(bits / segmenting.full * (1 - 1e-12)), 1);
}

static double last_unpadded(Segmenting segmenting, double bits) {
    return bits - (segment_count(segmenting, bits) - 1) * segmenting.full;
}

double last_segment_bits(Segmenting segmenting, double bits) {
    return fmin(fmax(last_unpadded(segmenting, bits), segmenting.least), segmenting.full);
}

/* The integral of the padding over the sizes from 0 to `bits`. */
static double padding_up_to(Segmenting segmenting, double bits) {
    const double least = fmin(segmenting.least, segmenting.full),
                 padded = fmin(last_unpadded(segmenting, bits), least);
    return (segment_count(segmenting, bits) - 1) * least * least / 2 +
           padded * (least - padded / 2);
}

double mean_padded_size(const FlowSizes *sizes, Segmenting segmenting) {
    const double mean = sizes->mean, least = fmin(segmenting.least, segmenting.full);
    /* Being memoryless, the last segment of an exponential flow is exponential too, but cut off. */
    if (sizes->points.count == 0)
        return mean + (least + mean * expm1(-least / mean)) / -expm1(-segmenting.full / mean);
    double padding = 0;
    for (size_t i = 0; i < sizes->points.count; i++) {
        const SizePoint high = sizes->points.at[i], low = sizes->points.at[i - (i > 0)];
        padding +=
            (high.below - (i > 0 ? low.below : 0)) *
            (high.bits > low.bits
                 ? (padding_up_to(segmenting, high.bits) - padding_up_to(segmenting, low.bits)) /
                       (high.bits - low.bits)
                 : last_segment_bits(segmenting, high.bits) - last_unpadded(segmenting, high.bits));
    }
    return mean + padding;
}
