/* What a failure study shows. */
#include "output/report/finding.h"

#include <math.h>

enum { LISTED_FAILURES = 10 };

/* Measured if it was, or else predicted. */
static Label recovery_mean(const Recovery *recovery, DelayMeasure measure) {
    const double measured = measured_mean(&recovery->measured, measure).value;
    return readable(isnan(recovery->measured.delay)
                        ? forecast_mean(&recovery->forecast, MODEL_BEST, measure)
                        : measured,
                    DIM_TIME);
}

/* The total stays beside a leading sojourn, since a detour adds propagation. */
static const char *describe_recovery(const Outcome *intact, const Recovery *recovery,
                                     Arena *arena) {
    const DelayMeasure leading = leading_measure(intact);
    Text text = {.arena = arena};
    text_add(&text, "%.1f%%", 100 * recovery->utilization);
    if (is_road_plan(intact))
        return text_string(&text);
    text_add(&text, ", %s",
             recovery->feasible ? recovery_mean(recovery, leading).text : "overloaded");
    if (recovery->feasible && leading != MEASURE_TOTAL)
        text_add(&text, ", %s", recovery_mean(recovery, MEASURE_TOTAL).text);
    return text_string(&text);
}

static const char *legend(const Outcome *intact, Arena *arena) {
    const DelayMeasure leading = leading_measure(intact);
    return arena_format(arena, "The last two columns give the busiest link's utilization%s.",
                        is_road_plan(intact) ? ""
                        : leading == MEASURE_TOTAL
                            ? " and the mean delay"
                            : arena_format(arena, ", the mean %s and the mean total delay",
                                           MEASURE_NOUNS[leading]));
}

static void conclude_on_intact(const Outcome *intact, Finding *finding, Arena *arena) {
    const DelayMeasure leading = leading_measure(intact);
    const Forecast *forecast = &intact->prediction.overall;
    const Label total = readable(forecast->delay[MODEL_BEST], DIM_TIME);
    if (is_road_plan(intact))
        conclude_on_travel(intact, finding, arena);
    else if (leading == MEASURE_TOTAL)
        PUSH_FORMAT(arena, finding->conclusions, "Intact, the mean delay is %s.", total.text);
    else
        PUSH_FORMAT(
            arena, finding->conclusions, "Intact, the mean %s is %s and the mean total delay %s.",
            MEASURE_NOUNS[leading],
            readable(forecast_mean(forecast, MODEL_BEST, leading), DIM_TIME).text, total.text);
}

static void add_failure_row(const Outcome *intact, const Failure *failure, TextTable *table,
                            Arena *arena) {
    const size_t more = failure->down.count - 1 - (failure->reverse != NONE);
    PUSH_FORMAT(arena, table->cells, "  %s%s",
                link_name(&intact->scenario->network, failure->link).text,
                more ? arena_format(arena, " and %zu more", more) : "");
    PUSH_FORMAT(arena, table->cells, "%llu", (unsigned long long)failure->paths_hit);
    PUSH_FORMAT(arena, table->cells, "%s", readable(failure->rate_hit, DIM_RATE).text);
    PUSH_FORMAT(arena, table->cells, "%s", readable(failure->reoptimized.cut_off, DIM_RATE).text);
    PUSH_FORMAT(arena, table->cells, "%s", describe_recovery(intact, &failure->backup, arena));
    PUSH_FORMAT(arena, table->cells, "%s", describe_recovery(intact, &failure->reoptimized, arena));
}

Finding failure_finding(const Outcome *intact, const Failures *failures, Arena *arena) {
    static const char *const HEADER[] = {"worst failures", "paths hit",   "traffic hit",
                                         "cut off",        "on back-ups", "re-optimized"};
    Finding finding = {.tables[0].columns = COUNT_OF(HEADER), .legend = legend(intact, arena)};
    state_facts(intact, &finding, arena);
    for (size_t i = 0; i < COUNT_OF(HEADER); i++)
        PUSH(arena, finding.tables[0].cells, HEADER[i]);
    Ranked *ranked = NEW(arena, Ranked, failures->count);
    if (!ranked)
        return finding;
    size_t cutting = 0, overloading = 0, needing_paths = 0;
    for (uint32_t i = 0; i < failures->count; i++) {
        const Failure *failure = &failures->at[i];
        ranked[i] =
            (Ranked){failure->backup.utilization + 1e3 * failure->reoptimized.cut_off /
                                                       traffic_rate(&intact->scenario->traffic),
                     i};
        cutting += failure->reoptimized.cut_off > 0;
        overloading += !failure->reoptimized.feasible;
        needing_paths += failure->reoptimized.feasible && !failure->backup.feasible;
    }
    sort_ranked(ranked, failures->count);
    for (size_t i = 0; i < failures->count && i < LISTED_FAILURES; i++)
        add_failure_row(intact, &failures->at[ranked[i].index], &finding.tables[0], arena);
    PUSH_FORMAT(
        arena, finding.conclusions,
        "Of %zu failure%s, %zu cut traffic off, %zu overload the network under any routing, and "
        "%zu more do on the back-up paths alone.",
        failures->count, plural(failures->count), cutting, overloading, needing_paths);
    conclude_on_intact(intact, &finding, arena);
    return finding;
}
