/* What a sweep shows. */
#include "output/report/finding.h"
#include "output/report/sweep_measures.h"

#include <math.h>

enum { LISTED_ROWS = 16 };

static void conclude(const SweepTable *table, DelayMeasure measure, Finding *finding,
                     Arena *arena) {
    size_t points = 0, failed = 0, unconverged = 0;
    double lowest = INFINITY, highest = -INFINITY, error = NAN, widest = NAN;
    bool unasked = false;
    for (size_t r = 0; r < table->rows; r++) {
        const bool first = sweep_rank(table, r) == 0;
        const SweepValue mean = sweep_mean(table, r, measure),
                         ratios = sweep_ratio(table, r, measure);
        const double ratio =
            *sweep_cell(table, r, "sim_status") ? ratios.measured.value : ratios.predicted;
        points += first;
        failed += first && *sweep_cell(table, r, "message");
        unconverged += first && (same_word(sweep_cell(table, r, "sim_status"), "not-converged") ||
                                 same_word(sweep_cell(table, r, "sim_status"), "unstable"));
        if (!first)
            lowest = fmin(lowest, ratio), highest = fmax(highest, ratio);
        if (!isnan(mean.measured.half_width))
            error = fmax(error, fabs(mean.predicted / mean.measured.value - 1));
        widest = fmax(widest, mean.measured.half_width / mean.measured.value);
        unasked |= same_word(sweep_cell(table, r, "measure"), MEASURE_NAMES[MEASURE_TOTAL]);
    }
    PUSH_FORMAT(arena, finding->conclusions, "Of %zu point%s, %zu %s infeasible or invalid%s.",
                points, plural(points), failed, failed == 1 ? "is" : "are",
                unconverged ? arena_format(arena, ", and at %zu the simulation did not converge",
                                           unconverged)
                            : "");
    if (lowest <= highest)
        PUSH_FORMAT(arena, finding->conclusions,
                    "The real %s ratio to the first class runs from %.2f to %.2f.",
                    MEASURE_NOUNS[measure], lowest, highest);
    if (!isnan(error))
        PUSH_FORMAT(arena, finding->conclusions,
                    "%s_model is at most %.1f%% from the simulation%s, noise included.",
                    MEASURE_NOUNS[measure], 100 * error,
                    unconverged ? " where that has an interval" : "");
    if (unasked && measure != MEASURE_TOTAL) {
        PUSH_FORMAT(arena, finding->conclusions,
                    "Propagation is most of the delay, so sojourns are compared%s.",
                    isnan(widest)
                        ? ""
                        : arena_format(arena, "; their intervals reach +/- %.2g%%", 100 * widest));
        PUSH_FORMAT(arena, finding->conclusions, "The ratios in sweep.csv are of delay.measure.");
    }
    if (table->rows > LISTED_ROWS)
        PUSH_FORMAT(arena, finding->conclusions, "sweep.csv has the other %zu row%s.",
                    table->rows - LISTED_ROWS, plural(table->rows - LISTED_ROWS));
}

/* A point counts by the worst verdict of its classes. */
static void conclude_on_verdicts(const SweepTable *table, Finding *finding, Arena *arena) {
    size_t points[VERDICT_COUNT] = {0};
    Verdict worst = VERDICT_NONE;
    for (size_t r = 0; r < table->rows; r++) {
        for (Verdict verdict = worst + 1; verdict < VERDICT_COUNT; verdict++)
            if (same_word(sweep_cell(table, r, "verdict"), VERDICT_NAMES[verdict]))
                worst = verdict;
        if (r + 1 == table->rows || sweep_rank(table, r + 1) == 0)
            points[worst]++, worst = VERDICT_NONE;
    }
    if (points[VERDICT_MET] + points[VERDICT_MISSED] + points[VERDICT_UNDECIDED] > 0)
        PUSH_FORMAT(
            arena, finding->conclusions,
            "Objectives: met at %zu point%s, missed at %zu, undecided at %zu. sweep.csv has "
            "the verdicts and their grounds.",
            points[VERDICT_MET], plural(points[VERDICT_MET]), points[VERDICT_MISSED],
            points[VERDICT_UNDECIDED]);
}

static void conclude_on_holding(const SweepTable *table, const char *hold, Finding *finding,
                                Arena *arena) {
    double points = 0, sum = 0, worst = -INFINITY, busiest = 0, afresh = 0;
    for (size_t r = 0; r < table->rows; r++) {
        const double cost = sweep_number(table, r, "holding_cost");
        if (sweep_rank(table, r) > 0 || isnan(cost) ||
            !same_word(sweep_cell(table, r, "routing.hold"), hold))
            continue;
        points++, sum += cost, worst = fmax(worst, cost);
        busiest = fmax(busiest, sweep_number(table, r, "max_utilization"));
        afresh = fmax(afresh, sweep_number(table, r, "max_utilization_afresh"));
    }
    if (points > 0)
        PUSH_FORMAT(arena, finding->conclusions,
                    "Holding the %s changes the predicted mean by %+.1f%% on average, and %+.1f%% "
                    "at worst. The busiest link reaches %.1f%%, against %.1f%% planned afresh.",
                    *hold ? hold : "plan", 100 * sum / points, 100 * worst, 100 * busiest,
                    100 * afresh);
}

static void add_value(Strings *cells, SweepValue value, Dimension dimension, Arena *arena) {
    PUSH_FORMAT(arena, *cells, "%s", readable(value.measured.value, dimension).text);
    PUSH_FORMAT(arena, *cells, "%s", readable(value.predicted, dimension).text);
}

static void add_header(const SweepTable *table, DelayMeasure measure, Strings *cells,
                       Arena *arena) {
    for (size_t a = 0; a < table->axes; a++)
        PUSH(arena, *cells, table->header[a]);
    PUSH(arena, *cells, "status");
    PUSH(arena, *cells, "class");
    PUSH_FORMAT(arena, *cells, "%s_sim", MEASURE_NOUNS[measure]);
    PUSH_FORMAT(arena, *cells, "%s_model", MEASURE_NOUNS[measure]);
    /* Under their columns' names only where they are sure to be those columns. */
    PUSH(arena, *cells, measure == MEASURE_TOTAL ? "ratio_sim" : "ratio, simulated");
    PUSH(arena, *cells, measure == MEASURE_TOTAL ? "ratio_model" : "ratio, model");
    if (measure != MEASURE_TOTAL)
        PUSH(arena, *cells, "total delay");
}

Finding sweep_finding(const SweepTable *table, Arena *arena) {
    const DelayMeasure measure = leading_sweep_measure(table);
    Finding finding = {0};
    Strings *cells = &finding.tables[0].cells;
    add_header(table, measure, cells, arena);
    finding.tables[0].columns = cells->count;
    for (size_t r = 0; r < table->rows && r < LISTED_ROWS; r++) {
        for (size_t a = 0; a < table->axes; a++)
            PUSH_FORMAT(arena, *cells, "%s%s", a ? "" : "  ",
                        sweep_cell(table, r, table->header[a]));
        PUSH_FORMAT(arena, *cells, "%s", sweep_cell(table, r, "status"));
        PUSH_FORMAT(arena, *cells, "%s", sweep_cell(table, r, "class"));
        add_value(cells, sweep_mean(table, r, measure), DIM_TIME, arena);
        add_value(cells, sweep_ratio(table, r, measure), DIM_NONE, arena);
        const char *total = *sweep_cell(table, r, "sim_status") ? "delay_sim" : "delay_model";
        if (measure != MEASURE_TOTAL)
            PUSH_FORMAT(arena, *cells, "%s",
                        readable(sweep_number(table, r, total), DIM_TIME).text);
    }
    conclude(table, measure, &finding, arena);
    conclude_on_verdicts(table, &finding, arena);
    static const char *const HOLDS[] = {"", "splits",
                                        "paths"}; /* the first where it is not varied */
    for (size_t i = 0; i < COUNT_OF(HOLDS); i++)
        conclude_on_holding(table, HOLDS[i], &finding, arena);
    return finding;
}
