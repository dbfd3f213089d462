/* A link as the fit sees it: a node per present class, and an edge from each of its rivals. */
#ifndef WEIR_PREDICT_LEARNED_LINK_GRAPH_H
#define WEIR_PREDICT_LEARNED_LINK_GRAPH_H

#include "predict/link_model.h"

/* Some schedulers count in whole packets or rounds. With few sizes, their delays jump as the
 * weights change, so they have features and a fit of their own, and the others stay smooth. */
typedef enum { FAMILY_SMOOTH, FAMILY_STEPPED } Family;

static inline Family family_of(Discipline discipline) {
    return discipline == DISCIPLINE_WF2Q_PLUS || discipline == DISCIPLINE_SCFQ ||
                   discipline == DISCIPLINE_DRR
               ? FAMILY_STEPPED
               : FAMILY_SMOOTH;
}

/* Fills model->graph. The fluid must be solved, for two classes or more. */
void link_graph_fill(LinkModel *model, Family family);
/* How far the sizes' third moment lies above the least that their first two allow; 0 to 1. */
double size_skew(const SourceLaw *law);

#endif
