#include "model/metric.h"

#include <math.h>

#define MIN_LENGTH 1e-9

Status metric_lengths(const Scenario *scenario, double **lengths, Arena *arena, Context *cx) {
    double *length = *lengths = NEW(arena, double, link_count(scenario));
    TRY(arena_check(arena, cx));
    double longest = 0;
    for (uint32_t e = 0; e < link_count(scenario); e++) {
        const Link *link = link_at(scenario, e);
        const double by_metric[] = {[METRIC_HOPS] = 1,
                                    [METRIC_INVERSE_CAPACITY] = 1 / link->capacity,
                                    [METRIC_DELAY] = link->delay,
                                    [METRIC_GIVEN] = link->metric};
        length[e] = by_metric[scenario->settings.routing.metric];
        if (isnan(length[e]))
            return FAIL(cx, ERR_INPUT, "routing.metric is 'given', but link %s has no metric",
                        link_name(&scenario->network, e).text);
        longest = fmax(longest, length[e]);
    }
    if (longest == 0)
        return FAIL(cx, ERR_INPUT,
                    "routing.metric gives every link length 0; choose another metric");
    for (size_t e = 0; e < link_count(scenario); e++)
        length[e] /= longest;
    return OK;
}

Status positive_metric_lengths(const Scenario *scenario, double **lengths, Arena *arena,
                               Context *cx) {
    TRY(metric_lengths(scenario, lengths, arena, cx));
    for (size_t e = 0; e < link_count(scenario); e++)
        (*lengths)[e] = fmax((*lengths)[e], MIN_LENGTH);
    return OK;
}

Status plan_metric_lengths(const Scenario *scenario, const Plan *plan, double **lengths,
                           Arena *arena, Context *cx) {
    *lengths = plan->igp.metric;
    return *lengths ? OK : positive_metric_lengths(scenario, lengths, arena, cx);
}
