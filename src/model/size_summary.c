#include "model/size_summary.h"

#include "base/compiler.h"

#include <math.h>

enum { GROUPS = MAX_MIX / 2, EXPONENTIAL_SLICES = 24 };
#define SLICE_WIDTH 0.5 /* in mean sizes */

typedef struct {
    double packets, mean, variance, third; /* the moments are central */
} Group;

/* Gauss's rule: the two sizes, with their packets, that have the group's first three moments. */
static void two_sizes(Group group, SizeCount out[2]) {
    const double lean = group.third / (2 * group.variance),
                 root = sqrt(lean * lean + group.variance), upper = (root - lean) / (2 * root);
    out[0] = (SizeCount){group.mean + lean - root, group.packets * (1 - upper)};
    out[1] = (SizeCount){group.mean + lean + root, group.packets * upper};
}

/* The exponential distribution of mean 1, cut off at SLICE_WIDTH. */
static Group first_slice(void) {
    const double w = SLICE_WIDTH, beyond = 1 / expm1(w), m1 = 1 - w * beyond,
                 m2 = 2 * m1 - w * w * beyond, m3 = 3 * m2 - w * w * w * beyond;
    return (Group){-expm1(-w), m1, m2 - m1 * m1, m3 - 3 * m1 * m2 + 2 * m1 * m1 * m1};
}

/* Being memoryless, it has the same shape in every slice, and what lies beyond them is itself. */
static void count_exponential(SizeCounts *counts, const SourceLaw *law, double packets,
                              Arena *arena) {
    for (int slice = 0; slice <= EXPONENTIAL_SLICES; slice++) {
        const double start = slice * SLICE_WIDTH;
        SizeCount sizes[2];
        two_sizes(slice < EXPONENTIAL_SLICES ? first_slice() : (Group){1, 1, 1, 2}, sizes);
        for (int i = 0; i < 2; i++)
            PUSH(arena, *counts,
                 (SizeCount){law->overhead + law->size.bits[0] * (start + sizes[i].bits),
                             packets * exp(-start) * sizes[i].packets});
    }
}

void count_sizes(SizeCounts *counts, const SourceLaw *law, double packets, Arena *arena) {
    if (has_exponential_sizes(law)) {
        count_exponential(counts, law, packets, arena);
        return;
    }
    for (uint32_t i = 0; i < law->size.count; i++)
        PUSH(arena, *counts,
             (SizeCount){law->overhead + law->size.bits[i], packets * law->size.probability[i]});
}

static int by_size(const void *left, const void *right) {
    const SizeCount *a = left, *b = right;
    return a->bits != b->bits ? COMPARE(a->bits, b->bits) : COMPARE(a->packets, b->packets);
}

static void join_equal_sizes(SizeCounts *counts) {
    SORT(*counts, by_size);
    size_t kept = 0;
    for (size_t i = 0; i < counts->count; i++) {
        if (kept > 0 && counts->at[kept - 1].bits == counts->at[i].bits)
            counts->at[kept - 1].packets += counts->at[i].packets;
        else
            counts->at[kept++] = counts->at[i];
    }
    counts->count = kept;
}

static Group group_of(const SizeCount *first, const SizeCount *end) {
    Group group = {0};
    for (const SizeCount *size = first; size < end; size++) {
        group.packets += size->packets;
        group.mean += size->packets * size->bits;
    }
    group.mean /= group.packets;
    for (const SizeCount *size = first; size < end; size++) {
        const double off = size->bits - group.mean, share = size->packets / group.packets;
        group.variance += share * off * off;
        group.third += share * off * off * off;
    }
    return group;
}

static void add_size(SizeMix *mix, SizeCount size, double packets) {
    mix->bits[mix->count] = size.bits;
    mix->probability[mix->count++] = size.packets / packets;
}

/* Large packets are few but make the long waits, so the groups hold equal shares of the bits. */
static SizeMix in_groups(const SizeCounts *counts, Group all) {
    SizeMix mix = {0};
    const SizeCount *first = counts->at, *last = counts->at + counts->count;
    double bits = 0;
    for (int g = 1; first < last; g++) {
        const SizeCount *end = first;
        for (; end < last &&
               (end == first || g == GROUPS || bits < all.packets * all.mean * g / GROUPS);
             end++)
            bits += end->packets * end->bits;
        SizeCount sizes[2] = {first[0], end[-1]};
        if (end - first > 2)
            two_sizes(group_of(first, end), sizes);
        for (int i = 0; i < 2 && i < end - first; i++)
            add_size(&mix, sizes[i], all.packets);
        first = end;
    }
    return mix;
}

SizeMix summarize_sizes(SizeCounts *counts) {
    join_equal_sizes(counts);
    const Group all = group_of(counts->at, counts->at + counts->count);
    if (counts->count > MAX_MIX)
        return in_groups(counts, all);
    SizeMix mix = {0};
    for (size_t i = 0; i < counts->count; i++)
        add_size(&mix, counts->at[i], all.packets);
    return mix;
}
