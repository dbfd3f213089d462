/* The integer program that assigns each commodity to exactly one of its active routes. */
#ifndef WEIR_OPTIMIZE_LP_PATH_CHOICE_H
#define WEIR_OPTIMIZE_LP_PATH_CHOICE_H

#include "optimize/lp/path_lp.h"

typedef enum { CHOICE_OPTIMAL, CHOICE_OUT_OF_TIME, CHOICE_UNFINISHED } ChoiceOutcome;

/* Maximizes the least weighted slack, within routing.time_limit and `max_nodes` of branch and
 * bound. If it has found no choice by then, each commodity keeps its heaviest route. */
Status solve_path_choice(Routing *routing, const PathProgram *program, int max_nodes,
                         ChoiceOutcome *outcome, Context *cx);

#endif
