/* A sweep's curves: one per class and setting of the other keys, against one key. */
#include "base/units.h"
#include "output/report/chart.h"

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
    const char *measured, *interval, *predicted, *planned; /* columns; "" for none */
    Dimension dimension;
    size_t first_class; /* the rank from which classes get curves; SIZE_MAX for one curve for all */
} Quantity;

/* Fills `curve`, [row], with each row's curve, or NONE. */
static Names assign_curves(const Abscissa *x, const Quantity *quantity, uint32_t *curve,
                           Arena *arena) {
    Names curves = {0};
    for (size_t r = 0, rank = 0; r < x->table->rows; r++) {
        rank = r > 0 && sweep_number(x->table, r, "point") == sweep_number(x->table, r - 1, "point")
                   ? rank + 1
                   : 0;
        const bool by_class = quantity->first_class != SIZE_MAX;
        const bool wanted = (by_class ? rank >= quantity->first_class : rank == 0) &&
                            !*sweep_cell(x->table, r, "message");
        curve[r] = wanted ? names_add(&curves, arena, curve_name(x, r, by_class, arena)) : NONE;
    }
    return curves;
}

static void add_curve(Chart *chart, const Abscissa *x, const uint32_t *curve, uint32_t which,
                      const char *column, const char *interval, double unit) {
    for (size_t r = 0; r < x->table->rows; r++) {
        const char *value =
            curve[r] == which ? sweep_cell(x->table, r, x->table->header[x->axis]) : NULL;
        if (value)
            chart_point(chart, x->numeric ? value_of(value) : names_find(&x->values, value),
                        sweep_number(x->table, r, column) / unit,
                        sweep_number(x->table, r, interval) / unit);
    }
}

static Status draw_quantity(Report *report, const Abscissa *x, const Quantity *quantity,
                            Context *cx) {
    Arena *arena = report->arena;
    uint32_t *curve = NEW(arena, uint32_t, x->table->rows);
    TRY(arena_check(arena, cx));
    const Names curves = assign_curves(x, quantity, curve, arena);
    double least = INFINITY, most = 0;
    for (size_t r = 0; r < x->table->rows; r++) {
        const double value = sweep_number(x->table, r, quantity->predicted);
        if (curve[r] != NONE && isfinite(value))
            least = fmin(least, value), most = fmax(most, value);
    }
    const Unit unit = readable_unit(isfinite(least) ? least : 1, quantity->dimension);
    Chart chart = {quantity->figure, arena, x->table->header[x->axis],
                   *unit.name ? arena_format(arena, "%s (%s)", quantity->label, unit.name)
                              : quantity->label,
                   .log_y = most > 30 * least};
    if (!x->numeric)
        chart.categories = x->values.list;
    for (uint32_t i = 0; i < curves.list.count && i < CHART_COLOURS; i++) {
        chart_series(&chart, curves.list.at[i], x->numeric ? DRAW_LINE : DRAW_POINTS, i + 1);
        add_curve(&chart, x, curve, i, quantity->predicted, "", unit.factor);
        chart_series(&chart, "", DRAW_ERROR_BARS, i + 1);
        add_curve(&chart, x, curve, i, quantity->measured, quantity->interval, unit.factor);
        chart_series(&chart, "", DRAW_DASHED, i + 1);
        if (x->numeric)
            add_curve(&chart, x, curve, i, quantity->planned, "", unit.factor);
    }
    return chart_draw(report, &chart, cx);
}

Status add_sweep_figures(Report *report, const SweepTable *table, Context *cx) {
    static const Quantity QUANTITIES[] = {
        {{"delay", "Mean delay",
          "Lines are delay_model; points with error bars are simulated. Up to eight curves are "
          "shown."},
         "delay",
         "delay_sim",
         "delay_ci",
         "delay_model",
         "",
         DIM_TIME,
         0},
        {{"ratio", "Delay ratio to the first class",
          "Solid lines are delay_model, dashed ones the partitioned model; points with error bars "
          "are simulated."},
         "ratio",
         "ratio_sim",
         "ratio_ci",
         "ratio_model",
         "ratio_partitioned",
         DIM_NONE,
         1},
        {{"utilization", "The busiest link", "Planned flow over capacity."},
         "utilization",
         "",
         "",
         "max_utilization",
         "",
         DIM_NONE,
         SIZE_MAX},
    };
    const Abscissa x = choose_abscissa(table, report->arena);
    for (size_t i = 0; i < COUNT_OF(QUANTITIES); i++)
        TRY(draw_quantity(report, &x, &QUANTITIES[i], cx));
    return OK;
}
