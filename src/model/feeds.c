#include "model/feeds.h"

typedef struct {
    Feeds *feeds;
    Arena *arena;
    size_t classes;
    uint32_t *latest; /* [link] with `earlier`, chains the feeds into it, as index + 1 */
    Indices earlier;  /* [feed] */
} Collector;

static int by_target_and_source(const void *left, const void *right) {
    const Feed *a = left, *b = right;
    return a->to != b->to ? COMPARE(a->to, b->to) : COMPARE(a->from, b->from);
}

/* NOLINTBEGIN(clang-analyzer-core.NullDereference): `latest` is all 0 while the lists are empty */
static Feed *feed_between(Collector *found, uint32_t from, uint32_t to) {
    Feeds *feeds = found->feeds;
    for (uint32_t at = found->latest[to]; at; at = found->earlier.at[at - 1])
        if (feeds->list.at[at - 1].from == from)
            return &feeds->list.at[at - 1];
    double *class_flow = arena_small(found->arena, NULL, found->classes * sizeof(double));
    PUSH(found->arena, feeds->list, (Feed){from, to, 0, 0, class_flow});
    PUSH(found->arena, found->earlier, found->latest[to]);
    if (found->arena->failed)
        return NULL;
    found->latest[to] = (uint32_t)feeds->list.count;
    return &feeds->list.at[feeds->list.count - 1];
}
/* NOLINTEND(clang-analyzer-core.NullDereference) */

Status feeds_build(Feeds *feeds, Arena *arena, const Scenario *scenario, const Plan *plan,
                   Context *cx) {
    const size_t links = link_count(scenario);
    *feeds = (Feeds){.first = NEW(arena, size_t, links + 1)};
    Collector found = {feeds, arena, class_count(scenario), NEW(arena, uint32_t, links), {0}};
    TRY(arena_check(arena, cx));
    for (size_t p = 0; p < plan->paths.count; p++) {
        const Path *path = &plan->paths.at[p];
        for (uint32_t h = 1; h < path->hops && path->rate > 0; h++) {
            Feed *feed = feed_between(&found, path->links[h - 1], path->links[h]);
            if (!feed)
                return arena_check(arena, cx);
            feed->flow += path->rate;
            feed->fresh += h == 1 ? path->rate : 0;
            feed->class_flow[demand_at(scenario, path->demand)->cls] += path->rate;
        }
    }
    SORT(feeds->list, by_target_and_source);
    for (size_t f = 0; f < feeds->list.count; f++)
        feeds->first[feeds->list.at[f].to + 1]++;
    for (size_t e = 0; e < links; e++)
        feeds->first[e + 1] += feeds->first[e];
    return OK;
}
