#include "predict/pairs/feed_waits.h"

#include "predict/pairs/terms.h"

#define MIN_RELATIVE_WAIT 0.02 /* the sum of the terms can fall below -1, and a wait cannot */

/* How much longer a feed waits than the packets that start at the link, over the mean wait. */
static double relative_excess(const FeedModel *model, const Feed *feed, size_t cls) {
    const FeedFeatures features = feed_features(model, feed, cls);
    double sum = 0;
    for (const Term *term = FEED_TERMS; term < FEED_TERMS + TERM_COUNT; term++)
        sum += term->coefficient * term_value(term, &features);
    return sum;
}

static void split_queue(const FeedModel *model, size_t link, size_t cls, const FeedWaits *waits) {
    const Feeds *feeds = &model->feeders->feeds;
    const size_t classes = class_count(model->feeders->scenario), q = link * classes + cls,
                 first = feeds->first[link], end = feeds->first[link + 1];
    const double flow = model->feeders->plan->class_flow[q];
    /* Where the buffer sets the wait, the spacing of arrivals does not change it. */
    const double wait = model->queues[q].wait * (1 - 100 * model->queues[q].loss);
    if (!(flow > 0 && wait > 0 && isfinite(wait) && model->queues[q].wait > 0))
        return;
    double mean = 0;
    for (size_t f = first; f < end; f++) {
        const Feed *feed = &feeds->list.at[f];
        if (feed->class_flow[cls] > 0)
            waits->fed[f * classes + cls] = relative_excess(model, feed, cls);
        mean += feed->class_flow[cls] / flow * waits->fed[f * classes + cls];
    }
    /* Raising a wait to its floor raises the mean, which the division restores. */
    const double starting = max(1 - mean, MIN_RELATIVE_WAIT);
    double total = starting;
    for (size_t f = first; f < end; f++) {
        double *own = &waits->fed[f * classes + cls];
        *own = max(1 + *own - mean, MIN_RELATIVE_WAIT);
        total += feeds->list.at[f].class_flow[cls] / flow * (*own - starting);
    }
    waits->starting[q] = wait * (starting / total - 1);
    for (size_t f = first; f < end; f++)
        waits->fed[f * classes + cls] = wait * (waits->fed[f * classes + cls] / total - 1);
}

Status feed_waits_build(FeedWaits *waits, Arena *arena, const Feeders *feeders,
                        const Forecast *queues, Context *cx) {
    const Scenario *scenario = feeders->scenario;
    const size_t classes = class_count(scenario);
    *waits = (FeedWaits){NEW(arena, double, queue_count(scenario)),
                         NEW(arena, double, feeders->feeds.list.count *classes)};
    TRY(arena_check(arena, cx));
    if (scenario->settings.traffic.sizes != SIZES_KEEP)
        return OK;
    SCRATCH(scratch);
    const FeedModel model = feed_model_create(feeders, queues, &scratch);
    TRY(arena_check(&scratch, cx));
    for (size_t e = 0; e < link_count(scenario); e++)
        for (size_t c = 0; c < classes; c++)
            split_queue(&model, e, c, waits);
    return OK;
}

size_t find_feed(const Feeds *feeds, uint32_t from, uint32_t to) {
    size_t low = feeds->first[to], high = feeds->first[to + 1];
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (feeds->list.at[middle].from == from)
            return middle;
        if (feeds->list.at[middle].from < from)
            low = middle + 1;
        else
            high = middle;
    }
    return NONE;
}
