#include "model/propagation.h"

Status plan_propagation(const Scenario *scenario, const Plan *plan, Propagation *propagation,
                        Arena *arena, Context *cx) {
    const size_t classes = class_count(scenario);
    *propagation =
        (Propagation){NEW(arena, double, plan->paths.count),
                      NEW(arena, double, demand_count(scenario)), NEW(arena, double, classes + 1)};
    TRY(arena_check(arena, cx));
    double packets[MAX_CLASSES + 1] = {0};
    for (size_t p = 0; p < plan->paths.count; p++) {
        const Path *path = &plan->paths.at[p];
        for (uint32_t h = 0; h < path->hops; h++)
            propagation->paths[p] += link_at(scenario, path->links[h])->delay;
        if (!(path->rate > 0))
            continue;
        const uint32_t cls = demand_at(scenario, path->demand)->cls;
        const double rate = path->rate / mean_bits(&class_at(scenario, cls)->source);
        propagation->pairs[path->demand] +=
            path->rate / plan->admitted[path->demand] * propagation->paths[p];
        propagation->classes[cls] += rate * propagation->paths[p];
        propagation->classes[classes] += rate * propagation->paths[p];
        packets[cls] += rate;
        packets[classes] += rate;
    }
    for (size_t c = 0; c <= classes; c++)
        propagation->classes[c] = packets[c] > 0 ? propagation->classes[c] / packets[c] : 0;
    return OK;
}
