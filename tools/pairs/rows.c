#include "tools/pairs/rows.h"

#include "predict/pairs/feed_waits.h"
#include "predict/queues.h"

#define NOISE_FLOOR 0.015 /* the relative error in a sojourn at which a row's weight is halved */

enum { MIN_QUEUE_PACKETS = 1000 };

/* A case's measurements, summed by the way that packets came. */
typedef struct {
    FeedModel model;
    Waited *all, *starting; /* [link][class] */
    Waited *fed;            /* [feed][class] */
    double *class_sojourn;  /* [class] mean per hop */
} Sums;

static void add_waited(Waited *sum, Waited part) {
    sum->wait += part.wait;
    sum->packets += part.packets;
}

static void sum_hops(const Sums *sums, const Observation *seen) {
    const Feeders *feeders = sums->model.feeders;
    const size_t classes = class_count(feeders->scenario);
    double flow[MAX_CLASSES] = {0};
    for (size_t p = 0; p < feeders->plan->paths.count; p++) {
        const Path *path = &feeders->plan->paths.at[p];
        const size_t cls = demand_at(feeders->scenario, path->demand)->cls;
        for (uint32_t h = 0; h < path->hops; h++) {
            const Waited hop = seen->hops[seen->first[p] + h];
            const size_t q = path->links[h] * classes + cls,
                         f = h ? find_feed(&feeders->feeds, path->links[h - 1], path->links[h]) : 0;
            add_waited(&sums->all[q], hop);
            add_waited(h ? &sums->fed[f * classes + cls] : &sums->starting[q], hop);
            sums->class_sojourn[cls] += path->rate * sums->model.queues[q].sojourn;
            flow[cls] += path->rate;
        }
    }
    for (size_t c = 0; c < classes; c++)
        sums->class_sojourn[c] /= flow[c];
}

/* Errors count against the sojourn, and for less at a link that is quick for its network. */
static Row row_of(const Sums *sums, size_t q, size_t cls, Waited own, double share) {
    const Forecast *queue = &sums->model.queues[q];
    const double mean = sums->all[q].wait / sums->all[q].packets,
                 typical = sums->class_sojourn[cls],
                 scale = queue->wait / (queue->sojourn + typical / 2);
    if (own.packets == 0)
        return (Row){.share = share};
    const double variance = (2 + 2 * queue->transmission / queue->wait) / own.packets;
    return (Row){.share = share,
                 .excess = own.wait / own.packets / mean - 1,
                 .weight =
                     scale / sqrt(1 + variance * scale * scale / (NOISE_FLOOR * NOISE_FLOOR))};
}

static void add_queue(Rows *rows, Arena *arena, const Sums *sums, size_t link, size_t cls) {
    const Feeders *feeders = sums->model.feeders;
    const size_t classes = class_count(feeders->scenario), q = link * classes + cls;
    double starting = 1;
    for (size_t f = feeders->feeds.first[link]; f < feeders->feeds.first[link + 1]; f++) {
        const Feed *feed = &feeders->feeds.list.at[f];
        if (feed->class_flow[cls] == 0)
            continue;
        Row row = row_of(sums, q, cls, sums->fed[f * classes + cls],
                         feed->class_flow[cls] / feeders->plan->class_flow[q]);
        row.features = feed_features(&sums->model, feed, cls);
        starting -= row.share;
        PUSH(arena, *rows, row);
    }
    Row last = row_of(sums, q, cls, sums->starting[q], starting);
    last.ends_queue = true;
    PUSH(arena, *rows, last);
}

Status add_rows(Rows *rows, Arena *arena, const Case *made, const Observation *seen, Context *cx) {
    SCRATCH(scratch);
    const size_t count = queue_count(&made->scenario), classes = class_count(&made->scenario);
    Feeders feeders;
    Forecast *queues = NEW(&scratch, Forecast, count);
    TRY(feeders_build(&feeders, &scratch, &made->scenario, &made->plan, cx));
    TRY(predict_queues(&feeders, queues, cx));
    const Sums sums = {feed_model_create(&feeders, queues, &scratch), NEW(&scratch, Waited, count),
                       NEW(&scratch, Waited, count),
                       NEW(&scratch, Waited, classes * feeders.feeds.list.count),
                       NEW(&scratch, double, classes)};
    TRY(arena_check(&scratch, cx));
    sum_hops(&sums, seen);
    for (size_t e = 0, q = 0; e < link_count(&made->scenario); e++)
        for (size_t c = 0; c < classes; c++, q++)
            if (sums.all[q].packets >= MIN_QUEUE_PACKETS && sums.all[q].wait > 0 &&
                sums.all[q].packets > sums.starting[q].packets)
                add_queue(rows, arena, &sums, e, c);
    return arena_check(arena, cx);
}
