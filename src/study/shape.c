/* How many paths a plan uses, how long they are, and how full its links. */
#include "model/shortest.h"
#include "study/run.h"

#include <math.h>

#define COUNT_IN(arena, bins, index, traffic)               \
    do {                                                    \
        while ((bins).count <= (index) && !(arena)->failed) \
            PUSH(arena, bins, (Bin){0});                    \
        if ((bins).count > (index))                         \
            add_to(&(bins).at[index], traffic);             \
    } while (0)

static void add_to(Bin *bin, double rate) {
    bin->count++;
    bin->rate += rate;
}

static double mean_index(const Bin *bins, size_t count) {
    double sum = 0, total = 0;
    for (size_t i = 0; i < count; i++) {
        sum += (double)(i * bins[i].count);
        total += (double)bins[i].count;
    }
    return total > 0 ? sum / total : NAN;
}

static void count_demand(Shape *shape, Arena *arena, const Path *paths, size_t count,
                         double fewest_hops) {
    size_t active = 0;
    double rate = 0;
    for (const Path *path = paths; path < paths + count; path++) {
        const size_t extra = path->hops > fewest_hops ? path->hops - (size_t)fewest_hops : 0;
        if (path->rate > 0)
            COUNT_IN(arena, shape->extra_hops, extra, path->rate);
        else
            COUNT_IN(arena, shape->backup_extra_hops, extra, 0);
        active += path->rate > 0;
        rate += path->rate;
    }
    COUNT_IN(arena, shape->multiplicity, active, rate);
}

Status describe_shape(const Scenario *scenario, const Plan *plan, Shape *shape, Arena *arena,
                      Context *cx) {
    SCRATCH(scratch);
    Tree tree = tree_create(&scenario->network, &scratch);
    const double *length = unit_lengths(&scenario->network, &scratch);
    TRY(arena_check(&scratch, cx));
    *shape = (Shape){0};
    for (size_t first = 0, end; first < plan->paths.count; first = end) {
        end = paths_end(&plan->paths, first);
        const Demand *demand = demand_at(scenario, plan->paths.at[first].demand);
        if (tree.root != demand->from)
            tree_from(&tree, length, demand->from, NONE);
        count_demand(shape, arena, &plan->paths.at[first], end - first, tree.distance[demand->to]);
    }
    for (size_t e = 0; e < link_count(scenario); e++) {
        const double bin =
            floor((UTILIZATION_BINS - 1) * plan->flow[e] / link_at(scenario, e)->capacity);
        add_to(&shape->utilization[(size_t)fmin(bin, UTILIZATION_BINS - 1)], plan->flow[e]);
    }
    shape->mean_multiplicity = mean_index(shape->multiplicity.at, shape->multiplicity.count);
    shape->mean_extra_hops = mean_index(shape->extra_hops.at, shape->extra_hops.count);
    return arena_check(arena, cx);
}
