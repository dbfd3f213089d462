/* The plots of a failure study. */
#include "output/report/chart.h"

static const char *const STAGES[] = {"on back-up paths", "re-optimized"};

static const Recovery *recovery_at(const Failure *failure, size_t stage) {
    return stage ? &failure->reoptimized : &failure->backup;
}

/* Names the failures, and draws the level of the intact network across them. */
static Status draw_failures(Report *report, Chart *chart, const Outcome *intact,
                            const Failures *failures, double before, Context *cx) {
    for (size_t i = 0; i < failures->count; i++)
        PUSH_FORMAT(chart->arena, chart->categories, "%s",
                    link_name(&intact->scenario->network, failures->at[i].link).text);
    chart_series(chart, "intact", DRAW_DASHED, 0);
    chart_point(chart, -0.5, before, 0);
    chart_point(chart, (double)failures->count - 0.5, before, 0);
    return chart_draw(report, chart, cx);
}

static Status draw_utilizations(Report *report, const Outcome *intact, const Failures *failures,
                                Context *cx) {
    Chart chart = {{"failure-utilization", "The busiest link after each failure",
                    "Above 100%, the traffic does not fit."},
                   report->arena,
                   "failed link",
                   "utilization (%)",
                   .from_zero = true};
    for (size_t stage = 0; stage < COUNT_OF(STAGES); stage++) {
        chart_series(&chart, STAGES[stage], DRAW_POINTS, 2 - stage);
        for (size_t i = 0; i < failures->count; i++)
            chart_point(&chart, (double)i, 100 * recovery_at(&failures->at[i], stage)->utilization,
                        0);
    }
    return draw_failures(report, &chart, intact, failures,
                         100 * plan_max_utilization(&intact->plan, intact->scenario), cx);
}

static Status draw_means(Report *report, const Outcome *intact, const Failures *failures,
                         DelayMeasure measure, Context *cx) {
    Arena *arena = report->arena;
    const Unit unit = measure_unit(intact, measure);
    const char *noun = MEASURE_NOUNS[measure], *name = measure_name(intact, measure);
    Chart chart = {{arena_format(arena, "failure-%s", noun),
                    arena_format(arena, "Mean %s after each failure", name),
                    arena_format(arena, "By %s_model, where the traffic fits.", noun)},
                   arena,
                   "failed link",
                   arena_format(arena, "%s (%s)", name, unit.name),
                   .from_zero = true};
    for (size_t stage = 0; stage < COUNT_OF(STAGES); stage++) {
        chart_series(&chart, STAGES[stage], DRAW_POINTS, 2 - stage);
        for (size_t i = 0; i < failures->count; i++) {
            const Recovery *recovery = recovery_at(&failures->at[i], stage);
            if (recovery->feasible)
                chart_point(&chart, (double)i,
                            forecast_mean(&recovery->forecast, MODEL_BEST, measure) / unit.factor,
                            0);
        }
    }
    const double before = forecast_mean(&intact->prediction.overall, MODEL_BEST, measure);
    return draw_failures(report, &chart, intact, failures, before / unit.factor, cx);
}

Status add_failure_figures(Report *report, const Outcome *intact, const Failures *failures,
                           Context *cx) {
    TRY(draw_utilizations(report, intact, failures, cx));
    if (!is_road_plan(intact)) {
        const DelayMeasure leading = leading_measure(intact);
        TRY(draw_means(report, intact, failures, leading, cx));
        if (leading != MEASURE_TOTAL)
            TRY(draw_means(report, intact, failures, MEASURE_TOTAL, cx));
    }
    return add_map(report, intact, cx);
}
