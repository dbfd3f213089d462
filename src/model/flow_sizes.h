/* The distribution of the sizes of TCP flows. */
#ifndef WEIR_MODEL_FLOW_SIZES_H
#define WEIR_MODEL_FLOW_SIZES_H

#include "base/arena.h"

typedef struct {
    double bits;
    double below; /* the share of flows up to this size */
} SizePoint;

/* Exponential if there are no points. Otherwise the cumulative distribution is linear between them,
 * and both their members rise, to a share of 1; two of one size make it an exact size. */
typedef struct {
    LIST(SizePoint) points;
    double mean, mean_square; /* of bits */
} FlowSizes;

FlowSizes exponential_flow_sizes(double mean);
/* Appends a size that this further share of the flows has exactly. Sizes must rise. */
void add_exact_flow_size(FlowSizes *sizes, double bits, double share, Arena *arena);
/* Scales the points' shares to end at 1, and sets the moments. */
void finish_flow_sizes(FlowSizes *sizes);
/* The size below which that share of flows lies, strictly between 0 and 1. O(log points). */
double flow_size_quantile(const FlowSizes *sizes, double share);

/* How a flow is cut up: into segments of `full` bits, and a last one of at least `least`. */
typedef struct {
    double full, least;
} Segmenting;

/* The segments of a flow of that many bits, and the bits of its last one. */
double segment_count(Segmenting segmenting, double bits);
double last_segment_bits(Segmenting segmenting, double bits);
/* The mean size of the flows, with what their last segments are padded by. O(points). */
double mean_padded_size(const FlowSizes *sizes, Segmenting segmenting);

#endif
