#include "output/tables/results.h"

#include <math.h>

static void put_figures(Table *table, const Estimate *measured, Forecast forecast) {
    put_number(table, measured ? measured->delay : NAN);
    put_number(table, measured ? measured->delay_ci : NAN);
    for (DelayModel model = 0; model < MODEL_COUNT; model++)
        put_number(table, forecast.delay[model]);
    put_number(table, measured ? measured->loss : NAN);
    put_number(table, measured ? measured->loss_ci : NAN);
    put_number(table, forecast.loss);
}

/* `estimates` is null without a simulation. */
static void put_figures_and_counts(Table *table, const Estimate *estimates, size_t index,
                                   Forecast forecast) {
    put_figures(table, estimates ? &estimates[index] : NULL, forecast);
    put_number(table, estimates ? (double)estimates[index].delivered : NAN);
    put_number(table, estimates ? (double)estimates[index].dropped : NAN);
}

static void put_ends(Table *table, const Scenario *scenario, uint32_t from, uint32_t to) {
    put_name(table, node_name(&scenario->network, from));
    put_name(table, node_name(&scenario->network, to));
}

static void put_link(Table *table, const Scenario *scenario, size_t link) {
    put_count(table, link_number(&scenario->network, link));
    put_ends(table, scenario, link_at(scenario, link)->from, link_at(scenario, link)->to);
}

static void put_demand(Table *table, const Scenario *scenario, size_t index) {
    const Demand *demand = demand_at(scenario, index);
    put_name(table, class_at(scenario, demand->cls)->name);
    put_ends(table, scenario, demand->from, demand->to);
}

static void put_route(Table *table, const Scenario *scenario, const Path *path, Text *work) {
    text_clear(work);
    describe_path(work, &scenario->network, path);
    put_name(table, text_string(work));
    for (uint32_t h = 0; h < path->hops; h++)
        put_list_item(table, link_number(&scenario->network, path->links[h]), h == 0);
}

static void put_simulation(Table *table, const Outcome *outcome) {
    const Measurement *m = &outcome->measurement;
    const uint64_t counts[] = {m->generated,   m->delivered, m->dropped,      m->in_flight,
                               m->packet_hops, m->warm_up,   m->replications, m->batches};
    if (!outcome->simulated) {
        put_blanks(table, 2 + COUNT_OF(counts));
        return;
    }
    put_text(table, SIM_STATUS_NAMES[m->status]);
    put_text(table, m->reason);
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        put_count(table, counts[i]);
}

void put_summary(Table *table, const Outcome *outcome) {
    const Scenario *scenario = outcome->scenario;
    const Plan *plan = &outcome->plan;
    double refused = 0;
    for (size_t d = 0; d < demand_count(scenario); d++)
        refused += demand_at(scenario, d)->rate - plan->admitted[d];
    put_text(table, PLAN_STATUS_NAMES[plan->status]);
    put_text(table, PACKAGE_VERSION);
    put_count(table, scenario->settings.simulation.seed);
    put_count(table, scenario->network.nodes.count);
    put_count(table, link_count(scenario));
    put_count(table, pair_count(scenario));
    put_number(table, scenario->scale);
    put_number(table, plan->objective);
    put_number(table, plan->gap);
    put_count(table, plan->iterations);
    put_text(table, plan->local ? "local" : "");
    put_number(table, plan_max_utilization(plan, scenario));
    put_number(table, refused);
    put_number(table, outcome->shape.mean_multiplicity);
    put_number(table, outcome->shape.mean_extra_hops);
    for (DelayModel model = 0; model < MODEL_COUNT; model++)
        put_number(table, outcome->inversions[model]);
    put_number(table, outcome->inversions_sim);
    put_text(table, outcome->prediction.caveat);
    put_number(table, scenario_window(scenario));
    put_simulation(table, outcome);
    put_figures(table, outcome->simulated ? &outcome->measurement.overall : NULL,
                outcome->prediction.overall);
}

void put_class(Table *table, const Outcome *outcome, size_t cls) {
    const ClassMeasurement *m = outcome->simulated ? &outcome->measurement.classes[cls] : NULL;
    const Forecast *forecasts = outcome->prediction.classes;
    put_name(table, class_at(outcome->scenario, cls)->name);
    put_number(table, outcome->plan.class_rate[cls]);
    put_figures(table, m ? &m->estimate : NULL, forecasts[cls]);
    if (m) {
        const double measured[] = {m->p50, m->p95, m->p99, m->jitter, m->ratio, m->ratio_ci};
        for (size_t i = 0; i < COUNT_OF(measured); i++)
            put_number(table, measured[i]);
    } else {
        put_blanks(table, 6);
    }
    for (DelayModel model = 0; model < MODEL_COUNT; model++)
        put_number(table, predicted_ratio(&outcome->prediction, cls, model));
    put_number(table, class_at(outcome->scenario, cls)->ratio);
    put_number(table, m ? m->plain_delay : NAN);
}

static void summary_rows(Table *table, const Outcome *outcome) {
    table->keys = SCHEMAS[TABLE_SUMMARY].columns;
    put_summary(table, outcome);
    end_row(table);
}

static void class_rows(Table *table, const Outcome *outcome) {
    for (size_t c = 0; c < class_count(outcome->scenario); c++) {
        put_class(table, outcome, c);
        end_row(table);
    }
}

static void pair_rows(Table *table, const Outcome *outcome) {
    const Paths *paths = &outcome->plan.paths;
    for (size_t d = 0, first = 0; d < demand_count(outcome->scenario); d++) {
        const bool routed = first < paths->count && paths->at[first].demand == d;
        const size_t end = routed ? paths_end(paths, first) : first;
        put_demand(table, outcome->scenario, d);
        put_number(table, outcome->plan.admitted[d]);
        put_number(table, demand_at(outcome->scenario, d)->rate - outcome->plan.admitted[d]);
        put_figures_and_counts(table, outcome->measurement.pairs, d, outcome->prediction.pairs[d]);
        put_number(table, mean_travel_time(outcome, first, end));
        end_row(table);
        first = end;
    }
}

static void path_rows(Table *table, const Outcome *outcome) {
    const Scenario *scenario = outcome->scenario;
    Text work = {.arena = table->text.arena};
    for (size_t p = 0; p < outcome->plan.paths.count; p++) {
        const Path *path = &outcome->plan.paths.at[p];
        put_demand(table, scenario, path->demand);
        put_route(table, scenario, path, &work);
        put_text(table, path->role == ROLE_ACTIVE ? "active" : "backup");
        put_number(table, path->rate);
        put_number(table, path->rate / demand_at(scenario, path->demand)->rate);
        put_number(table, path_cost(scenario, outcome->costs, outcome->plan.flow,
                                    outcome->link_bits, path));
        put_number(table, path->multiplier);
        put_number(table, isnan(path->multiplier) ? NAN : demand_bound(scenario, path->demand));
        put_text(table, BOUND_VERDICT_NAMES[path_verdict(outcome, p)]);
        const bool followed = !demand_table(&outcome->plan, path->demand);
        put_figures_and_counts(table, followed ? outcome->measurement.paths : NULL, p,
                               path_forecast(scenario, &outcome->prediction, path));
        put_number(table, path_travel_time(outcome, path));
        end_row(table);
    }
}

static void link_rows(Table *table, const Outcome *outcome) {
    for (size_t e = 0; e < link_count(outcome->scenario); e++) {
        const Link *link = link_at(outcome->scenario, e);
        const LinkMeasurement m = outcome->simulated ? outcome->measurement.links[e]
                                                     : (LinkMeasurement){NAN, NAN, NAN, NAN, NAN};
        const WindowForecast window = outcome->prediction.windows[e];
        const double flow = outcome->plan.flow[e];
        const CostPoint cost = cost_at(&outcome->costs[e], flow);
        const double cost_sim =
            isnan(m.utilization)
                ? NAN
                : cost_at(&outcome->costs[e], m.utilization * link->capacity).value;
        const double cells[] = {
            link->capacity,   flow,          flow / link->capacity, m.utilization, cost.value,
            cost_sim,         cost.slope,    window.overload,       m.overload,    m.offered_mean,
            m.offered_stddev, window.stddev, m.offered_peak,        link->delay};
        put_link(table, outcome->scenario, e);
        for (size_t i = 0; i < COUNT_OF(cells); i++)
            put_number(table, cells[i]);
        put_text(table, link->discipline->descriptor.name);
        put_number(table, link_travel_time(outcome, e));
        end_row(table);
    }
}

static void queue_rows(Table *table, const Outcome *outcome) {
    const size_t classes = class_count(outcome->scenario);
    for (size_t q = 0; q < queue_count(outcome->scenario); q++) {
        put_link(table, outcome->scenario, q / classes);
        put_name(table, class_at(outcome->scenario, q % classes)->name);
        put_number(table, outcome->plan.class_flow[q]);
        put_number(table, outcome->plan.weight[q]);
        put_figures_and_counts(table, outcome->measurement.queues, q,
                               outcome->prediction.queues[q]);
        end_row(table);
    }
}

static void convergence_rows(Table *table, const Outcome *outcome) {
    for (size_t i = 0; i < outcome->plan.history.count; i++) {
        put_count(table, outcome->plan.history.at[i].iteration);
        put_number(table, outcome->plan.history.at[i].objective);
        put_number(table, outcome->plan.history.at[i].gap);
        end_row(table);
    }
}

static void bin_row(Table *table, const char *measure, double value, Bin bin) {
    put_text(table, measure);
    put_number(table, value);
    put_number(table, bin.count);
    put_number(table, bin.rate);
    end_row(table);
}

static void bin_rows(Table *table, const char *measure, const Bin *bins, size_t count,
                     double width) {
    for (size_t i = 0; i < count; i++)
        if (bins[i].count > 0)
            bin_row(table, measure, (double)i * width, bins[i]);
}

static void distribution_rows(Table *table, const Outcome *outcome) {
    const Shape *shape = &outcome->shape;
    bin_rows(table, "multiplicity", shape->multiplicity.at, shape->multiplicity.count, 1);
    for (size_t i = 0; i < shape->hop_by_hop.count; i++)
        bin_row(table, "multiplicity", shape->hop_by_hop.at[i].paths, shape->hop_by_hop.at[i].bin);
    bin_rows(table, "extra_hops", shape->extra_hops.at, shape->extra_hops.count, 1);
    bin_rows(table, "backup_extra_hops", shape->backup_extra_hops.at,
             shape->backup_extra_hops.count, 1);
    bin_rows(table, "utilization", shape->utilization, UTILIZATION_BINS,
             1.0 / (UTILIZATION_BINS - 1));
}

static void histogram_rows(Table *table, const Outcome *outcome) {
    const uint64_t base = outcome->measurement.histogram_base;
    for (size_t c = 0; c < class_count(outcome->scenario); c++) {
        const ClassMeasurement *m = &outcome->measurement.classes[c];
        uint64_t above = m->estimate.delivered;
        for (size_t bin = 0; bin < HISTOGRAM_BINS; bin++) {
            if (m->histogram.count[bin] == 0)
                continue;
            above -= m->histogram.count[bin];
            put_name(table, class_at(outcome->scenario, c)->name);
            put_number(table, bin ? histogram_edge(base, bin) : 0);
            put_number(table, bin + 1 < HISTOGRAM_BINS ? histogram_edge(base, bin + 1) : INFINITY);
            put_count(table, m->histogram.count[bin]);
            put_number(table, (double)above / (double)m->estimate.delivered);
            end_row(table);
        }
    }
}

static void packet_rows(Table *table, const Outcome *outcome) {
    for (size_t i = 0; i < outcome->measurement.trace.count; i++) {
        const HopRecord *hop = &outcome->measurement.trace.at[i];
        put_count(table, hop->packet);
        put_demand(table, outcome->scenario, outcome->plan.paths.at[hop->path].demand);
        put_count(table, link_number(&outcome->scenario->network, hop->link));
        put_number(table, hop->bits / 8);
        put_number(table, hop->arrival);
        put_number(table, hop->departure);
        end_row(table);
    }
}

static void fraction_rows(Table *table, const Outcome *outcome) {
    for (size_t i = 0; i < outcome->plan.fractions.count; i++) {
        const Fraction *fraction = &outcome->plan.fractions.at[i];
        put_name(table, node_name(&outcome->scenario->network, fraction->destination));
        put_link(table, outcome->scenario, fraction->link);
        put_number(table, fraction->fraction);
        end_row(table);
    }
}

static void multiplier_rows(Table *table, const Outcome *outcome) {
    Text work = {.arena = table->text.arena};
    for (size_t i = 0; i < outcome->plan.dual_steps.count; i++) {
        const DualStep *step = &outcome->plan.dual_steps.at[i];
        const Path *path = &outcome->plan.paths.at[step->path];
        put_count(table, step->iteration);
        put_name(
            table,
            class_at(outcome->scenario, demand_at(outcome->scenario, path->demand)->cls)->name);
        put_route(table, outcome->scenario, path, &work);
        put_number(table, step->rate);
        put_number(table, step->cost);
        put_number(table, step->multiplier);
        end_row(table);
    }
}

static void unprotected_rows(Table *table, const Outcome *outcome) {
    for (size_t i = 0; i < outcome->plan.unprotected.count; i++) {
        put_demand(table, outcome->scenario, outcome->plan.unprotected.at[i]);
        put_number(table, outcome->plan.admitted[outcome->plan.unprotected.at[i]]);
        end_row(table);
    }
}

static Status begin_table(Table *table, Folder *folder, TableId id, Arena *arena, Context *cx) {
    TRY(table_open(table, folder, SCHEMAS[id].file, arena, cx));
    if (id == TABLE_SUMMARY)
        text_add(&table->text, "key,value");
    else
        put_header(table, &SCHEMAS[id]);
    end_row(table);
    return OK;
}

Status write_results(Folder *folder, const Outcome *outcome, Context *cx) {
    const Plan *plan = &outcome->plan;
    const struct {
        void (*rows)(Table *, const Outcome *);
        TableId id;
        bool wanted;
    } tables[] = {{summary_rows, TABLE_SUMMARY, true},
                  {class_rows, TABLE_CLASSES, true},
                  {pair_rows, TABLE_PAIRS, true},
                  {path_rows, TABLE_PATHS, true},
                  {link_rows, TABLE_LINKS, true},
                  {queue_rows, TABLE_QUEUES, true},
                  {convergence_rows, TABLE_CONVERGENCE, true},
                  {distribution_rows, TABLE_DISTRIBUTIONS, true},
                  {histogram_rows, TABLE_HISTOGRAM, outcome->simulated},
                  {packet_rows, TABLE_PACKETS, outcome->measurement.trace.count > 0},
                  {fraction_rows, TABLE_FRACTIONS, plan->fractions.count > 0},
                  {multiplier_rows, TABLE_MULTIPLIERS, plan->dual_steps.count > 0},
                  {unprotected_rows, TABLE_UNPROTECTED, plan->has_backups}};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        if (!tables[i].wanted)
            continue;
        progress(cx, "writing tables", (double)i / (double)SCHEMA_COUNT);
        SCRATCH(scratch);
        Table table;
        TRY(begin_table(&table, folder, tables[i].id, &scratch, cx));
        tables[i].rows(&table, outcome);
        TRY(table_close(&table, folder, SCHEMAS[tables[i].id].file, cx));
    }
    return OK;
}

static void put_recovery(Table *table, const Recovery *recovery) {
    const double cells[] = {recovery->cut_off,
                            recovery->utilization,
                            recovery->forecast.delay[MODEL_MM1],
                            recovery->forecast.delay[MODEL_BEST],
                            recovery->measured.delay,
                            recovery->measured.delay_ci,
                            recovery->measured.loss};
    put_text(table, recovery->feasible ? "feasible" : "overloaded");
    for (size_t i = 0; i < COUNT_OF(cells); i++)
        put_number(table, cells[i]);
}

Status write_failures(Folder *folder, const Outcome *intact, const Failures *failures,
                      Context *cx) {
    SCRATCH(scratch);
    Table table;
    const Network *network = &intact->scenario->network;
    TRY(begin_table(&table, folder, TABLE_FAILURES, &scratch, cx));
    for (const Failure *failure = failures->at; failure < failures->at + failures->count;
         failure++) {
        put_link(&table, intact->scenario, failure->link);
        put_number(&table,
                   failure->reverse == NONE ? NAN : (double)link_number(network, failure->reverse));
        put_count(&table, failure->paths_hit);
        put_number(&table, failure->rate_hit);
        put_recovery(&table, &failure->backup);
        put_recovery(&table, &failure->reoptimized);
        for (size_t i = 0; i < failure->down.count; i++)
            put_list_item(&table, link_number(network, failure->down.at[i]), i == 0);
        end_row(&table);
    }
    return table_close(&table, folder, SCHEMAS[TABLE_FAILURES].file, cx);
}

double results_size(const Scenario *scenario) {
    return 1e5 + 250.0 * (double)(demand_count(scenario) + queue_count(scenario)) +
           60.0 * (double)scenario->settings.simulation.trace;
}
