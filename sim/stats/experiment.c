#include "sim/stats/experiment.h"

#include "base/compiler.h"
#include "sim/stats/route_delays.h"

#include <math.h>

static const double PERCENTILES[MAX_ORIGINS - 1] = {0.5, 0.95, 0.99};
/* No tail is recorded until quantiles_init gives it a series of its own. */
static const TailSeries UNRECORDED = {.threshold = INFINITY};

/* Returns the least of the classes' mean transmission times. */
static double find_typical_delays(const Experiment *experiment) {
    const Scenario *scenario = experiment->scenario;
    const Plan *plan = experiment->plan;
    double *typical = experiment->typical_delay, quickest = INFINITY;
    for (const Path *path = plan->paths.at; path < plan->paths.at + plan->paths.count; path++) {
        const uint32_t cls = demand_at(scenario, path->demand)->cls;
        const double bits = demand_bits(scenario, path->demand);
        for (uint32_t h = 0; h < path->hops && path->rate > 0; h++)
            typical[cls] += path->rate / plan->class_rate[cls] * bits /
                            link_at(scenario, path->links[h])->capacity;
    }
    for (size_t c = 0; c < class_count(scenario); c++) {
        quickest = typical[c] > 0 ? min(quickest, typical[c]) : quickest;
        typical[c] += experiment->propagation.classes[c];
    }
    return isfinite(quickest) ? quickest : 1;
}

/* Whether a route, with this share of the packets on shorter ones, is where the quantile of
 * propagation lies. The quantile of delay is then no less, and exceeds it only by queueing. */
static bool holds_quantile(double shorter, double share, double probability) {
    return shorter < probability - 1e-12 && shorter + share >= probability - 1e-12;
}

static void add_to_series(const Experiment *experiment, size_t series, double *shorter,
                          double share, double propagation) {
    if (experiment->tail_origins) {
        double *origins = experiment->tail_origins[series];
        if (shorter[series] == 0)
            origins[0] = propagation;
        if (holds_quantile(shorter[series], share,
                           series_probability(experiment->scenario, series)))
            origins[1] = propagation;
    }
    shorter[series] += share;
}

static void add_to_scale(Scale *scale, double shorter, double share, double propagation) {
    if (shorter == 0)
        scale->origin[0] = propagation;
    for (size_t k = 0; k < COUNT_OF(PERCENTILES); k++)
        if (holds_quantile(shorter, share, PERCENTILES[k]))
            scale_add_origin(scale, propagation);
}

/* Goes through the routes from the shortest to the longest. */
static Status place_origins(const Experiment *experiment, Context *cx) {
    const Scenario *scenario = experiment->scenario;
    const Plan *plan = experiment->plan;
    SCRATCH(scratch);
    double *shorter = NEW(&scratch, double, series_count(scenario));
    double packets[MAX_CLASSES] = {0}; /* per second */
    for (size_t d = 0; d < demand_count(scenario); d++)
        packets[demand_at(scenario, d)->cls] += plan->admitted[d] / demand_bits(scenario, d);
    RouteDelays routes;
    TRY(list_route_delays(scenario, plan, &experiment->propagation, &routes, &scratch, cx));
    for (const RouteDelay *route = routes.at; route < routes.at + routes.count; route++) {
        const uint32_t cls = demand_at(scenario, route->demand)->cls;
        const size_t of_class = demand_count(scenario) + cls;
        const double propagation = route->propagation,
                     share = route->rate / demand_bits(scenario, route->demand) / packets[cls];
        const double share_of_pair = route->rate / plan->admitted[route->demand];
        add_to_scale(&experiment->delay_scales[cls], shorter[of_class], share, propagation);
        if (experiment->pair_scales)
            add_to_scale(&experiment->pair_scales[route->demand], shorter[route->demand],
                         share_of_pair, propagation);
        add_to_series(experiment, of_class, shorter, share, propagation);
        add_to_series(experiment, route->demand, shorter, share_of_pair, propagation);
    }
    return OK;
}

Status experiment_init(Experiment *experiment, Arena *arena, const Scenario *scenario,
                       const Plan *plan, bool counts_flows, ObjectiveScope scope, Context *cx) {
    const size_t classes = class_count(scenario);
    *experiment = (Experiment){scenario,
                               plan,
                               scenario->settings.delay.measure,
                               .paths = NEW(arena, PathTiming, plan->paths.count),
                               .class_tails = NEW(arena, const TailSeries *, classes),
                               .typical_delay = NEW(arena, double, classes),
                               .delay_scales = NEW(arena, Scale, classes),
                               .window = scenario_window(scenario),
                               .as_planned = !has_timeline(scenario) &&
                                             scenario->settings.routing.split != SPLIT_FLOW &&
                                             !has_tcp_traffic(scenario),
                               .counts_flows = counts_flows,
                               .intervals = interval_count(scenario),
                               .interval = scenario_interval(scenario)};
    if (scope == SCOPE_PAIR)
        experiment->pair_scales = NEW(arena, Scale, demand_count(scenario));
    TRY(arena_check(arena, cx));
    TRY(plan_propagation(scenario, plan, &experiment->propagation, arena, cx));
    const bool propagates = experiment->propagation.classes[classes] > 0;
    experiment->queueing_measure = experiment->measure == MEASURE_WAIT ? MEASURE_WAIT
                                   : propagates                        ? MEASURE_SOJOURN
                                                                       : MEASURE_TOTAL;
    experiment->queueing_scale = scale_create(find_typical_delays(experiment), 0);
    for (size_t c = 0; c < classes; c++)
        experiment->delay_scales[c] = experiment->queueing_scale;
    for (size_t d = 0; experiment->pair_scales && d < demand_count(scenario); d++)
        experiment->pair_scales[d] = experiment->queueing_scale;
    for (size_t p = 0; p < plan->paths.count; p++)
        experiment->paths[p] = (PathTiming){experiment->propagation.least[p], &UNRECORDED};
    for (size_t c = 0; c < classes; c++)
        experiment->class_tails[c] = &UNRECORDED;
    if (propagates && experiment->measure == MEASURE_TOTAL)
        experiment->tail_origins =
            arena_array(arena, series_count(scenario), sizeof *experiment->tail_origins);
    TRY(arena_check(arena, cx));
    return propagates ? place_origins(experiment, cx) : OK;
}
