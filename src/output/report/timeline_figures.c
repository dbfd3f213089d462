/* The plots of a timeline. */
#include "output/report/chart.h"
#include "output/report/quantities.h"

enum { MAX_DRAWN = 500, SHOWN_LINKS = 5 };

typedef enum { PLOT_DELAY, PLOT_SOJOURN, PLOT_LOSS, PLOT_THROUGHPUT, PLOT_COUNT } Plot;

static double value_of(const TimelinePoint *point, Plot plot) {
    const Interval values[PLOT_COUNT] = {point->delay, point->sojourn, point->loss,
                                         point->throughput};
    return values[plot].value;
}

static Chart time_chart(Report *report, const Timeline *timeline, Figure figure,
                        const char *y_label) {
    return (Chart){
        figure, report->arena,
        arena_format(report->arena, "time (%s)", readable_unit(timeline->duration, DIM_TIME).name),
        y_label, .from_zero = true};
}

/* `values` is [interval]. Where there are too many to draw, each point is the highest of several.
 */
static void add_curve(Chart *chart, const Timeline *timeline, const double *values) {
    const size_t stride = 1 + timeline->count / MAX_DRAWN;
    const double unit = readable_unit(timeline->duration, DIM_TIME).factor;
    for (size_t first = 0; first < timeline->count; first += stride) {
        const size_t end = first + stride < timeline->count ? first + stride : timeline->count;
        double highest = NAN;
        for (size_t i = first; i < end; i++)
            highest = fmax(highest, values[i]);
        chart_point(chart,
                    ((double)first * timeline->interval + interval_end(timeline, end - 1)) / 2 /
                        unit,
                    highest, 0);
    }
}

static Status draw_classes(Report *report, const Outcome *outcome, Plot plot, double *values,
                           Context *cx) {
    static const Figure FIGURES[PLOT_COUNT] = {
        {"timeline-delay", "Delay over time",
         "Of the packets that arrive in each interval, over all replications."},
        {"timeline-sojourn", "Sojourn over time", "The same without propagation."},
        {"timeline-loss", "Loss over time",
         "timeline.csv has the intervals, and losses.csv the causes."},
        {"timeline-throughput", "Throughput over time",
         "The rate that each class gets delivered."}};
    static const char *const NAMES[PLOT_COUNT] = {"delay", "sojourn", "loss", "throughput"};
    const Timeline *timeline = &outcome->measurement.timeline;
    const size_t classes = class_count(outcome->scenario);
    double highest = 0;
    for (size_t i = 0; i < timeline->count * classes; i++)
        highest = fmax(highest, value_of(&timeline->classes[i], plot));
    if (!(highest > 0))
        return OK;
    const Unit unit = plot == PLOT_LOSS
                          ? (Unit){"%", 0.01}
                          : readable_unit(highest, plot == PLOT_THROUGHPUT ? DIM_RATE : DIM_TIME);
    Chart chart = time_chart(report, timeline, FIGURES[plot],
                             arena_format(report->arena, "%s (%s)", NAMES[plot], unit.name));
    for (size_t c = 0; c < classes && c < CHART_COLOURS; c++) {
        for (size_t i = 0; i < timeline->count; i++)
            values[i] = value_of(&timeline->classes[i * classes + c], plot) / unit.factor;
        chart_series(&chart, class_at(outcome->scenario, c)->name, DRAW_LINE, c + 1);
        add_curve(&chart, timeline, values);
    }
    return chart_draw(report, &chart, cx);
}

static Status draw_links(Report *report, const Outcome *outcome, double *values, Context *cx) {
    const Timeline *timeline = &outcome->measurement.timeline;
    const size_t links = link_count(outcome->scenario);
    Ranked *peaks = NEW(report->arena, Ranked, links);
    TRY(arena_check(report->arena, cx));
    for (size_t i = 0; i < timeline->count * links; i++)
        peaks[i % links] = (Ranked){fmax(peaks[i % links].key, timeline->utilization[i].value),
                                    (uint32_t)(i % links)};
    sort_ranked(peaks, links);
    Chart chart =
        time_chart(report, timeline,
                   (Figure){"timeline-utilization", "Utilization over time",
                            "The links that reach the highest; timeline-links.csv has all."},
                   "utilization (%)");
    for (size_t k = 0; k < links && k < SHOWN_LINKS; k++) {
        for (size_t i = 0; i < timeline->count; i++)
            values[i] = 100 * timeline->utilization[i * links + peaks[k].index].value;
        chart_series(&chart,
                     arena_string(report->arena,
                                  link_name(&outcome->scenario->network, peaks[k].index).text),
                     DRAW_LINE, k + 1);
        add_curve(&chart, timeline, values);
    }
    return chart_draw(report, &chart, cx);
}

Status add_timeline_figures(Report *report, const Outcome *outcome, Context *cx) {
    if (outcome->measurement.timeline.count == 0)
        return OK;
    double *values = NEW(report->arena, double, outcome->measurement.timeline.count);
    TRY(arena_check(report->arena, cx));
    for (Plot plot = 0; plot < PLOT_COUNT; plot++)
        if (plot != PLOT_SOJOURN || outcome->prediction.overall.propagation > 0)
            TRY(draw_classes(report, outcome, plot, values, cx));
    return draw_links(report, outcome, values, cx);
}
