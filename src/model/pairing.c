#include "model/pairing.h"

#include "base/arena.h"

#include <math.h>

enum { LOW_NODE, HIGH_NODE, LOG_CAPACITY, DELAY, METRIC, KEY_COUNT };

typedef struct {
    double key[KEY_COUNT];
    uint32_t link;
    bool forward; /* from the lower node to the higher */
} Entry;

typedef struct {
    Entry *at;
    size_t count;
} Entries;

static double or_zero(double value) {
    return isfinite(value) ? value : 0;
}

static Entry entry_for(const Link *links, uint32_t link) {
    const Link *at = &links[link];
    return (Entry){{fmin(at->from, at->to), fmax(at->from, at->to), or_zero(log(at->capacity)),
                    or_zero(at->delay), or_zero(at->metric)},
                   link,
                   at->from < at->to};
}

static int compare_keys(const Entry *a, const Entry *b, int keys) {
    for (int k = 0; k < keys; k++)
        if (a->key[k] != b->key[k])
            return COMPARE(a->key[k], b->key[k]);
    return 0;
}

static int by_keys(const void *first, const void *second) {
    const Entry *a = first, *b = second;
    const int order = compare_keys(a, b, KEY_COUNT);
    return order ? order : COMPARE(a->link, b->link);
}

/* Whether `next`, which sorts after `present`, is the better partner for `entry`. */
static bool prefers_next(const Entry *entry, const Entry *present, const Entry *next) {
    if (compare_keys(next, entry, KEY_COUNT) < 0)
        return true;
    for (int k = LOG_CAPACITY; k < KEY_COUNT; k++) {
        const double to_present = fabs(present->key[k] - entry->key[k]),
                     to_next = fabs(next->key[k] - entry->key[k]);
        if (to_present != to_next)
            return to_next < to_present;
    }
    return false;
}

/* Pairs two sorted lists in order, passing over the longer one's least similar links. */
static void pair_by_rank(Entries fewer, Entries more, uint32_t *reverse) {
    for (size_t i = 0, j = 0; i < fewer.count; i++, j++) {
        while (more.count - j > fewer.count - i &&
               prefers_next(&fewer.at[i], &more.at[j], &more.at[j + 1]))
            j++;
        reverse[fewer.at[i].link] = more.at[j].link;
        reverse[more.at[j].link] = fewer.at[i].link;
    }
}

/* Pairs the links still single within each run that agrees in its first `keys` keys. `sides` is
 * room for each direction's. */
static void pair_runs(Entries all, int keys, Entries sides[2], uint32_t *reverse) {
    for (size_t first = 0, end = 0; first < all.count; first = end) {
        sides[0].count = sides[1].count = 0;
        for (; end < all.count && compare_keys(&all.at[first], &all.at[end], keys) == 0; end++) {
            Entries *side = &sides[all.at[end].forward];
            if (reverse[all.at[end].link] == NONE)
                side->at[side->count++] = all.at[end];
        }
        const bool fewer = sides[1].count < sides[0].count;
        pair_by_rank(sides[fewer], sides[!fewer], reverse);
    }
}

Status pair_links(const Link *links, size_t link_count, uint32_t *reverse, Context *cx) {
    SCRATCH(scratch);
    Entries all = {NEW(&scratch, Entry, link_count), 0};
    Entries sides[2] = {{NEW(&scratch, Entry, link_count), 0},
                        {NEW(&scratch, Entry, link_count), 0}};
    TRY(arena_check(&scratch, cx));
    for (uint32_t e = 0; e < link_count; e++) {
        reverse[e] = NONE;
        all.at[all.count++] = entry_for(links, e);
    }
    SORT(all, by_keys);
    for (int keys = KEY_COUNT; keys > HIGH_NODE; keys--)
        pair_runs(all, keys, sides, reverse);
    return OK;
}
