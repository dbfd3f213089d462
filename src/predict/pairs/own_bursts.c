#include "predict/pairs/own_bursts.h"

#include "base/compiler.h"
#include "predict/traffic/bursts.h"

#include <math.h>

#define MAX_SHORTENING 0.6 /* of a queue's mean wait */

static double excess_bits(const Scenario *scenario, const Plan *plan, const Path *path,
                          double time_scale) {
    return path->rate / plan->admitted[path->demand] * demand_bits(scenario, path->demand) *
           demand_dispersion(scenario, plan, path->demand, time_scale) / 2;
}

/* The listed paths of a demand that is forwarded hop by hop are not its packets' routes. */
static bool has_own_route(const Plan *plan, const Path *path) {
    return path->rate > 0 && !demand_table(plan, path->demand);
}

static size_t queue_at(const Scenario *scenario, const Path *path, uint32_t hop) {
    return path->links[hop] * class_count(scenario) + demand_at(scenario, path->demand)->cls;
}

Status find_own_bursts(const Scenario *scenario, const Plan *plan, const QueueResult *results,
                       const OwnBursts **bursts, Arena *arena, Context *cx) {
    *bursts = NULL;
    if (has_poisson_traffic(scenario))
        return OK;
    QueueExcess *queues = NEW(arena, QueueExcess, queue_count(scenario));
    const OwnBursts found = {plan, queues};
    *bursts = COPY(arena, &found, 1);
    TRY(arena_check(arena, cx));
    for (const Path *path = plan->paths.at; path < plan->paths.at + plan->paths.count; path++) {
        for (uint32_t h = 0; h < path->hops && has_own_route(plan, path); h++) {
            const size_t q = queue_at(scenario, path, h);
            const double packets = path->rate / demand_bits(scenario, path->demand),
                         excess = excess_bits(scenario, plan, path, results[q].time_scale);
            queues[q].lowest = queues[q].packets > 0 ? min(queues[q].lowest, excess) : excess;
            queues[q].packets += packets;
            queues[q].mean += packets / queues[q].packets * (excess - queues[q].mean);
        }
    }
    for (size_t q = 0; q < queue_count(scenario); q++) {
        const double slope = results[q].sensitivity /
                             link_at(scenario, q / class_count(scenario))->capacity,
                     fall = queues[q].mean - queues[q].lowest;
        queues[q].time_scale = results[q].time_scale;
        queues[q].slope = fall > 0 && isfinite(results[q].wait)
                              ? min(slope, MAX_SHORTENING * results[q].wait / fall)
                              : 0;
    }
    return OK;
}

double own_burst_wait(const OwnBursts *bursts, const Scenario *scenario, const Path *path) {
    double extra = 0;
    for (uint32_t h = 0; bursts && h < path->hops && has_own_route(bursts->plan, path); h++) {
        const QueueExcess *queue = &bursts->queues[queue_at(scenario, path, h)];
        if (queue->slope > 0)
            extra += queue->slope *
                     (excess_bits(scenario, bursts->plan, path, queue->time_scale) - queue->mean);
    }
    return extra;
}
