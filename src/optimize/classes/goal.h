/* A function of the classes' mean delays: a weighted sum, and an augmented Lagrangian for any
 * ratios and bounds that they must meet. Arrays are [class]. */
#ifndef WEIR_OPTIMIZE_CLASSES_GOAL_H
#define WEIR_OPTIMIZE_CLASSES_GOAL_H

#include "model/plan.h"

typedef struct {
    size_t count;
    double weight[MAX_CLASSES];
    double ratio[MAX_CLASSES], bound[MAX_CLASSES]; /* NaN where there is none */
    double ratio_multiplier[MAX_CLASSES], bound_multiplier[MAX_CLASSES];
    double penalty_weight; /* 0 without constraints */
    double unit;           /* a typical value of the weighted sum */
} Goal;

/* The sum of cost_weight times delay; or, without `weighted`, the plain sum. */
Goal weighted_goal(const Scenario *scenario, bool weighted);
/* The mean delay over packets, subject to the classes' ratios, and to their bounds times
 * `bound_margin` unless that is NaN. */
Goal constrained_goal(const Scenario *scenario, const Plan *plan, double bound_margin);
double goal_objective(const Goal *goal, const double *delay);
/* The change in the Lagrangian when the delays change, computed without cancellation. */
double goal_change(const Goal *goal, const double *delay, const double *change);
/* The largest relative miss of a constraint. */
double goal_violation(const Goal *goal, const double *delay);
/* The first-order update of the method of multipliers. */
void goal_update_multipliers(Goal *goal, const double *delay);
void goal_reset_multipliers(Goal *goal);

#endif
