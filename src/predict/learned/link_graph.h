/* A link as the fit sees it: a node per present class, and an edge from each of its rivals. */
#ifndef WEIR_PREDICT_LEARNED_LINK_GRAPH_H
#define WEIR_PREDICT_LEARNED_LINK_GRAPH_H

#include "predict/learned/corrections.h"
#include "predict/link_model.h"

/* Fills model->graph. The fluid must be solved, for two classes or more. */
void link_graph_fill(LinkModel *model, Family family);
/* How far the sizes' third moment lies above the least that their first two allow; 0 to 1. */
double size_skew(const SourceLaw *law);

#endif
