#include "predict/analytic/feeders.h"

#include "base/compiler.h"

#include <string.h>

enum { MAX_UPSTREAM_HOPS = 16 };

/* A feeder this many times as fast as its link has half the influence. */
#define FAST_FEEDER 1000
/* Links so much faster hardly space the packets, and the fitted networks have almost none. */
#define TRANSPARENT_SPEED 50

static FeedStep step_of(const Feeders *feeders, const Feed *feed) {
    const double *flow = feeders->plan->flow,
                 sending = 1 / link_at(feeders->scenario, feed->from)->capacity,
                 load = min(flow[feed->from] * sending, MAX_FEEDER_LOAD),
                 share = feed->flow / flow[feed->to];
    return (FeedStep){.feeder = {1, sending, sending * load / (1 - load),
                                 sending * sending * sending * sending, 1, sending},
                      .share = share,
                      .together = share * feed->flow / flow[feed->from]};
}

static History add_history(History sum, double factor, History part) {
    return (History){sum.links + factor * part.links,     sum.sending + factor * part.sending,
                     sum.waiting + factor * part.waiting, sum.slowest + factor * part.slowest,
                     sum.merged + factor * part.merged,   sum.shared + factor * part.shared};
}

/* Each round carries the histories one link further. `fed` is [link]: the mean history of the
 * packets that come from other links. */
static void spread_histories(Feeders *feeders, History *fed) {
    const Feed *feeds = feeders->feeds.list.at;
    const size_t count = feeders->feeds.list.count, links = link_count(feeders->scenario);
    memset(feeders->forwarded, 0, links * sizeof *feeders->forwarded);
    memset(fed, 0, links * sizeof *fed);
    for (size_t f = 0; f < count; f++)
        feeders->forwarded[feeds[f].to] += feeders->steps[f].share;
    for (int round = 0; round < MAX_UPSTREAM_HOPS; round++) {
        for (size_t f = 0; f < count; f++)
            feeders->steps[f].usual = add_history(
                (History){0}, max(1 - feeds[f].fresh / feeds[f].flow, 0), fed[feeds[f].from]);
        memset(fed, 0, links * sizeof *fed);
        for (size_t f = 0; f < count; f++) {
            const FeedStep *step = &feeders->steps[f];
            if (step->share > 0)
                fed[feeds[f].to] =
                    add_history(fed[feeds[f].to], step->share / feeders->forwarded[feeds[f].to],
                                history_after(step, step->usual));
        }
    }
    for (size_t e = 0; e < links; e++)
        feeders->upstream[e] = add_history((History){0}, feeders->forwarded[e], fed[e]);
}

/* Returns whether there were any; see FeedStep.share. */
static bool clear_transparent_feeds(const Feeders *feeders) {
    bool found = false;
    for (size_t f = 0; f < feeders->feeds.list.count; f++) {
        FeedStep *step = &feeders->steps[f];
        const double capacity = link_at(feeders->scenario, feeders->feeds.list.at[f].to)->capacity;
        if (slowest_sending(step) * capacity * TRANSPARENT_SPEED > 1)
            continue;
        step->share = step->together = 0;
        found = true;
    }
    return found;
}

static bool is_memoryless(const Scenario *scenario, const StreamLaws *laws) {
    bool memoryless = scenario->settings.traffic.sizes != SIZES_KEEP;
    for (size_t q = 0; q < queue_count(scenario) && memoryless; q++)
        memoryless = has_exponential_sizes(laws->queues[q]);
    return memoryless;
}

Status feeders_build(Feeders *feeders, Arena *arena, const Scenario *scenario, const Plan *plan,
                     Context *cx) {
    const size_t links = link_count(scenario);
    *feeders = (Feeders){.scenario = scenario,
                         .plan = plan,
                         .upstream = NEW(arena, History, links),
                         .forwarded = NEW(arena, double, links)};
    TRY(feeds_build(&feeders->feeds, arena, scenario, plan, cx));
    TRY(stream_laws_build(&feeders->laws, arena, scenario, plan, &feeders->feeds, cx));
    feeders->steps = NEW(arena, FeedStep, feeders->feeds.list.count);
    History *fed = NEW(arena, History, links);
    TRY(arena_check(arena, cx));
    for (size_t f = 0; f < feeders->feeds.list.count; f++)
        feeders->steps[f] = step_of(feeders, &feeders->feeds.list.at[f]);
    spread_histories(feeders, fed);
    if (clear_transparent_feeds(feeders))
        spread_histories(feeders, fed);
    feeders->memoryless = is_memoryless(scenario, &feeders->laws);
    return OK;
}

double feeder_influence(const Feeders *feeders, size_t link) {
    if (feeders->memoryless)
        return 0;
    const double capacity = link_at(feeders->scenario, link)->capacity;
    double influence = 0;
    for (size_t f = feeders->feeds.first[link]; f < feeders->feeds.first[link + 1]; f++) {
        const double slowness = FAST_FEEDER * capacity * feeders->steps[f].feeder.sending;
        influence += feeders->steps[f].share * slowness / (1 + slowness);
    }
    return influence;
}
