#include "sim/stats/clumps.h"

#include "base/compiler.h"
#include "model/surges.h"

#define LONG_RUN 1e6 /* packets of one source, over which its dispersion has all but settled */

/* The index of dispersion is the size of the clump in which a packet finds itself, on average. */
static double source_clump(const SourceLaw *law, double gap) {
    if (law->arrivals->poisson || endless_count(law) > 0)
        return 1;
    if (law->arrivals->closed_loop)
        return law->tcp.sizes->mean_square / law->tcp.sizes->mean / mean_bits(law);
    return 1 + law->arrivals->excess_dispersion(law, gap, LONG_RUN * gap);
}

static double demand_clump(const Scenario *scenario, const Plan *plan, size_t demand) {
    double clump = 0;
    for (uint32_t i = 0; i < component_count(scenario, demand) && plan->admitted[demand] > 0; i++) {
        const Component own = component_at(scenario, demand, i);
        clump += own.share *
                 source_clump(own.law, source_gap(scenario, demand, own, plan->admitted[demand]));
    }
    return max(clump, 1);
}

static bool has_clumps(const Scenario *scenario, const Plan *plan) {
    for (size_t d = 0; d < demand_count(scenario); d++)
        if (demand_clump(scenario, plan, d) > 1)
            return true;
    return false;
}

/* Raises each clump to its traffic's share of the mean clump on a link that it crosses. */
static void share_links(const Scenario *scenario, const Plan *plan, const double *on_link,
                        const Clumps *clumps) {
    const size_t classes = class_count(scenario);
    for (const Path *path = plan->paths.at; path < plan->paths.at + plan->paths.count; path++)
        for (uint32_t h = 0; h < path->hops && path->rate > 0; h++)
            clumps->pairs[path->demand] =
                max(clumps->pairs[path->demand],
                    on_link[path->links[h]] * path->rate / plan->flow[path->links[h]]);
    for (size_t q = 0; q < queue_count(scenario); q++) {
        const double share =
            plan->class_flow[q] > 0 ? plan->class_flow[q] / plan->flow[q / classes] : 0;
        clumps->queues[q] = max(max(clumps->queues[q], on_link[q / classes] * share), 1);
        clumps->classes[q % classes] = max(clumps->classes[q % classes], clumps->queues[q]);
        clumps->classes[classes] = max(clumps->classes[classes], clumps->queues[q]);
    }
}

Status plan_clumps(const Scenario *scenario, const Plan *plan, const Alignments *aligned,
                   Clumps *clumps, Arena *arena, Context *cx) {
    *clumps = (Clumps){.least_burst = 1 / (1 - min(plan_max_utilization(plan, scenario), 0.99))};
    SCRATCH(scratch);
    Surges surges;
    TRY(find_surges(scenario, plan, &surges, &scratch, cx));
    if (!aligned->pairs && !surges.links && !has_clumps(scenario, plan))
        return OK;
    double *on_link = NEW(&scratch, double, link_count(scenario));
    *clumps = (Clumps){NEW(arena, double, demand_count(scenario)),
                       NEW(arena, double, queue_count(scenario)),
                       NEW(arena, double, class_count(scenario) + 1), clumps->least_burst};
    TRY(arena_check(&scratch, cx));
    TRY(arena_check(arena, cx));
    for (size_t d = 0; d < demand_count(scenario); d++)
        clumps->pairs[d] = max(demand_clump(scenario, plan, d), clump_at(aligned->pairs, d));
    for (const Path *path = plan->paths.at; path < plan->paths.at + plan->paths.count; path++) {
        const double weighted = path->rate * clumps->pairs[path->demand];
        for (uint32_t h = 0; h < path->hops && path->rate > 0; h++) {
            const size_t e = path->links[h],
                         q = e * class_count(scenario) + demand_at(scenario, path->demand)->cls;
            on_link[e] += weighted / plan->flow[e];
            clumps->queues[q] += weighted / plan->class_flow[q];
        }
    }
    for (size_t e = 0; surges.links && e < link_count(scenario); e++)
        on_link[e] = max(on_link[e], surges.links[e].held_up);
    for (size_t q = 0; aligned->queues && q < queue_count(scenario); q++)
        clumps->queues[q] = max(clumps->queues[q], aligned->queues[q]);
    share_links(scenario, plan, on_link, clumps);
    return OK;
}
