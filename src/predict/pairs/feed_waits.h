/* A class's wait at a link, by the link that its packets come from. Those that start at the link
 * arrive as Poisson and see time averages. Those from another link cannot overtake each other, are
 * spaced by their own sizes, and bunch behind long packets. */
#ifndef WEIR_PREDICT_PAIRS_FEED_WAITS_H
#define WEIR_PREDICT_PAIRS_FEED_WAITS_H

#include "predict/forecast.h"
#include "predict/learned/feeders.h"

/* `queues` is [link][class]. O(feeds * classes^2). */
Status feed_waits_build(FeedWaits *waits, Arena *arena, const Feeders *feeders,
                        const Forecast *queues, Context *cx);
/* The index of the feed, or NONE if no traffic takes that turn. */
size_t find_feed(const Feeds *feeds, uint32_t from, uint32_t to);

#endif
