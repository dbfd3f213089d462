/* A class's pairs in order of concern. */
#ifndef WEIR_OUTPUT_REPORT_WORST_PAIRS_H
#define WEIR_OUTPUT_REPORT_WORST_PAIRS_H

#include "study/run.h"

/* Demands, the worst first. */
typedef struct {
    Ranked *at;
    size_t count;
} PairRanking;

/* The objective's verdict and values at one of its class's demands. */
Judgement pair_judgement(const Outcome *outcome, Objective objective, uint32_t demand);
/* Missed pairs first, and then by how far past the objective they are, or how near to it. */
PairRanking rank_by_objective(const Outcome *outcome, Objective objective, Arena *arena);
/* The class's pairs that carry traffic: by the worst of its objectives, or if it has none by their
 * means of `measure`. */
PairRanking rank_class_pairs(const Outcome *outcome, uint32_t cls, DelayMeasure measure,
                             Arena *arena);

#endif
