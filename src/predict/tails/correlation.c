#include "predict/tails/correlation.h"

#include "base/compiler.h"

static double feed_flow(const Feeds *feeds, uint32_t from, uint32_t to) {
    size_t low = feeds->first[to], high = feeds->first[to + 1];
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (feeds->list.at[middle].from == from)
            return feeds->list.at[middle].flow;
        if (feeds->list.at[middle].from < from)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

/* Each feature is a sum of products of standard deviations, as a covariance would be, over the
 * variance that the path would have without any. */
double warp_features(const ClassModel *model, const uint32_t *links, uint32_t hops,
                     double features[WARP_INPUTS]) {
    const SizeLaw *size = own_size(model);
    double sums[WARP_INPUTS] = {0}, variance = 0, transmission = 0, exposure = 0, carried = 0,
           last_deviation = 0, last_size = 0, waits = 0;
    for (uint32_t h = 0; h < hops; h++) {
        const Hop *hop = model->hops[links[h]];
        const LinkState *state = hop->law.state;
        const double own = hop->deviation, square = own * own, residual = state->residual.first,
                     flow = h ? feed_flow(model->feeds, links[h - 1], links[h]) : 0,
                     fed = flow / model->plan->flow[links[h]],
                     passed = h ? flow / model->plan->flow[links[h - 1]] : 0,
                     pair = own * last_deviation, behind = own * (own + last_deviation + last_size);
        carried = fed * (carried + last_deviation);
        exposure += (h ? 0.2 + 0.8 * fed : 0) * behind;
        sums[0] += 3 * fed * pair;
        sums[1] += 3 * fed * passed * pair;
        sums[2] += own * carried;
        sums[3] += 4 * fed * own * last_size;
        sums[4] += 2 * fed * square;
        sums[5] += 4 * (1 - state->smoothing) * square;
        sums[6] += (3 * state->load - 1.5) * square;
        sums[7] += 2 * hop->favour * square;
        sums[8] += (2 * min(state->residual.second / (residual * residual), 4) - 4) * square;
        sums[9] += 2 * own * waits;
        last_deviation = own;
        last_size = size->deviation / state->link->capacity;
        waits += own;
        variance += square;
        transmission += last_size;
    }
    const double total = variance + transmission * transmission;
    if (!(variance > 0))
        return 0;
    for (int f = 0; f < 10; f++)
        features[f] = sums[f] / (f < 4 ? total : variance);
    features[2] = log1p(2 * features[2]);
    features[9] = log1p(features[9]) - 1;
    features[10] = 3 * variance / total - 2;
    features[11] = min(size->deviation / size->mean, 1.5) - 0.7;
    return exposure / (exposure + (model->query.measure == MEASURE_WAIT ? variance : total));
}

Warp path_warp(const ClassModel *model, const uint32_t *links, uint32_t hops, double pivot) {
    if (hops < 2 || model->scenario->settings.traffic.sizes != SIZES_KEEP)
        return (Warp){0};
    double features[WARP_INPUTS], outputs[WARP_COUNT];
    const double gate = warp_features(model, links, hops, features);
    if (gate == 0)
        return (Warp){0};
    if (model->given_warp)
        return warp_from(pivot, gate, model->given_warp);
    learned_warp(features, model->query.measure, outputs);
    return warp_from(pivot, gate, outputs);
}
