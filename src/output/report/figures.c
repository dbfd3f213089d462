/* The plots of a run, a plan and a failure study. */
#include "base/units.h"
#include "output/report/chart.h"

#include <math.h>

enum { MAX_SCATTERED = 1500, MAX_CURVE_POINTS = 400, MIN_SAMPLE = 100 };

static const size_t MODEL_COLOURS[MODEL_COUNT] = {
    [MODEL_MM1] = 4, [MODEL_PARTITIONED] = 2, [MODEL_GPS] = 3, [MODEL_BEST] = 1};

static const char *delay_label(Arena *arena, const char *what, Unit unit) {
    return arena_format(arena, "%s (%s)", what, unit.name);
}

static Status draw_classes(Report *report, const Outcome *outcome, bool ratios, Context *cx) {
    const size_t classes = class_count(outcome->scenario);
    const Unit unit = ratios ? (Unit){"", 1} : delay_unit(outcome);
    const Figure delay = {"delay", "Mean delay",
                          "Each model's prediction, and any measurement with its 95% interval."};
    const Figure ratio = {"ratio", "Delay ratio",
                          "Each class's mean delay over the first class's."};
    Chart chart = {ratios ? ratio : delay, report->arena, "class",
                   ratios ? "ratio" : delay_label(report->arena, "delay", unit), .from_zero = true};
    for (size_t c = ratios; c < classes; c++)
        PUSH(chart.arena, chart.categories, class_at(outcome->scenario, c)->name);
    chart_series(&chart, "simulated", DRAW_ERROR_BARS, 0);
    for (size_t c = ratios; c < classes && outcome->simulated; c++) {
        const ClassMeasurement *m = &outcome->measurement.classes[c];
        chart_point(&chart, (double)(c - ratios) + 0.2,
                    ratios ? m->ratio : m->estimate.delay / unit.factor,
                    ratios ? m->ratio_ci : m->estimate.delay_ci / unit.factor);
    }
    for (DelayModel model = 0; model < MODEL_COUNT; model++) {
        chart_series(&chart, MODEL_NAMES[model], DRAW_POINTS, MODEL_COLOURS[model]);
        for (size_t c = ratios; c < classes; c++)
            chart_point(&chart, (double)(c - ratios) + 0.1 * (model - 2.0),
                        ratios ? expected_ratio(outcome, c, model)
                               : outcome->prediction.classes[c].delay[model] / unit.factor,
                        0);
    }
    return chart_draw(report, &chart, cx);
}

/* Propagation is left out, or it would hide the queueing that the models differ on. */
static Status draw_queues(Report *report, const Outcome *outcome, Context *cx) {
    static const DelayModel SHOWN[] = {MODEL_PARTITIONED, MODEL_BEST};
    const Scenario *scenario = outcome->scenario;
    const size_t queues = queue_count(scenario), classes = class_count(scenario);
    const Unit unit = readable_unit(scenario_window(scenario) / 100, DIM_TIME);
    Chart chart = {
        {"queues", "Every queue: predicted against simulated",
         "A point per link and class, without propagation. Points on the line are right."},
        report->arena,
        delay_label(report->arena, "simulated delay", unit),
        delay_label(report->arena, "predicted delay", unit),
        .diagonal = true};
    double least = INFINITY, most = 0;
    for (size_t q = 0; q < queues; q++) {
        const double delay =
            outcome->prediction.queues[q].delay[MODEL_BEST] - link_at(scenario, q / classes)->delay;
        least = fmin(least, delay), most = fmax(most, delay);
    }
    chart.log_x = chart.log_y = most > 30 * least;
    for (size_t i = classes == 1; i < COUNT_OF(SHOWN); i++) {
        chart_series(&chart, MODEL_NAMES[SHOWN[i]], DRAW_DOTS, MODEL_COLOURS[SHOWN[i]]);
        for (size_t q = 0; q < queues; q++) {
            const double propagation = link_at(scenario, q / classes)->delay;
            if (q / classes % (1 + queues / MAX_SCATTERED) ||
                outcome->measurement.queues[q].delivered < MIN_SAMPLE)
                continue;
            chart_point(&chart, (outcome->measurement.queues[q].delay - propagation) / unit.factor,
                        (outcome->prediction.queues[q].delay[SHOWN[i]] - propagation) / unit.factor,
                        0);
        }
    }
    return chart_draw(report, &chart, cx);
}

static Status draw_distributions(Report *report, const Outcome *outcome, Context *cx) {
    const Unit unit = delay_unit(outcome);
    Chart chart = {
        {"distribution", "Delay distribution",
         "The share of packets that took longer than each delay, for up to eight classes."},
        report->arena,
        delay_label(report->arena, "delay", unit),
        "share exceeding",
        .log_y = true};
    for (size_t c = 0; c < class_count(outcome->scenario) && c < CHART_COLOURS; c++) {
        const ClassMeasurement *m = &outcome->measurement.classes[c];
        chart_series(&chart, class_at(outcome->scenario, c)->name, DRAW_LINE, c + 1);
        const double total = (double)m->estimate.delivered;
        double above = total, shown = INFINITY;
        for (size_t i = 0; i < m->delays.count && above > fmax(10, 1e-5 * total);
             above -= (double)m->delays.at[i++].count) {
            if (above > 0.98 * shown)
                continue;
            chart_point(&chart, m->delays.at[i].low / unit.factor, above / total, 0);
            shown = above;
        }
    }
    return chart_draw(report, &chart, cx);
}

static Status draw_utilization(Report *report, const Outcome *outcome, Context *cx) {
    Chart chart = {{"utilization", "Utilization", "How many links the plan loads to each level."},
                   report->arena,
                   "utilization (%)",
                   "links",
                   .from_zero = true};
    chart_series(&chart, "", DRAW_BARS, 1);
    const size_t bins =
        UTILIZATION_BINS - (outcome->shape.utilization[UTILIZATION_BINS - 1].count == 0);
    for (size_t i = 0; i < bins; i++)
        chart_point(&chart, 100 * ((double)i + 0.5) / (UTILIZATION_BINS - 1),
                    outcome->shape.utilization[i].count, 0);
    return chart_draw(report, &chart, cx);
}

static Status draw_convergence(Report *report, const Plan *plan, Context *cx) {
    size_t gaps = 0;
    for (size_t i = 0; i < plan->history.count; i++)
        gaps += plan->history.at[i].gap > 0;
    const bool by_gap = gaps >= 2 && !plan->local;
    Chart chart = {{"convergence", "Convergence",
                    "The routing method's progress; convergence.csv has every iteration."},
                   report->arena,
                   "iteration",
                   by_gap ? "relative gap" : "objective",
                   .log_y = by_gap};
    chart_series(&chart, "", DRAW_LINE, 1);
    for (size_t i = 0; i < plan->history.count && plan->history.count > 1;
         i += 1 + plan->history.count / MAX_CURVE_POINTS)
        chart_point(&chart, (double)plan->history.at[i].iteration,
                    by_gap ? plan->history.at[i].gap : plan->history.at[i].objective, 0);
    return chart_draw(report, &chart, cx);
}

static Status draw_multipliers(Report *report, const Outcome *outcome, Context *cx) {
    const Plan *plan = &outcome->plan;
    Chart chart = {
        {"multipliers", "Multipliers", "Of up to eight paths whose bounds bind at the end."},
        report->arena,
        "iteration",
        "multiplier",
        .from_zero = true};
    for (size_t p = 0; p < plan->paths.count && chart.series.count < CHART_COLOURS; p++) {
        if (!(plan->paths.at[p].multiplier > 0))
            continue;
        Text name = {.arena = report->arena};
        describe_path(&name, &outcome->scenario->network, &plan->paths.at[p]);
        chart_series(&chart, text_string(&name), DRAW_LINE, chart.series.count + 1);
        for (const DualStep *step = plan->dual_steps.at;
             step < plan->dual_steps.at + plan->dual_steps.count; step++)
            if (step->path == p)
                chart_point(&chart, step->iteration, step->multiplier, 0);
    }
    return chart_draw(report, &chart, cx);
}

Status add_outcome_figures(Report *report, const Outcome *outcome, Context *cx) {
    if (!is_road_plan(outcome)) {
        TRY(draw_classes(report, outcome, false, cx));
        TRY(draw_classes(report, outcome, true, cx));
    }
    if (outcome->simulated) {
        TRY(draw_queues(report, outcome, cx));
        TRY(draw_distributions(report, outcome, cx));
    }
    TRY(add_map(report, outcome, cx));
    TRY(draw_utilization(report, outcome, cx));
    TRY(draw_convergence(report, &outcome->plan, cx));
    return outcome->plan.dual_steps.count ? draw_multipliers(report, outcome, cx) : OK;
}

static Status draw_failures(Report *report, const Outcome *intact, const Failures *failures,
                            bool delays, Context *cx) {
    const Unit unit = delay_unit(intact);
    const Figure utilization = {"failure-utilization", "The busiest link after each failure",
                                "Above 100%, the traffic does not fit."};
    const Figure delay = {"failure-delay", "Mean delay after each failure",
                          "By delay_model, where the traffic fits."};
    Chart chart = {delays ? delay : utilization, report->arena, "failed link",
                   delays ? delay_label(report->arena, "delay", unit) : "utilization (%)",
                   .from_zero = true};
    for (size_t i = 0; i < failures->count; i++)
        PUSH_FORMAT(chart.arena, chart.categories, "%s",
                    link_name(&intact->scenario->network, failures->at[i].link).text);
    for (size_t stage = 0; stage < 2; stage++) {
        chart_series(&chart, stage ? "re-optimized" : "on back-up paths", DRAW_POINTS, 2 - stage);
        for (size_t i = 0; i < failures->count; i++) {
            const Recovery *recovery =
                stage ? &failures->at[i].reoptimized : &failures->at[i].backup;
            if (recovery->feasible || !delays)
                chart_point(&chart, (double)i,
                            delays ? recovery->forecast.delay[MODEL_BEST] / unit.factor
                                   : 100 * recovery->utilization,
                            0);
        }
    }
    const double before = delays ? intact->prediction.overall.delay[MODEL_BEST] / unit.factor
                                 : 100 * plan_max_utilization(&intact->plan, intact->scenario);
    chart_series(&chart, "intact", DRAW_DASHED, 0);
    chart_point(&chart, -0.5, before, 0);
    chart_point(&chart, (double)failures->count - 0.5, before, 0);
    return chart_draw(report, &chart, cx);
}

Status add_failure_figures(Report *report, const Outcome *intact, const Failures *failures,
                           Context *cx) {
    TRY(draw_failures(report, intact, failures, false, cx));
    if (!is_road_plan(intact))
        TRY(draw_failures(report, intact, failures, true, cx));
    return add_map(report, intact, cx);
}
