/* Paired alternative segments: the links in which two active routes of a commodity differ.
 *
 * Many commodities choose between the same two segments. Link flows do not depend on which of them
 * moves, so the Newton step needs only one variable per pair of segments. */
#ifndef WEIR_OPTIMIZE_SOLVER_SEGMENTS_H
#define WEIR_OPTIMIZE_SOLVER_SEGMENTS_H

#include "optimize/solver/master.h"

typedef struct {
    uint32_t first, count; /* in SegmentPairs.entries */
    double length;         /* the sum of the marginal costs of both segments */
    double slope;          /* of the cost, per unit moved */
    double rate;           /* of the commodities that have this choice */
    double low, high;      /* how much can move, backward and forward */
} SegmentPair;

/* One commodity's use of a pair: a positive shift moves flow from `from` to `to`. */
typedef struct {
    Route *from, *to;
    double low, high;
    uint32_t pair;
} SegmentUse;

/* An entry is e for a link e that gains flow in a positive shift, and link_count + e for one that
 * loses it. */
typedef struct {
    LIST(SegmentPair) list;
    Indices entries;
    LIST(SegmentUse) uses;
} SegmentPairs;

/* Finds the pairs between each split commodity's heaviest route and its others. */
Status segment_pairs_find(SegmentPairs *pairs, RestrictedMaster *master, Arena *arena, Context *cx);
/* Shifts `amounts`, [pair], using as few commodities as possible, and subtracts what it shifted.
 * Link flows are the caller's to update. */
void segment_pairs_shift(const SegmentPairs *pairs, double *amounts);

#endif
