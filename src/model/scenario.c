#include "model/scenario.h"

#include <math.h>
#include <string.h>

void count_pair(PairCounter *counter, const Demand *demand) {
    const Demand *last = counter->last;
    counter->pairs += !last || last->from != demand->from || last->to != demand->to;
    counter->last = demand;
}

size_t pair_count(const Scenario *scenario) {
    PairCounter counter = {0};
    for (size_t d = 0; d < demand_count(scenario); d++)
        count_pair(&counter, demand_at(scenario, d));
    return counter.pairs;
}

size_t paths_end(const Paths *paths, size_t first) {
    size_t end = first;
    while (end < paths->count && paths->at[end].demand == paths->at[first].demand)
        end++;
    return end;
}

void describe_path(Text *text, const Network *network, const Path *path) {
    for (uint32_t h = 0; h <= path->hops; h++) {
        const char *name = node_name(network, h ? network->links.at[path->links[h - 1]].to
                                                : network->links.at[path->links[0]].from);
        text_bytes(text, ">", h > 0);
        text_bytes(text, name, strlen(name));
    }
}

void scenario_rescale(Scenario *scenario, double factor) {
    for (size_t d = 0; d < demand_count(scenario); d++)
        scenario->traffic.demands.at[d].rate *= factor;
    for (size_t p = 0; p < scenario->candidates.count; p++)
        scenario->candidates.at[p].rate *= factor;
    scenario->scale *= factor;
}

double demand_bound(const Scenario *scenario, size_t demand) {
    const Demand *at = demand_at(scenario, demand);
    if (!isnan(at->bound))
        return at->bound;
    const double of_class = class_at(scenario, at->cls)->bound;
    return isnan(of_class) ? scenario->settings.routing.bound : of_class;
}

double scenario_window(const Scenario *scenario) {
    if (!isnan(scenario->settings.simulation.window))
        return scenario->settings.simulation.window;
    double capacity = 0;
    for (size_t e = 0; e < link_count(scenario); e++)
        capacity += link_at(scenario, e)->capacity;
    return 100 * traffic_mean_bits(&scenario->traffic) * (double)link_count(scenario) / capacity;
}

double scenario_quantum(const Scenario *scenario) {
    const double quantum = scenario->settings.scheduler.quantum;
    return isnan(quantum) ? traffic_mean_bits(&scenario->traffic) : quantum;
}

bool has_poisson_traffic(const Scenario *scenario) {
    for (size_t c = 0; c < class_count(scenario); c++)
        if (!class_at(scenario, c)->source.arrivals->poisson)
            return false;
    return true;
}

bool shares_buffer(const Scenario *scenario, const Link *link) {
    return scenario->settings.scheduler.shared || link->discipline->sharing == SHARING_FIFO;
}

void scenario_free(Scenario *scenario) {
    arena_free(&scenario->arena);
}
