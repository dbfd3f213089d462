/* Linear programs over paths, by column generation with GLPK.
 *
 * The variable Z is the least weighted slack: flow + slack_weight * Z <= capacity on every link.
 * The routing's present flows are the starting point, and a column moves part of one commodity
 * from them to one route, so the program holds only the commodities worth moving. */
#ifndef WEIR_OPTIMIZE_LP_PATH_LP_H
#define WEIR_OPTIMIZE_LP_PATH_LP_H

#include "optimize/solver/routing.h"

typedef struct {
    const double *capacity, *slack_weight; /* [link] */
    const double *usage;                   /* [link] the cost of a unit of flow; null for none */
    double slack_reward;                   /* minimize usage less this times Z */
    double min_slack, max_slack;           /* bounds on Z; may be infinite */
    double tolerance;                      /* on the objective, relative to its scale */
    Plan *log;                             /* gets an iterate per round; may be null */
} PathProgram;

typedef struct {
    double slack;
    bool optimal;
    double *price; /* [link], the caller's, or null: gets each link's share of the dual value */
} PathSolution;

/* The routing must carry all demand, and ends with the optimal flows. */
Status solve_path_program(Routing *routing, const PathProgram *program, PathSolution *solution,
                          Context *cx);
/* The least weighted slack of the routing's present flows. */
double min_slack(const Routing *routing, const PathProgram *program);

#endif
