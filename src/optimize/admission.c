#include "optimize/admission.h"

#include "base/compiler.h"
#include "optimize/methods/methods.h"

void note_refusals(const Scenario *scenario, const Plan *plan, Context *cx) {
    double most = 0;
    for (size_t d = 0; d < demand_count(scenario); d++)
        most = max(most, 1 - plan->admitted[d] / demand_at(scenario, d)->rate);
    if (most > 1e-9)
        note(cx, "admission control refuses up to %.4g%% of a demand; see 'refused' in pairs.csv",
             100 * most);
}

typedef struct {
    const Scenario *scenario;
    Plan *plan;
    double *lacking; /* [demand] bit/s that it may yet get; 0 once one of its links is full */
    double *room;    /* [link] bit/s */
    double *asked;   /* [link] bit/s of what is lacking */
} Filling;

/* Adds each demand's rate, [demand], to the links of its splits. */
static void add_to_links(const Filling *filling, const double *rates, double factor,
                         double *links) {
    const Paths *paths = &filling->plan->paths;
    for (const Path *path = paths->at; path < paths->at + paths->count; path++)
        for (uint32_t h = 0; h < path->hops; h++)
            links[path->links[h]] += factor * rates[path->demand] * path->rate /
                                     demand_at(filling->scenario, path->demand)->rate;
}

/* Admits more until the next link is full. Returns whether any demand may yet get more. */
static bool fill_next_link(const Filling *filling) {
    const Scenario *scenario = filling->scenario;
    const Paths *paths = &filling->plan->paths;
    memset(filling->asked, 0, link_count(scenario) * sizeof *filling->asked);
    add_to_links(filling, filling->lacking, 1, filling->asked);
    double share = 1;
    for (size_t e = 0; e < link_count(scenario); e++)
        if (filling->asked[e] > 0)
            share = min(share, max(filling->room[e], 0) / filling->asked[e]);
    for (size_t d = 0; d < demand_count(scenario); d++) {
        filling->plan->admitted[d] += share * filling->lacking[d];
        filling->lacking[d] *= 1 - share;
    }
    for (size_t e = 0; e < link_count(scenario); e++)
        filling->room[e] -= share * filling->asked[e];
    for (const Path *path = paths->at; path < paths->at + paths->count; path++)
        for (uint32_t h = 0; h < path->hops && path->rate > 0; h++)
            if (filling->room[path->links[h]] < 1e-12 * link_at(scenario, path->links[h])->capacity)
                filling->lacking[path->demand] = 0;
    return share < 1;
}

Status admit_on_splits(const Scenario *scenario, const double *reserved, Plan *plan, Context *cx) {
    if (plan_max_utilization(plan, scenario) <= lp_cap(scenario) * (1 + 1e-9))
        return OK;
    SCRATCH(scratch);
    const Filling filling = {scenario, plan, NEW(&scratch, double, demand_count(scenario)),
                             NEW(&scratch, double, link_count(scenario)),
                             NEW(&scratch, double, link_count(scenario))};
    TRY(arena_check(&scratch, cx));
    for (size_t d = 0; d < demand_count(scenario); d++) {
        plan->admitted[d] = reserved ? reserved[d] : 0;
        filling.lacking[d] = demand_at(scenario, d)->rate - plan->admitted[d];
    }
    for (size_t e = 0; e < link_count(scenario); e++)
        filling.room[e] = lp_cap(scenario) * link_at(scenario, e)->capacity;
    add_to_links(&filling, plan->admitted, -1, filling.room);
    while (fill_next_link(&filling))
        continue;
    for (Path *path = plan->paths.at; path < plan->paths.at + plan->paths.count; path++)
        path->rate *= plan->admitted[path->demand] / demand_at(scenario, path->demand)->rate;
    return plan_sum_flows(plan, scenario, cx);
}
