#include "input/scenario/advice.h"

#include "input/tables/numbers.h"

#include <math.h>

void note_sizes_for_rates(const Config *config, Context *cx) {
    for (size_t i = 0; i < config->settings.count; i++) {
        const Setting *setting = &config->settings.at[i];
        if (setting->key->dimension == DIM_RATE && is_size(setting->value))
            note_size_as_rate(setting->key->name, setting->value, cx);
    }
}

void note_unused_metrics(const Situation *situation, const char *path, Context *cx) {
    const Scenario *scenario = situation->scenario;
    const Metric metric = scenario->settings.routing.metric;
    if (metric == METRIC_GIVEN || !routes_by_metric(situation))
        return;
    size_t given = 0;
    bool like_hops = metric == METRIC_HOPS;
    for (size_t e = 0; e < link_count(scenario); e++) {
        given += !isnan(link_at(scenario, e)->metric);
        like_hops &= link_at(scenario, e)->metric == link_at(scenario, 0)->metric;
    }
    if (given && !like_hops)
        note(cx,
             "%s: the metrics of %zu link%s are not used, as routing.metric is '%s'; set it to "
             "'given' to route by them",
             path, given, plural(given),
             find_key(scenario_keys(), "routing.metric")->choices[metric]);
}
