/* Simulated annealing over changes of single metrics, one round at a time. */
#ifndef WEIR_OPTIMIZE_IGP_ANNEALING_H
#define WEIR_OPTIMIZE_IGP_ANNEALING_H

#include "optimize/igp/moves.h"
#include "optimize/igp/states.h"
#include "optimize/solver/cost.h"

typedef struct {
    double utilization, cost;
} Score;

/* What a round minimizes. */
typedef struct {
    bool for_cost;      /* routing.cost, rather than the sum of the links' weights */
    int log2_power;     /* of the power of its relative utilization that is a link's weight */
    double temperature; /* a relative rise in the objective that is accepted once in e times */
    double reference;   /* the utilization that others are relative to; for the cost, their limit */
} Round;

typedef struct {
    const Scenario *scenario;
    const int64_t *present; /* [link] the metrics in use */
    uint64_t max_changes;   /* to `present`; UINT64_MAX for any number */
    NetworkStates states;
    LinkCost *costs; /* [link] */
    Random random;
    Indices changed; /* the links whose metrics are not the present ones */

    Round round;
    double objective;
    Score score;   /* the best of the round, on the critical failures only */
    int64_t *best; /* [link] the metrics that gave it */
} Annealer;

/* By utilization, and where that ties, by cost. */
bool is_better(Score a, Score b);
/* It must stay where it is. Check the arena before use. */
void annealer_init(Annealer *annealer, const Scenario *scenario, const int64_t *present,
                   uint64_t max_changes, Arena *arena);
double intact_cost(const Annealer *annealer);
/* From the metrics that the states have. */
void begin_round(Annealer *annealer, Round round);
/* One that keeps to the limits, or else one of no links. It is mostly for a link that is drawn by
 * its weight. */
MetricMove propose_move(Annealer *annealer);
/* Returns whether the move is accepted. If not, it is taken back. */
bool try_move(Annealer *annealer, MetricMove move);

static inline const int64_t *current_metrics(const Annealer *annealer) {
    return annealer->states.of[0].metric;
}

#endif
