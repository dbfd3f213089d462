#include "sim/stats/tallies.h"

#include "base/compiler.h"

#include <math.h>

Status experiment_init(Experiment *experiment, Arena *arena, const Scenario *scenario,
                       const Plan *plan, Context *cx) {
    double *typical = NEW(arena, double, class_count(scenario)), quickest = INFINITY;
    *experiment =
        (Experiment){scenario, plan, .typical_delay = typical, .window = scenario_window(scenario)};
    TRY(plan_propagation(scenario, plan, &experiment->propagation, arena, cx));
    for (const Path *path = plan->paths.at; path < plan->paths.at + plan->paths.count; path++) {
        const uint32_t cls = demand_at(scenario, path->demand)->cls;
        const double bits = mean_bits(&class_at(scenario, cls)->source);
        const double share = path->rate > 0 ? path->rate / plan->class_rate[cls] : 0;
        for (uint32_t h = 0; h < path->hops; h++) {
            const Link *link = link_at(scenario, path->links[h]);
            typical[cls] += share * (link->delay + bits / link->capacity);
        }
    }
    for (size_t c = 0; c < class_count(scenario); c++)
        if (typical[c] > 0)
            quickest = min(quickest, typical[c]);
    experiment->histogram_base = histogram_base(quickest);
    return OK;
}

Tallies tallies_create(const Experiment *experiment, Arena *arena) {
    const Scenario *scenario = experiment->scenario;
    return (Tallies){.experiment = experiment,
                     .paths = NEW(arena, Tally, experiment->plan->paths.count),
                     .queues = NEW(arena, Tally, queue_count(scenario)),
                     .histograms = NEW(arena, Histogram, class_count(scenario)),
                     .squares = NEW(arena, double, class_count(scenario)),
                     .links = NEW(arena, LinkTally, link_count(scenario))};
}

void count_deliveries(const Tallies *tallies, const PacketInFlight *delivered, size_t count) {
    const double *typical = tallies->experiment->typical_delay;
    const uint64_t base = tallies->experiment->histogram_base;
    /* Prefetched in a loop of their own, the counters that are out of the cache arrive together. */
    for (size_t i = 0; i < count; i++) {
        const Packet *packet = &delivered[i].packet;
        __builtin_prefetch(&tallies->paths[packet->route.path], 1);
        __builtin_prefetch(
            &tallies->histograms[packet->route.cls].count[histogram_bin(base, packet->age)], 1);
    }
    for (size_t i = 0; i < count; i++) {
        const Packet *packet = &delivered[i].packet;
        const size_t cls = packet->route.cls;
        const double age = packet->age, excess = age - typical[cls];
        Tally *tally = &tallies->paths[packet->route.path];
        tally->count++;
        tally->delay += age;
        tallies->squares[cls] += excess * excess;
        tallies->histograms[cls].count[histogram_bin(base, age)]++;
    }
}

void count_windows(WindowSums *sums, double load, double count) {
    sums->count += count;
    sums->sum += load;
    sums->sum_squares += load * load;
    sums->peak = max(sums->peak, load);
    sums->overloads += load > 1 + 1e-9; /* exactly full is not overloaded, whatever the rounding */
}

void tallies_end_warm_up(Tallies *tallies) {
    const Scenario *scenario = tallies->experiment->scenario;
    memset(tallies->histograms, 0, class_count(scenario) * sizeof(Histogram));
    memset(tallies->squares, 0, class_count(scenario) * sizeof(double));
    memset(tallies->links, 0, link_count(scenario) * sizeof(LinkTally));
    tallies->seconds = 0;
}
