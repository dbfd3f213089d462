#include "sim/stats/timeline.h"

#include "base/compiler.h"
#include "sim/stats/ratio.h"

static TimelinePoint estimate_point(const Tallies *const *tallies, size_t count, size_t index,
                                    double seconds) {
    RatioSums delay = {0}, sojourn = {0}, loss = {0}, bit_loss = {0}, throughput = {0};
    for (size_t r = 0; r < count; r++) {
        const IntervalTally *own = &tallies[r]->timeline[index];
        ratio_add(&delay, own->delay, own->count);
        ratio_add(&sojourn, own->sojourn, own->count);
        ratio_add(&loss, own->drops, own->count + own->drops);
        ratio_add(&bit_loss, own->lost_bits, own->bits + own->lost_bits);
        ratio_add(&throughput, own->bits - own->duplicate_bits, seconds);
    }
    TimelinePoint point = {mean_delay_estimate(&delay), mean_delay_estimate(&sojourn),
                           ratio_estimate(&loss), ratio_estimate(&throughput),
                           ratio_estimate(&bit_loss).value};
    point.loss.half_width += 3 / loss.x; /* losses that may not have been seen */
    return point;
}

static Interval estimate_utilization(const Tallies *const *tallies, size_t count, size_t index,
                                     double most_bits) {
    RatioSums sums = {0};
    for (size_t r = 0; r < count; r++)
        ratio_add(&sums, tallies[r]->timeline_bits[index], most_bits);
    const Interval utilization = ratio_estimate(&sums);
    return (Interval){clamp(utilization.value, 0, 1), utilization.half_width};
}

Status estimate_timeline(const Tallies *const *tallies, size_t count, Measurement *measurement,
                         Context *cx) {
    const Experiment *experiment = tallies[0]->experiment;
    const Scenario *scenario = experiment->scenario;
    const size_t classes = class_count(scenario), links = link_count(scenario);
    Timeline *timeline = &measurement->timeline;
    *timeline = (Timeline){experiment->intervals, experiment->interval,
                           scenario->settings.simulation.duration,
                           NEW(&measurement->arena, TimelinePoint, experiment->intervals * classes),
                           NEW(&measurement->arena, Interval, experiment->intervals * links)};
    TRY(arena_check(&measurement->arena, cx));
    /* An interruption leaves only the intervals that every replication has finished. */
    for (size_t r = 0; r < count; r++)
        while (timeline->count > 0 && interval_end(timeline, timeline->count - 1) >
                                          tallies[r]->seconds + 1e-6 * timeline->interval)
            timeline->count--;
    for (size_t i = 0; i < timeline->count; i++) {
        const double seconds = interval_end(timeline, i) - (double)i * timeline->interval;
        for (size_t c = 0; c < classes; c++)
            timeline->classes[i * classes + c] =
                estimate_point(tallies, count, i * classes + c, seconds);
        for (size_t e = 0; e < links; e++)
            timeline->utilization[i * links + e] = estimate_utilization(
                tallies, count, i * links + e, seconds * link_at(scenario, e)->capacity);
    }
    return OK;
}
