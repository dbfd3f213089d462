/* What a run or a plan shows. */
#include "output/report/finding.h"

#include "base/units.h"
#include "model/methods.h"

#include <math.h>

enum { LISTED_CLASSES = 16, LISTED_SENTENCES = 4, LISTED_BOUNDS = 12 };

static const char *number(Arena *arena, double value, int decimals) {
    return isnan(value)        ? "-"
           : fabs(value) < 1e6 ? arena_format(arena, "%.*f", decimals, value)
                               : arena_format(arena, "%.3g", value);
}

static void add_measured(TextTable *table, Arena *arena, double value, double interval,
                         int decimals) {
    if (isnan(interval) || isnan(value))
        PUSH_FORMAT(arena, table->cells, "%s", number(arena, value, decimals));
    else
        PUSH_FORMAT(arena, table->cells, "%s +/- %s", number(arena, value, decimals),
                    number(arena, interval, decimals));
}

static void add_predicted(TextTable *table, Arena *arena, double value, double measured,
                          double interval, int decimals) {
    if (isfinite(value) && !isnan(measured))
        PUSH_FORMAT(arena, table->cells, "%s %+.1f%%%s", number(arena, value, decimals),
                    100 * (value / measured - 1), fabs(value - measured) <= interval ? "*" : " ");
    else
        PUSH_FORMAT(arena, table->cells, "%s", number(arena, value, decimals));
}

static void add_class_rows(const Outcome *outcome, bool ratios, TextTable *table, Arena *arena) {
    const Unit unit = ratios ? (Unit){"", 1} : delay_unit(outcome);
    const int decimals = ratios ? 3 : 4;
    PUSH_FORMAT(arena, table->cells, ratios ? "ratio to %s" : "delay (%s)",
                ratios ? class_at(outcome->scenario, 0)->name : unit.name);
    if (outcome->simulated)
        PUSH_FORMAT(arena, table->cells, "simulated");
    for (DelayModel model = 0; model < MODEL_COUNT; model++)
        PUSH_FORMAT(arena, table->cells, "%s", MODEL_NAMES[model]);
    for (size_t c = ratios; c < class_count(outcome->scenario) && c < LISTED_CLASSES; c++) {
        const ClassMeasurement *m = outcome->simulated ? &outcome->measurement.classes[c] : NULL;
        const double measured = !m ? NAN : ratios ? m->ratio : m->estimate.delay / unit.factor;
        const double interval = !m       ? NAN
                                : ratios ? m->ratio_ci
                                         : m->estimate.delay_ci / unit.factor;
        PUSH_FORMAT(arena, table->cells, "  %s", class_at(outcome->scenario, c)->name);
        if (m)
            add_measured(table, arena, measured, interval, decimals);
        for (DelayModel model = 0; model < MODEL_COUNT; model++) {
            const double value = ratios ? expected_ratio(outcome, c, model)
                                        : outcome->prediction.classes[c].delay[model] / unit.factor;
            add_predicted(table, arena, value, measured, interval, decimals);
        }
    }
}

static bool weights_matter(const Scenario *scenario) {
    for (size_t e = 0; e < link_count(scenario); e++)
        if (uses_weights(link_at(scenario, e)->discipline))
            return true;
    return false;
}

static const char *advice(const Outcome *outcome, const Class *cls, Arena *arena) {
    if (outcome->scenario->settings.routing.method->routes_for_ratios)
        return " The mm1 model is inexact; use routing.method = joint-target.";
    if (!weights_matter(outcome->scenario))
        return " This scheduler ignores weights.";
    if (outcome->aimed)
        return outcome->scenario->settings.weights.refine
                   ? " That misses the target by more than 1%."
                   : " That misses the target by more than 1%; use weights.refine = yes.";
    const char *cause = outcome->planning_model == MODEL_PARTITIONED
                            ? " The partitioned model ignores lent capacity;"
                            : " To set the real ratio,";
    const char *method = outcome->scenario->settings.routing.method->own_weights
                             ? "routing.method = joint-target"
                             : "weights.method = target";
    return arena_format(arena, "%s use %s%s.", cause, method,
                        isnan(cls->ratio) ? arena_format(arena, " with class.%s.ratio", cls->name)
                                          : "");
}

static void conclude_on_ratio(const Outcome *outcome, size_t c, Finding *finding, Arena *arena) {
    const Class *cls = class_at(outcome->scenario, c);
    const double planned =
        outcome->aimed ? cls->ratio : expected_ratio(outcome, c, outcome->planning_model);
    const bool was_planned =
        isfinite(planned) && (outcome->planning_model != MODEL_MM1 || !isnan(cls->ratio));
    const double real = outcome->simulated ? outcome->measurement.classes[c].ratio
                                           : expected_ratio(outcome, c, MODEL_BEST);
    const double interval = outcome->simulated ? outcome->measurement.classes[c].ratio_ci : NAN;
    if (!isfinite(real))
        return;
    const int decimals = interval < 0.005 ? 3 : 2;
    const char *found = arena_format(
        arena, "%s %.*f%s", outcome->simulated ? "measured" : "expected", decimals, real,
        isnan(interval) ? "" : arena_format(arena, " +/- %.*f", decimals, interval));
    const bool differs = fabs(real / planned - 1) > (outcome->simulated ? 0.01 : 0.03) &&
                         !(fabs(real - planned) <= interval);
    if (was_planned)
        PUSH_FORMAT(arena, finding->conclusions, "%s over %s: planned ratio %.2f, %s.%s", cls->name,
                    class_at(outcome->scenario, 0)->name, planned, found,
                    differs ? advice(outcome, cls, arena) : "");
    else
        PUSH_FORMAT(arena, finding->conclusions, "%s over %s: %s.", cls->name,
                    class_at(outcome->scenario, 0)->name, found);
}

static void conclude_on_class(const Outcome *outcome, size_t c, Finding *finding, Arena *arena) {
    const Class *cls = class_at(outcome->scenario, c);
    const Estimate estimate = outcome->measurement.classes[c].estimate;
    if (outcome->aimed && !isnan(cls->bound) && !isnan(estimate.delay))
        PUSH_FORMAT(arena, finding->conclusions,
                    "%s: the bound of %s on its mean delay is %s, at %s.", cls->name,
                    readable(cls->bound, DIM_TIME).text,
                    BOUND_VERDICT_NAMES[judge_bound(estimate, cls->bound)],
                    readable(estimate.delay, DIM_TIME).text);
    if (estimate.dropped > 0)
        PUSH_FORMAT(arena, finding->conclusions,
                    "%s loses %.3g%% of its packets (predicted %.3g%%).", cls->name,
                    100 * estimate.loss, 100 * outcome->prediction.classes[c].loss);
}

/* Tabulates the bounds that are nearest to being broken, or furthest past it. */
static void conclude_on_bounds(const Outcome *outcome, Finding *finding, Arena *arena) {
    const Scenario *scenario = outcome->scenario;
    Ranked *ranked = NEW(arena, Ranked, outcome->plan.paths.count);
    size_t counts[BOUND_VIOLATED + 1] = {0}, tested = 0;
    for (uint32_t p = 0; ranked && p < outcome->plan.paths.count; p++) {
        const BoundVerdict verdict = path_verdict(outcome, p);
        counts[verdict] += !isnan(outcome->plan.paths.at[p].multiplier);
        if (verdict != BOUND_UNTESTED)
            ranked[tested++] =
                (Ranked){outcome->measurement.paths[p].delay /
                             demand_bound(scenario, outcome->plan.paths.at[p].demand),
                         p};
    }
    if (tested == 0) {
        if (counts[BOUND_UNTESTED])
            PUSH_FORMAT(
                arena, finding->conclusions,
                "The bounds limit a cost that is not a delay, so the simulation cannot test them.");
        return;
    }
    sort_ranked(ranked, tested);
    TextTable *table = &finding->tables[1];
    static const char *const HEADER[] = {"tightest bounds", "class", "bound",
                                         "simulated",       "+/-",   "verdict"};
    for (table->columns = 0; table->columns < COUNT_OF(HEADER);)
        PUSH(arena, table->cells, HEADER[table->columns++]);
    for (size_t i = 0; i < tested && i < LISTED_BOUNDS; i++) {
        const Path *path = &outcome->plan.paths.at[ranked[i].index];
        const Estimate estimate = outcome->measurement.paths[ranked[i].index];
        Text name = {.arena = arena};
        describe_path(&name, &scenario->network, path);
        PUSH_FORMAT(arena, table->cells, "  %s", text_string(&name));
        PUSH_FORMAT(arena, table->cells, "%s",
                    class_at(scenario, demand_at(scenario, path->demand)->cls)->name);
        PUSH_FORMAT(arena, table->cells, "%s",
                    readable(demand_bound(scenario, path->demand), DIM_TIME).text);
        PUSH_FORMAT(arena, table->cells, "%s", readable(estimate.delay, DIM_TIME).text);
        PUSH_FORMAT(arena, table->cells, "%s", readable(estimate.delay_ci, DIM_TIME).text);
        PUSH_FORMAT(arena, table->cells, "%s",
                    BOUND_VERDICT_NAMES[path_verdict(outcome, ranked[i].index)]);
    }
    const bool advise =
        counts[BOUND_VIOLATED] && scenario->settings.routing.feedback == FEEDBACK_MODEL;
    PUSH_FORMAT(
        arena, finding->conclusions,
        "Of %zu bounds on paths in use, the simulation confirms %zu, refutes %zu and cannot decide "
        "%zu; paths.csv has each.%s",
        tested, counts[BOUND_CONFIRMED], counts[BOUND_VIOLATED], counts[BOUND_UNDECIDED],
        advise ? " To bound the real delays, use routing.feedback = measured." : "");
}

static void conclude_on_mean(const Outcome *outcome, Finding *finding, Arena *arena) {
    const double delay = outcome->simulated ? outcome->measurement.overall.delay
                                            : outcome->prediction.overall.delay[MODEL_BEST];
    if (isfinite(delay))
        PUSH_FORMAT(arena, finding->conclusions, "The mean delay is %s %s.",
                    outcome->simulated ? "measured at" : "expected to be",
                    readable(delay, DIM_TIME).text);
    else
        PUSH_FORMAT(arena, finding->conclusions, "%s.",
                    outcome->simulated ? "No mean delay could be measured"
                                       : "The model expects no finite mean delay");
}

Finding outcome_finding(const Outcome *outcome, Arena *arena) {
    const size_t classes = class_count(outcome->scenario);
    Finding finding = {.tables[0].columns = (size_t)(1 + MODEL_COUNT) + outcome->simulated};
    state_facts(outcome, &finding, arena);
    if (outcome->scenario->settings.routing.cost == COST_BPR)
        conclude_on_travel(outcome, &finding, arena);
    if (is_road_plan(outcome))
        return finding;
    add_class_rows(outcome, false, &finding.tables[0], arena);
    if (classes > 1)
        add_class_rows(outcome, true, &finding.tables[0], arena);
    if (outcome->simulated)
        finding.legend = "Beside each prediction is its error against the simulation; * marks one "
                         "inside the 95% interval.";
    for (size_t c = 1; c < classes && c <= LISTED_SENTENCES; c++)
        conclude_on_ratio(outcome, c, &finding, arena);
    for (size_t c = 0; c < classes && c < LISTED_CLASSES && outcome->simulated; c++)
        conclude_on_class(outcome, c, &finding, arena);
    if (outcome->simulated && outcome->scenario->settings.routing.method->bounds_paths)
        conclude_on_bounds(outcome, &finding, arena);
    if (classes == 1)
        conclude_on_mean(outcome, &finding, arena);
    if (outcome->plan.local && classes > 1)
        PUSH_FORMAT(
            arena, finding.conclusions,
            "A lower class is faster than a higher one at %.1f%% of pairs by the %s model%s.",
            100 * outcome->inversions[outcome->planning_model],
            outcome->planning_model == MODEL_BEST ? "best" : MODEL_NAMES[outcome->planning_model],
            isnan(outcome->inversions_sim) ? ""
                                           : arena_format(arena, ", and at %.1f%% as measured",
                                                          100 * outcome->inversions_sim));
    if (classes > LISTED_CLASSES)
        PUSH_FORMAT(arena, finding.conclusions, "classes.csv has the other %zu classes.",
                    classes - LISTED_CLASSES);
    if (*outcome->prediction.caveat)
        PUSH_FORMAT(arena, finding.conclusions, "delay_model is outside its tested range here: %s.",
                    outcome->prediction.caveat);
    return finding;
}
