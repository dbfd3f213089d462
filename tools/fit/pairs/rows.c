#include "tools/fit/pairs/rows.h"

#include "predict/pairs/feed_waits.h"
#include "predict/queues.h"

#define NOISE_FLOOR 0.015 /* the relative error in a sojourn at which a row's weight is halved */
#define MIN_VARIANCE 1e-4 /* of a size or a sum along paths, for a slope to show */

enum { MIN_QUEUE_PACKETS = 1000 };

/* A case's measurements, summed by the way that packets came. */
typedef struct {
    FeedModel model;
    Waited *all, *starting;     /* [link][class] */
    Waited *fed;                /* [feed][class] */
    const QueueResult *results; /* [link][class] */
    double *class_sojourn;      /* [class] mean per hop */
} Sums;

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
                 .excess = (own.wait / own.packets - mean) / queue->wait,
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

static Status sum_case(Sums *sums, Arena *arena, const Case *made, const Observation *seen,
                       Context *cx) {
    const size_t count = queue_count(&made->scenario), classes = class_count(&made->scenario);
    Feeders *feeders = NEW(arena, Feeders, 1);
    Forecast *queues = NEW(arena, Forecast, count);
    TRY(arena_check(arena, cx));
    TRY(feeders_build(feeders, arena, &made->scenario, &made->plan, cx));
    QueueResult *results = NEW(arena, QueueResult, queue_count(&made->scenario));
    TRY(arena_check(arena, cx));
    TRY(predict_queues(feeders, queues, results, cx));
    *sums = (Sums){feed_model_create(feeders, queues, arena),
                   NEW(arena, Waited, count),
                   NEW(arena, Waited, count),
                   NEW(arena, Waited, (classes * feeders->feeds.list.count)),
                   results,
                   NEW(arena, double, classes)};
    TRY(arena_check(arena, cx));

    sum_hops(sums, seen);
    return OK;
}

static bool is_measured(const Sums *sums, size_t q) {
    return sums->all[q].packets >= MIN_QUEUE_PACKETS && sums->all[q].wait > 0 &&
           sums->all[q].packets > sums->starting[q].packets;
}

Status add_feed_rows(Rows *rows, Arena *arena, const Case *made, const Observation *seen,
                     Context *cx) {
    SCRATCH(scratch);
    Sums sums;
    TRY(sum_case(&sums, &scratch, made, seen, cx));
    for (size_t e = 0, q = 0; e < link_count(&made->scenario); e++)
        for (size_t c = 0; c < class_count(&made->scenario); c++, q++)
            if (is_measured(&sums, q))
                add_queue(rows, arena, &sums, e, c);
    return arena_check(arena, cx);
}

/* Over one class's packets in one feed: the covariances of the history's sums with each other, and
 * in the last column with the wait. */
typedef struct {
    double of[HISTORY_COUNT][HISTORY_COUNT + 1];
} Covariances;

static void add_path(Covariances *all, const Sums *sums, const FeedWaits *waits, const Path *path,
                     const Waited *hops) {
    const size_t cls = demand_at(sums->model.feeders->scenario, path->demand)->cls;
    History history = history_start(waits, path->links[0], cls);
    for (uint32_t h = 1; h < path->hops; h++) {
        const size_t feed = find_feed(&waits->feeds, path->links[h - 1], path->links[h]),
                     at = feed * waits->classes + cls;
        const Waited fed = sums->fed[at];
        const double *mean = waits->fed[at].mean.of;
        for (int i = 0; i < HISTORY_COUNT && fed.packets > 0; i++) {
            const double deviation = (history.of[i] - mean[i]) / fed.packets;
            for (int j = 0; j < HISTORY_COUNT; j++)
                all[at].of[i][j] += deviation * hops[h].packets * (history.of[j] - mean[j]);
            all[at].of[i][HISTORY_COUNT] +=
                deviation * (hops[h].wait - hops[h].packets * fed.wait / fed.packets);
        }
        history = history_after(waits, history, feed, cls);
    }
}

/* Cholesky's factorization gives a few rows with the same least squares as one for every path. */
static void add_inflow(Rows *rows, Arena *arena, const Sums *sums, size_t f, size_t cls,
                       Covariances left) {
    const Feed *feed = &sums->model.feeders->feeds.list.at[f];
    const size_t classes = class_count(sums->model.feeders->scenario), q = feed->to * classes + cls;
    if (!is_measured(sums, q))
        return;
    for (int i = 0; i < HISTORY_COUNT; i++) {
        const double *pivot = left.of[i];
        if (pivot[i] < MIN_VARIANCE)
            continue;
        const FeedFeatures features = feed_features(&sums->model, feed, cls);
        Row row = row_of(sums, q, cls, sums->fed[f * classes + cls], 0);
        row.features = features;
        row.excess = pivot[HISTORY_COUNT] / sqrt(pivot[i]) / sums->model.queues[q].wait;
        for (int e = 0; e < EFFECT_COUNT; e++)
            row.features.effect[e] = features.effect[HISTORY_EFFECTS[e].effect] *
                                     pivot[HISTORY_EFFECTS[e].sum] / sqrt(pivot[i]);
        PUSH(arena, *rows, row);
        for (int later = i + 1; later < HISTORY_COUNT; later++)
            for (int j = 0; j <= HISTORY_COUNT; j++)
                left.of[later][j] -= pivot[later] / pivot[i] * pivot[j];
    }
}

Status add_history_rows(Rows *rows, Arena *arena, const Case *made, const Observation *seen,
                        Context *cx) {
    SCRATCH(scratch);
    Sums sums;
    FeedWaits waits;
    TRY(sum_case(&sums, &scratch, made, seen, cx));
    TRY(feed_waits_build(&waits, &scratch, sums.model.feeders, sums.model.queues, sums.results,
                         cx));
    Covariances *all = NEW(&scratch, Covariances, (waits.feeds.list.count * waits.classes));
    TRY(arena_check(&scratch, cx));
    for (size_t p = 0; p < made->plan.paths.count; p++)
        add_path(all, &sums, &waits, &made->plan.paths.at[p], &seen->hops[seen->first[p]]);
    for (size_t f = 0; f < waits.feeds.list.count; f++)
        for (size_t c = 0; c < waits.classes; c++)
            add_inflow(rows, arena, &sums, f, c, all[f * waits.classes + c]);
    PUSH(arena, *rows, (Row){.ends_queue = true}); /* with no shares, no mean is taken off */
    return arena_check(arena, cx);
}

/* One row with the same least squares as one for every packet. */
static void add_size_row(Rows *rows, Arena *arena, const Sums *sums, const Feed *feed, size_t link,
                         size_t cls, Waited own) {
    const size_t q = link * class_count(sums->model.feeders->scenario) + cls;
    if (own.packets < MIN_QUEUE_PACKETS || !(sums->all[q].wait > 0))
        return;
    const double mean = own.longer / own.packets,
                 variance = own.longer_squared / own.packets - mean * mean;
    if (variance < MIN_VARIANCE)
        return;
    Row row = row_of(sums, q, cls, own, 0);
    row.features = size_features(&sums->model, feed, link, cls);
    row.excess = (own.longer_by_wait - mean * own.wait) / own.packets / variance /
                 sums->model.queues[q].wait;
    row.weight *= sqrt(variance);
    PUSH(arena, *rows, row);
}

Status add_size_rows(Rows *rows, Arena *arena, const Case *made, const Observation *seen,
                     Context *cx) {
    SCRATCH(scratch);
    Sums sums;
    TRY(sum_case(&sums, &scratch, made, seen, cx));
    const Feeds *feeds = &sums.model.feeders->feeds;
    const size_t classes = class_count(&made->scenario);
    for (size_t e = 0; e < link_count(&made->scenario); e++) {
        for (size_t c = 0; c < classes; c++) {
            add_size_row(rows, arena, &sums, NULL, e, c, sums.starting[e * classes + c]);
            for (size_t f = feeds->first[e]; f < feeds->first[e + 1]; f++)
                add_size_row(rows, arena, &sums, &feeds->list.at[f], e, c,
                             sums.fed[f * classes + c]);
        }
    }
    PUSH(arena, *rows, (Row){.ends_queue = true});
    return arena_check(arena, cx);
}
