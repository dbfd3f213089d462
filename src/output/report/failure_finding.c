/* What a failure study shows. */
#include "output/report/finding.h"

#include <math.h>

enum { LISTED_FAILURES = 10 };

static void add_failure_row(const Outcome *intact, const Failure *failure, TextTable *table,
                            Arena *arena) {
    const size_t more = failure->down.count - 1 - (failure->reverse != NONE);
    PUSH_FORMAT(arena, table->cells, "  %s%s",
                link_name(&intact->scenario->network, failure->link).text,
                more ? arena_format(arena, " and %zu more", more) : "");
    PUSH_FORMAT(arena, table->cells, "%llu", (unsigned long long)failure->paths_hit);
    PUSH_FORMAT(arena, table->cells, "%s", readable(failure->rate_hit, DIM_RATE).text);
    PUSH_FORMAT(arena, table->cells, "%s", readable(failure->reoptimized.cut_off, DIM_RATE).text);
    const Recovery *both[] = {&failure->backup, &failure->reoptimized};
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        const double delay = isnan(both[i]->measured.delay) ? both[i]->forecast.delay[MODEL_BEST]
                                                            : both[i]->measured.delay;
        if (is_road_plan(intact))
            PUSH_FORMAT(arena, table->cells, "%.1f%%", 100 * both[i]->utilization);
        else
            PUSH_FORMAT(arena, table->cells, "%.1f%%, %s", 100 * both[i]->utilization,
                        both[i]->feasible ? readable(delay, DIM_TIME).text : "overloaded");
    }
}

Finding failure_finding(const Outcome *intact, const Failures *failures, Arena *arena) {
    static const char *const HEADER[] = {"worst failures", "paths hit",   "traffic hit",
                                         "cut off",        "on back-ups", "re-optimized"};
    Finding finding = {
        .tables[0].columns = COUNT_OF(HEADER),
        .legend =
            is_road_plan(intact)
                ? "The last two columns give the busiest link's utilization."
                : "The last two columns give the busiest link's utilization and the mean delay."};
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
    if (is_road_plan(intact))
        conclude_on_travel(intact, &finding, arena);
    else
        PUSH_FORMAT(arena, finding.conclusions, "Intact, the mean delay is %s.",
                    readable(intact->prediction.overall.delay[MODEL_BEST], DIM_TIME).text);
    return finding;
}
