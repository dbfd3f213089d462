#include "study/held.h"

#include "model/metric.h"
#include "model/shortest.h"
#include "optimize/optimize.h"
#include "optimize/rebalance.h"

#include <math.h>

static Status carry_over_paths(const Scenario *scenario, const Plan *held, Plan *plan,
                               Context *cx) {
    const Scenario *other = scenario->planned_for;
    SCRATCH(scratch);
    Tree tree = tree_create(&scenario->network, &scratch);
    double *length;
    TRY(plan_metric_lengths(scenario, held, &length, &scratch, cx));
    TRY(arena_check(&scratch, cx));
    PairCounter unknown = {0};
    for (uint32_t d = 0, p = 0; d < demand_count(scenario); d++) {
        const Demand *demand = demand_at(scenario, d);
        const uint32_t known = traffic_find(&other->traffic, demand->from, demand->to, demand->cls);
        const size_t before = plan->paths.count;
        for (; known != NONE && p < held->paths.count && held->paths.at[p].demand <= known; p++) {
            const Path *path = &held->paths.at[p];
            if (path->demand == known && path->rate > 0)
                plan_add_path(plan, (Path){path->links, path->hops, d,
                                           demand->rate * (path->rate / held->admitted[known]), NAN,
                                           ROLE_ACTIVE});
        }
        if (plan->paths.count > before)
            continue;
        if (tree.root != demand->from)
            tree_from(&tree, length, demand->from, NONE);
        const uint32_t hops = tree_path(&tree, demand->to);
        plan_add_path(plan, (Path){tree.path, hops, d, demand->rate, NAN, ROLE_ACTIVE});
        count_pair(&unknown, demand);
    }
    if (unknown.pairs)
        note(cx, "%zu demand%s not in traffic.planned_for, and so on a shortest path",
             unknown.pairs, unknown.pairs == 1 ? " is" : "s are");
    return plan_sum_flows(plan, scenario, cx);
}

static Status split_again(const Scenario *scenario, Plan *plan, Context *cx) {
    SCRATCH(scratch);
    Scenario confined = *scenario;
    confined.candidates = (Paths){COPY(&scratch, plan->paths.at, plan->paths.count),
                                  plan->paths.count, plan->paths.count};
    TRY(arena_check(&scratch, cx));
    return rebalance_traffic(&confined, &confined.candidates, plan, cx);
}

Status hold_plan(const Scenario *scenario, const Plan *held, Plan *plan, Context *cx) {
    TRY(carry_over_paths(scenario, held, plan, cx));
    if (scenario->settings.routing.hold == HOLD_PATHS)
        TRY(split_again(scenario, plan, cx));
    memcpy(plan->weight, held->weight, queue_count(scenario) * sizeof *plan->weight);
    if (held->igp.metric)
        plan->igp = (MetricPlan){COPY(&plan->arena, held->igp.metric, link_count(scenario)), NAN,
                                 NAN, held->igp.changed};
    TRY(arena_check(&plan->arena, cx));
    return complete_held_plan(scenario, plan, cx);
}
