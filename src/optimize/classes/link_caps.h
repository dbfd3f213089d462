/* routing.max_utilization in a search over class routes: an augmented Lagrangian term per link, in
 * the units of the goal. */
#ifndef WEIR_OPTIMIZE_CLASSES_LINK_CAPS_H
#define WEIR_OPTIMIZE_CLASSES_LINK_CAPS_H

#include "optimize/solver/cost.h"
#include "optimize/solver/routing.h"

#define LARGE_RESIDUAL 1e-4 /* see link_caps_update_multipliers */

typedef struct {
    double growth; /* of a link's penalty weight since the last restart */
    double residual,
        earlier_residual; /* the largest since the last check, and in the period before */
} PenaltyState;

typedef struct {
    FlowCap *at; /* [link]; null if there is no cap */
    double cap;
    bool frozen;           /* the multipliers are not updated */
    PenaltyState *penalty; /* [link] */
    uint64_t updates;
} LinkCaps;

/* Does nothing without routing.max_utilization. The routing must meet the cap, and `objective` is
 * the goal's value there. */
Status link_caps_init(LinkCaps *caps, Routing *routing, double objective, Context *cx);
/* The terms' change, and their first two derivatives at the start, as `flow` goes `step` along the
 * moves. */
CostPoint link_caps_along(const LinkCaps *caps, const double *flow, const Move *moves, size_t count,
                          double step);
/* The relative error in the conditions for an optimum: the larger of the worst excess over a cap,
 * and the gap of `pricing` with what multipliers on slack links add to it. */
double link_caps_gap(const LinkCaps *caps, const Routing *routing, Pricing pricing);
/* Returns the residual: the largest move of a multiplier, over its penalty weight and its cap. */
double link_caps_update_multipliers(LinkCaps *caps, const Routing *routing, double gap);
/* Goes back to these multipliers, [link], and to the first penalty weights. */
void link_caps_restart(LinkCaps *caps, const double *multiplier, size_t links);

#endif
