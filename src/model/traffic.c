#include "model/traffic.h"

#include "base/queueing.h"

#include <math.h>
#include <stdlib.h>

static int by_pair_and_class(const void *left, const void *right) {
    const Demand *a = left, *b = right;
    if (a->from != b->from)
        return COMPARE(a->from, b->from);
    return a->to != b->to ? COMPARE(a->to, b->to) : COMPARE(a->cls, b->cls);
}

/* Repeats are ordered too, so that their sum does not depend on how qsort treats ties. */
static int by_pair_class_and_rate(const void *left, const void *right) {
    const Demand *a = left, *b = right;
    const int order = by_pair_and_class(a, b);
    return order ? order : a->rate != b->rate ? COMPARE(a->rate, b->rate) : COMPARE(a->law, b->law);
}

static Demand merge_repeats(Traffic *traffic, const Demand *repeats, size_t count, Arena *arena) {
    Demand sum = repeats[0];
    for (size_t i = 1; i < count; i++) {
        sum.rate += repeats[i].rate;
        sum.bound = fmin(sum.bound, repeats[i].bound);
    }
    if (count == 1 || !arena)
        return sum;
    sum.rows = (uint32_t)traffic->rows.count + 1;
    for (size_t i = 0; i < count; i++)
        PUSH(arena, traffic->rows, (SourceRow){repeats[i].law, (uint32_t)count, repeats[i].rate});
    return sum;
}

size_t traffic_merge(Traffic *traffic, Arena *arena) {
    SORT(traffic->demands, by_pair_class_and_rate);
    Demand *demands = traffic->demands.at;
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < traffic->demands.count; first = end) {
        while (end < traffic->demands.count &&
               by_pair_and_class(&demands[first], &demands[end]) == 0)
            end++;
        demands[kept++] = merge_repeats(traffic, &demands[first], end - first, arena);
    }
    const size_t repeats = traffic->demands.count - kept;
    traffic->demands.count = kept;
    return repeats;
}

uint32_t traffic_find(const Traffic *traffic, uint32_t from, uint32_t to, uint32_t cls) {
    if (traffic->demands.count == 0)
        return NONE;
    const Demand key = {.from = from, .to = to, .cls = cls};
    const Demand *found =
        bsearch(&key, traffic->demands.at, traffic->demands.count, sizeof key, by_pair_and_class);
    return found ? (uint32_t)(found - traffic->demands.at) : NONE;
}

double traffic_rate(const Traffic *traffic) {
    double total = 0;
    for (size_t d = 0; d < traffic->demands.count; d++)
        total += traffic->demands.at[d].rate;
    return total;
}

double traffic_packet_rate(const Traffic *traffic) {
    double rate[MAX_CLASSES] = {0}, total = 0;
    for (size_t d = 0; d < traffic->demands.count; d++)
        rate[traffic->demands.at[d].cls] += traffic->demands.at[d].rate;
    for (size_t c = 0; c < traffic->classes.count; c++)
        total += rate[c] / mean_bits(&traffic->classes.at[c].source);
    return total;
}

double traffic_mean_bits(const Traffic *traffic) {
    return traffic_rate(traffic) / traffic_packet_rate(traffic);
}
