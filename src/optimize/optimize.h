/* From a scenario to a plan, by the methods it names, without simulating. */
#ifndef WEIR_OPTIMIZE_OPTIMIZE_H
#define WEIR_OPTIMIZE_OPTIMIZE_H

#include "model/plan.h"

typedef struct {
    const char *summary; /* one line, for help */
    bool sets_weights;   /* weights.method does not apply */
} MethodInfo;

MethodInfo routing_method_info(RoutingMethod method);

/* Routing, then weights. Methods that need measurements get their starting plan here, and
 * study/planning.c does the rest. Free the plan even after a failure. */
Status optimize(const Scenario *scenario, Plan *plan, Context *cx);
/* What follows routing: back-ups, weights.method and the objective. */
Status complete_plan(const Scenario *scenario, Plan *plan, Context *cx);

#endif
