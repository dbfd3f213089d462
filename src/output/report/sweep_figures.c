/* A sweep's curves: one per class and setting of the other keys, against one key. */
#include "base/units.h"
#include "output/report/chart.h"
#include "output/report/sweep_measures.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const SweepTable *table;
    size_t axis;
    bool numeric;
    Names values; /* of the axis */
} Abscissa;

/* A value may have a unit; all of an axis's must then be of one kind. NaN if it is a word. */
static double value_of(const char *text) {
    Context quiet = {0};
    double value;
    for (Dimension dimension = DIM_NONE; dimension <= DIM_TIME; dimension++)
        if (parse_quantity(text, dimension, 1, &value, &quiet) == OK)
            return dimension == DIM_SIZE ? value / 8 : value;
    return NAN;
}

/* The numeric key with the most values, or failing that any key with the most. */
static Abscissa choose_abscissa(const SweepTable *table, Arena *arena) {
    Abscissa best = {.table = table};
    for (size_t a = 0; a < table->axes; a++) {
        Abscissa own = {.table = table, .axis = a, .numeric = true};
        for (size_t r = 0; r < table->rows; r++) {
            const char *value = sweep_cell(table, r, table->header[a]);
            names_add(&own.values, arena, value);
            own.numeric &= !isnan(value_of(value));
        }
        own.numeric &= own.values.list.count > 1;
        if (own.numeric > best.numeric ||
            (own.numeric == best.numeric && own.values.list.count > best.values.list.count))
            best = own;
    }
    return best;
}

static const char *curve_name(const Abscissa *x, size_t row, bool by_class, Arena *arena) {
    Text name = {.arena = arena};
    if (by_class)
        text_add(&name, "%s", sweep_cell(x->table, row, "class"));
    for (size_t a = 0; a < x->table->axes; a++)
        if (a != x->axis)
            text_add(&name, "%s%s", name.length ? ", " : "",
                     sweep_cell(x->table, row, x->table->header[a]));
    return text_string(&name);
}

typedef struct {
    Figure figure;
    const char *label;
    SweepValue (*value)(const SweepTable *table, size_t row, DelayMeasure measure);
    DelayMeasure measure;
    Dimension dimension;
    size_t first_class; /* the rank from which classes get curves; SIZE_MAX for one curve for all */
    bool is_signed;
} Quantity;

/* Fills `curve`, [row], with each row's curve, or NONE. */
static Names assign_curves(const Abscissa *x, size_t first_class, uint32_t *curve, Arena *arena) {
    Names curves = {0};
    for (size_t r = 0; r < x->table->rows; r++) {
        const size_t rank = sweep_rank(x->table, r);
        const bool by_class = first_class != SIZE_MAX;
        const bool wanted =
            (by_class ? rank >= first_class : rank == 0) && !*sweep_cell(x->table, r, "message");
        curve[r] = wanted ? names_add(&curves, arena, curve_name(x, r, by_class, arena)) : NONE;
    }
    return curves;
}

typedef enum { PART_PREDICTED, PART_PARTITIONED, PART_MEASURED } CurvePart;

typedef struct {
    const Abscissa *x;
    const uint32_t *curve;    /* [row] */
    const SweepValue *values; /* [row], where it has a curve */
    double unit;
} Curves;

static void add_curve(Chart *chart, const Curves *curves, uint32_t which, CurvePart part) {
    const Abscissa *x = curves->x;
    for (size_t r = 0; r < x->table->rows; r++) {
        if (curves->curve[r] != which)
            continue;
        const char *setting = sweep_cell(x->table, r, x->table->header[x->axis]);
        const SweepValue value = curves->values[r];
        const Interval y = part == PART_MEASURED    ? value.measured
                           : part == PART_PREDICTED ? (Interval){value.predicted, NAN}
                                                    : (Interval){value.partitioned, NAN};
        /* With no line to follow, a prediction stands beside its measurement, not under it. */
        const double aside = part != PART_MEASURED && isfinite(value.measured.value) ? 0.12 : 0;
        chart_point(chart, x->numeric ? value_of(setting) : names_find(&x->values, setting) - aside,
                    y.value / curves->unit, y.half_width / curves->unit);
    }
}

/* The key shows a curve by its simulated points, if it has any; its lines are then the lesser. */
static void add_series(Chart *chart, const Curves *curves, uint32_t which, const char *name,
                       size_t colour) {
    bool simulated = false;
    for (size_t r = 0; r < curves->x->table->rows; r++)
        simulated |= curves->curve[r] == which && isfinite(curves->values[r].measured.value);
    const Drawing line = simulated ? DRAW_THIN_LINE : DRAW_LINE;
    chart_series(chart, simulated ? "" : name, curves->x->numeric ? line : DRAW_POINTS, colour);
    add_curve(chart, curves, which, PART_PREDICTED);
    chart_series(chart, name, DRAW_ERROR_BARS, colour);
    add_curve(chart, curves, which, PART_MEASURED);
    chart_series(chart, "", DRAW_DASHED, colour);
    if (curves->x->numeric)
        add_curve(chart, curves, which, PART_PARTITIONED);
}

/* The names of a series of files are long, and differ only in the middle. */
static Strings shortened(Strings names, Arena *arena) {
    enum { LONGEST = 24 };
    size_t common = names.count > 0 ? strlen(names.at[0]) : 0;
    for (size_t i = 1; i < names.count; i++)
        while (strncmp(names.at[0], names.at[i], common) != 0)
            common--;
    while (common > 0 && !strchr("/-_", names.at[0][common - 1]))
        common--;
    Strings short_names = {0};
    for (size_t i = 0; i < names.count; i++)
        PUSH(arena, short_names, names.at[i] + (strlen(names.at[0]) > LONGEST ? common : 0));
    return short_names;
}

static Status draw_quantity(Report *report, const Abscissa *x, const Quantity *quantity,
                            Context *cx) {
    Arena *arena = report->arena;
    uint32_t *curve = NEW(arena, uint32_t, x->table->rows);
    SweepValue *values = NEW(arena, SweepValue, x->table->rows);
    TRY(arena_check(arena, cx));
    const Names all = assign_curves(x, 0, curve, arena);
    const Names names = assign_curves(x, quantity->first_class, curve, arena);
    double least = INFINITY, most = 0;
    for (size_t r = 0; r < x->table->rows; r++) {
        if (curve[r] == NONE)
            continue;
        values[r] = quantity->value(x->table, r, quantity->measure);
        const double typical =
            isnan(values[r].predicted) ? values[r].measured.value : values[r].predicted;
        if (isfinite(typical) && typical > 0)
            least = fmin(least, typical), most = fmax(most, typical);
    }
    const Unit unit = readable_unit(isfinite(least) ? least : 1, quantity->dimension);
    Chart chart = {quantity->figure,
                   arena,
                   x->table->header[x->axis],
                   *unit.name ? arena_format(arena, "%s (%s)", quantity->label, unit.name)
                              : quantity->label,
                   .log_y = most > 30 * least && !quantity->is_signed,
                   .padded = x->numeric};
    if (!x->numeric)
        chart.categories = shortened(x->values.list, arena);
    if (names.list.count > CHART_COLOURS)
        chart.figure.caption = arena_format(arena, "%s Only %d of %zu curves are shown.",
                                            chart.figure.caption, CHART_COLOURS, names.list.count);
    const Curves curves = {x, curve, values, unit.factor};
    for (uint32_t i = 0; i < names.list.count && i < CHART_COLOURS; i++) {
        /* A curve keeps its colour from figure to figure, if there are enough. */
        const uint32_t place = names_find(&all, names.list.at[i]);
        add_series(&chart, &curves, i, names.list.at[i],
                   1 + (place != NONE && all.list.count <= CHART_COLOURS ? place : i));
    }
    return chart_draw(report, &chart, cx);
}

static const char *caption(const Abscissa *x, DelayMeasure measure, const char *more,
                           Arena *arena) {
    return arena_format(arena, "Solid marks are simulated, with 95%% intervals; %s are %s_model.%s",
                        x->numeric ? "lines" : "open ones", MEASURE_NOUNS[measure], more);
}

static Status draw_means(Report *report, const Abscissa *x, DelayMeasure measure, const char *name,
                         Context *cx) {
    const Figure figure = {MEASURE_NOUNS[measure], arena_format(report->arena, "Mean %s", name),
                           caption(x, measure, "", report->arena)};
    return draw_quantity(report, x,
                         &(Quantity){figure, name, sweep_mean, measure, DIM_TIME, 0, false}, cx);
}

static Status draw_ratios(Report *report, const Abscissa *x, DelayMeasure measure, Context *cx) {
    bool partitioned = false;
    for (size_t r = 0; r < x->table->rows && x->numeric && !partitioned; r++)
        partitioned = isfinite(sweep_ratio(x->table, r, measure).partitioned);
    const Figure figure = {
        "ratio",
        arena_format(report->arena, "Ratio of %s to the first class's", MEASURE_NOUNS[measure]),
        caption(x, measure, partitioned ? " Dashed lines are the partitioned model." : "",
                report->arena)};
    return draw_quantity(
        report, x, &(Quantity){figure, "ratio", sweep_ratio, measure, DIM_NONE, 1, false}, cx);
}

static SweepValue max_utilization(const SweepTable *table, size_t row, DelayMeasure measure) {
    (void)measure;
    return (SweepValue){{NAN, NAN}, sweep_number(table, row, "max_utilization"), NAN};
}

static SweepValue holding_percent(const SweepTable *table, size_t row, DelayMeasure measure) {
    (void)measure;
    return (SweepValue){{NAN, NAN}, 100 * sweep_number(table, row, "holding_cost"), NAN};
}

Status add_sweep_figures(Report *report, const SweepTable *table, Context *cx) {
    static const Quantity UTILIZATION = {
        {"utilization", "The busiest link", "Planned flow over capacity."},
        "utilization",
        max_utilization,
        .dimension = DIM_NONE,
        .first_class = SIZE_MAX};
    static const Quantity HOLDING = {
        {"holding", "What holding the plan costs",
         "The predicted mean of delay.measure, over that of a new plan."},
        "extra (%)",
        holding_percent,
        .dimension = DIM_NONE,
        .first_class = SIZE_MAX,
        .is_signed = true};
    const Abscissa x = choose_abscissa(table, report->arena);
    TRY(draw_quantity(report, &x, &HOLDING, cx));
    const DelayMeasure leading = leading_sweep_measure(table);
    TRY(draw_means(report, &x, leading, MEASURE_NOUNS[leading], cx));
    TRY(draw_ratios(report, &x, leading, cx));
    if (leading != MEASURE_TOTAL)
        TRY(draw_means(report, &x, MEASURE_TOTAL, "total delay", cx));
    return draw_quantity(report, &x, &UTILIZATION, cx);
}
