/* The convex link costs that routing minimizes. */
#ifndef WEIR_OPTIMIZE_SOLVER_COST_H
#define WEIR_OPTIMIZE_SOLVER_COST_H

#include "model/plan.h"

typedef struct {
    double value, slope, curvature;
} CostPoint;

/* The augmented Lagrangian term that keeps a link's flow under a cap; none if `penalty_weight` is
 * 0. */
typedef struct {
    double flow, multiplier, penalty_weight;
} FlowCap;

/* The slope of that term at `flow`, which is also the next estimate of the multiplier. */
static inline double cap_price(const FlowCap *cap, double flow) {
    const double price = cap->multiplier + cap->penalty_weight * (flow - cap->flow);
    return price > 0 ? price : 0;
}

/* The cost of flow f on capacity b is linear * f + gain * shape(f). The shape is f/(b-f) for mm1,
 * sigma (sigma/(b-f))^power for penalty, f^2/(b-f) for quadratic, and b/(power+1) (f/b)^(power+1)
 * for bpr.
 *
 * Above the flow `breakpoint` the cost is extrapolated by its second-order Taylor polynomial, which
 * stays finite, so a solver can start from an overloaded routing. INFINITY gives the true cost. */
typedef struct {
    CostKind kind;
    double capacity, linear, gain, sigma, power, breakpoint;
    FlowCap cap;
} LinkCost;

/* [link], from routing.cost. Null when memory runs out. */
LinkCost *link_costs(const Scenario *scenario, Arena *arena);
CostPoint cost_at(const LinkCost *cost, double flow);

/* Whether flow must stay below capacity. */
static inline bool has_barrier(const LinkCost *cost) {
    return cost->kind != COST_BPR;
}

double total_cost(const LinkCost *costs, const double *flow, size_t links);

/* What a path's bound limits, and paths.csv calls its cost: under mm1 its mean delay, otherwise
 * the sum of its links' costs. `link_bits` is [link], the mean packet size there. */
double path_cost(const Scenario *scenario, const LinkCost *costs, const double *flow,
                 const double *link_bits, const Path *path);
/* Fills `link_bits` from a plan; an idle link gets the mean over all traffic. */
void mean_sizes(const Scenario *scenario, const Plan *plan, double *link_bits);

/* A change of flow on one link, per unit of step. */
typedef struct {
    uint32_t link;
    double delta;
} Move;

/* The step in [0, longest] at which the total cost along the moves is least, by Newton's method
 * inside a bracket. It stops when the slope has shrunk to `precision` of its start. */
double line_search(const LinkCost *costs, const double *flow, const Move *moves, size_t count,
                   double longest, double precision);

#endif
