/* The learned correction to a link's waits. Each class with traffic is a node of the network's
 * graph, with an edge from every other. */
#ifndef WEIR_PREDICT_LEARNED_LINK_GRAPH_H
#define WEIR_PREDICT_LEARNED_LINK_GRAPH_H

#include "predict/analytic/link.h"
#include "predict/learned/corrections.h"
#include "predict/learned/gnn.h"

/* Fills model->graph, for two classes or more, after fluid_solve on model->fluid. */
void link_graph_fill(LinkModel *model, Family family);
/* `output` is [present class]: the y of BaseWait. Above the highest load in the training data, the
 * loads are scaled down to it, and model->fluid is left solved for those. */
void link_outputs(LinkModel *model, const Discipline *discipline, const Correction *correction,
                  double *output);
/* How far the sizes' third moment lies above the least that their first two allow; 0 to 1. */
double size_skew(const SourceLaw *law);

#endif
