#include "input/scenario/advice.h"

#include "input/tables/numbers.h"
#include "model/methods.h"

#include <math.h>

void note_sizes_for_rates(const Config *config, Context *cx) {
    for (size_t i = 0; i < config->settings.count; i++) {
        const Setting *setting = &config->settings.at[i];
        if (setting->key->dimension == DIM_RATE && is_size(setting->value))
            note_size_as_rate(setting->key->name, setting->value, cx);
    }
}

static bool follows_metric(const Scenario *scenario, bool with_backups) {
    const RoutingSettings *routing = &scenario->settings.routing;
    if (wants_backups(scenario) || (routing->backup == SWITCH_AUTO && with_backups))
        return true;
    if (routing->method->metric == METRIC_RANKS_CANDIDATES)
        return routing->cost != COST_MM1 && scenario->candidates.count == 0;
    return routing->method->metric == METRIC_ROUTES;
}

void note_unused_metrics(const Scenario *scenario, const char *path, bool with_backups,
                         Context *cx) {
    const Metric metric = scenario->settings.routing.metric;
    if (metric == METRIC_GIVEN || !follows_metric(scenario, with_backups))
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

/* What the class lacks for the key to have an effect on it, or null. */
static const char *lacks(const Class *cls, bool has_tcp, const Key *key) {
    const DropperKind dropper = cls->service.dropper.kind;
    if (starts_with(key->name, "red_") && dropper != DROPPER_RED)
        return "dropper = red";
    if (starts_with(key->name, "codel_") && dropper != DROPPER_CODEL)
        return "dropper = codel";
    if (is_word_among(key->name, "cir cbs exceed") && cls->meter.kind == METER_NONE)
        return "a meter";
    if (is_word_among(key->name, "ebs") && cls->meter.kind != METER_SRTCM)
        return "meter = srtcm";
    if (is_word_among(key->name, "pir pbs") && cls->meter.kind != METER_TRTCM)
        return "meter = trtcm";
    if (is_word_among(key->name, "limit_burst") && !(cls->service.limit > 0))
        return "a limit";
    if (is_word_among(key->name,
                      "tcp connections flow_size initial_window min_rto fast_convergence") &&
        !has_tcp)
        return "arrivals = tcp";
    return is_word_among(key->name, "flow_size") && cls->source.tcp.connections
               ? "connections = none"
               : NULL;
}

void note_unused_services(const Config *config, const Scenario *scenario, Context *cx) {
    bool has_tcp[MAX_CLASSES] = {0};
    for (size_t d = 0; d < demand_count(scenario); d++)
        has_tcp[demand_at(scenario, d)->cls] |= is_tcp(scenario, d);
    for (size_t i = 0; i < config->settings.count; i++) {
        const Setting *setting = &config->settings.at[i];
        const char *lacking = NULL;
        bool used = false;
        for (size_t c = 0; c < class_count(scenario) && !used; c++) {
            const Class *cls = class_at(scenario, c);
            if (setting->cls == NONE || setting->cls == names_find(&config->classes, cls->name))
                used = !(lacking = lacks(cls, has_tcp[c], setting->key));
        }
        if (lacking)
            note(cx, "%s: %s is not used without %s", setting->place, setting->key->name, lacking);
    }
}
