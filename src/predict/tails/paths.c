#include "predict/tails/paths.h"

#include "base/compiler.h"

#include <math.h>
#include <string.h>

enum { SLOTS = 8 };

/* Steps are powers of 2, so that paths share their queues' lattices. A path that needs more than
 * this share of one is blended with the next, lest its tail jump when the step does. */
#define BLEND_FROM 0.85
/* A path's lattice reaches delays that are this much rarer than the tail. */
#define MARGIN 8

typedef struct Table Table;
struct Table {
    Table *next;
    int level; /* the step is 2^level */
    bool with_size;
    Lattice lattice;
};

/* A queue, as paths see it. */
struct Hop {
    double per_bit;                /* of a packet's own size; 0 for the wait */
    double mean, deviation, reach; /* of the rest of the delay */
    double favour; /* from -1 to 1, as the class waits longer or less than in FIFO */
    bool mm1;
    Table *tables[SLOTS]; /* by level, modulo SLOTS */
    QueueLaw law;
};

/* Null if memory ran out. */
static Hop *hop_at(PathModel *model, uint32_t link) {
    if (model->hops[link])
        return model->hops[link];
    Hop *hop = model->hops[link] = NEW(model->arena, Hop, 1);
    if (!hop)
        return NULL;
    const LinkState *state = &model->states[link];
    const double wait = state->wait[model->cls], fifo = state->fifo_wait * state->smoothing;
    double shape[SHAPE_COUNT] = {0};
    if (!model->given_shape && needs_learned_shape(state))
        learned_shape(state, model->cls, model->query.measure, shape);
    queue_law_init(&hop->law, state, model->cls, model->query,
                   model->given_shape ? model->given_shape : shape);
    if (model->query.measure != MEASURE_WAIT)
        hop->per_bit = 1 / state->link->capacity + hop->law.per_bit;
    hop->mean = wait - hop->law.per_bit * state->sizes[model->cls].mean;
    hop->deviation = sqrt(queue_variance(&hop->law));
    hop->reach = queue_reach(&hop->law, model->query.tail / MARGIN);
    hop->favour = (fifo - wait) / (fifo + wait);
    hop->mm1 = is_mm1(&hop->law);
    model->truncated |= hop->law.truncated;
    return hop;
}

static const SizeLaw *own_size(const PathModel *model) {
    return &model->states->sizes[model->cls];
}

static void add_transmission(Lattice *sum, const SizeLaw *size, double per_bit, double step) {
    const SizeMix *mix = &size->law->size;
    StopLoss time = {.step = step};
    if (size->exponential)
        stop_loss_add_exponential(&time, 1, size->mean * per_bit);
    for (uint32_t s = 0; !size->exponential && s < mix->count; s++)
        stop_loss_add_constant(&time, mix->probability[s], mix->bits[s] * per_bit);
    const Lattice lattice = lattice_from(&time);
    lattice_convolve(sum, &lattice);
}

/* Null if memory ran out. */
static const Lattice *hop_lattice(PathModel *model, Hop *hop, int level, bool with_size) {
    Table **slot = &hop->tables[(unsigned)level % SLOTS];
    for (const Table *table = *slot; table; table = table->next)
        if (table->level == level && table->with_size == with_size)
            return &table->lattice;
    Table made = {*slot, level, with_size, queue_lattice(&hop->law, ldexp(1, level))};
    if (with_size)
        add_transmission(&made.lattice, own_size(model), hop->per_bit, ldexp(1, level));
    Table *table = arena_small(model->arena, &made, sizeof made);
    if (!table)
        return NULL;
    *slot = table;
    return &table->lattice;
}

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
double warp_features(PathModel *model, const uint32_t *links, uint32_t hops,
                     double features[WARP_INPUTS]) {
    const SizeLaw *size = own_size(model);
    double sums[WARP_INPUTS] = {0}, variance = 0, transmission = 0, exposure = 0, carried = 0,
           last_deviation = 0, last_size = 0, waits = 0;
    for (uint32_t h = 0; h < hops; h++) {
        const Hop *hop = hop_at(model, links[h]);
        if (!hop)
            return 0;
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

/* What a path's queues add up to. */
typedef struct {
    const uint32_t *links;
    uint32_t hops;
    double per_bit, mean, variance;
    double cubed_reach; /* beyond the means; the tails of a sum add roughly as cubes */
    double idle;        /* the chance of no wait at all */
    bool mm1;
    bool resampled; /* each hop has a transmission time of its own */
} PathSums;

static bool sum_path(PathModel *model, PathSums *sums) {
    const SizeLaw *size = own_size(model);
    sums->idle = 1;
    sums->mm1 = true;
    sums->resampled = model->scenario->settings.traffic.sizes == SIZES_RESAMPLE && sums->hops > 1 &&
                      size->deviation > 0 && model->query.measure != MEASURE_WAIT;
    for (uint32_t h = 0; h < sums->hops; h++) {
        const Hop *hop = hop_at(model, sums->links[h]);
        if (!hop)
            return false;
        const double beyond = max(hop->reach - hop->mean, 0);
        sums->per_bit += hop->per_bit;
        sums->mean += hop->mean;
        sums->variance += hop->deviation * hop->deviation;
        sums->cubed_reach += beyond * beyond * beyond;
        sums->idle *= 1 - hop->law.busy;
        sums->mm1 &= hop->mm1;
    }
    return true;
}

static void push_law(PathModel *model, const PathLaw *law) {
    const PathLaw *copy = arena_small(model->arena, law, sizeof *law);
    if (copy)
        PUSH(model->arena, model->laws,
             copy); /* NOLINT(bugprone-sizeof-expression): a list of pointers */
}

/* A sojourn in an M/M/1 queue is exponential, and so is a wait that is not 0. */
static void add_tandem(PathModel *model, const PathSums *sums, PathLaw *law) {
    double *means = arena_small(model->arena, NULL, sums->hops * sizeof *means), longest = 0;
    if (!means)
        return;
    law->nonzero = model->query.measure == MEASURE_WAIT ? 1 - sums->idle : 1;
    law->end = law->shift;
    for (uint32_t h = 0; h < sums->hops; h++) {
        const Hop *hop = model->hops[sums->links[h]];
        means[h] = (hop->mean + hop->per_bit * own_size(model)->mean) / max(law->nonzero, 1e-300);
        longest = max(longest, means[h]);
        law->end += 3 * means[h];
    }
    law->end += longest * (16 - log(model->query.tail));
    law->means = means;
    law->stages = sums->hops;
    push_law(model, law);
}

static void set_warp(PathModel *model, const PathSums *sums, PathLaw *law) {
    if (sums->hops < 2 || model->scenario->settings.traffic.sizes != SIZES_KEEP)
        return;
    double features[WARP_INPUTS], warp[WARP_COUNT];
    const double gate = warp_features(model, sums->links, sums->hops, features);
    if (gate == 0)
        return;
    if (model->given_warp)
        memcpy(warp, model->given_warp, sizeof warp);
    else
        learned_warp(features, model->query.measure, warp);
    const SizeLaw *size = own_size(model);
    const double spread = size->deviation * sums->per_bit,
                 mean = sums->mean + (size->mean - law->fewest_bits) * sums->per_bit;
    law->warp = warp_from(mean + sqrt(sums->variance + spread * spread), gate, warp);
}

/* Exact sizes that a packet keeps stay out of the lattice, which would blur them. Returns the
 * time that the lattice must span. */
static double place_sizes(const PathModel *model, const PathSums *sums, PathLaw *law) {
    const SizeLaw *size = own_size(model);
    const SizeMix *mix = &size->law->size;
    double fewest = INFINITY, most = 0;
    for (uint32_t s = 0; s < mix->count; s++) {
        fewest = min(fewest, mix->bits[s]);
        most = max(most, mix->bits[s]);
    }
    if (sums->per_bit == 0 || !(size->exponential || sums->resampled)) {
        law->nonzero = 1 - sums->idle;
        law->fewest_bits = fewest;
        law->per_bit = sums->per_bit;
        law->shift += fewest * sums->per_bit;
        law->sizes = most > fewest && sums->per_bit > 0 ? mix : NULL;
        return sums->mean + cbrt(sums->cubed_reach);
    }
    const double depth = log(MARGIN / model->query.tail) - 1,
                 beyond = size->exponential
                              ? size->mean * depth /
                                    (sums->resampled ? cbrt(1.0 * sums->hops * sums->hops) : 1)
                              : most - size->mean;
    law->nonzero = 1;
    return sums->mean + size->mean * sums->per_bit +
           cbrt(sums->cubed_reach + pow(beyond * sums->per_bit, 3));
}

static void add_at_level(PathModel *model, const PathSums *sums, PathLaw *law, int level) {
    const double step = ldexp(1, level);
    Lattice sum = {0};
    for (uint32_t h = 0; h < sums->hops; h++) {
        const Lattice *lattice =
            hop_lattice(model, model->hops[sums->links[h]], level, sums->resampled);
        if (!lattice)
            return;
        if (h == 0)
            sum = *lattice;
        else
            lattice_convolve(&sum, lattice);
    }
    if (own_size(model)->exponential && !sums->resampled && sums->per_bit > 0)
        add_transmission(&sum, own_size(model), sums->per_bit, step);
    lattice_sharpen(&sum);
    path_law_set_table(law, &sum, step);
    push_law(model, law);
}

static void add_tabulated(PathModel *model, const PathSums *sums, PathLaw *law) {
    const double span = max(place_sizes(model, sums, law), 1e-30), packets = law->packets;
    set_warp(model, sums, law);
    int level;
    const double used = frexp(span / LATTICE_CELLS, &level),
                 past = max(used - BLEND_FROM, 0) / (1 - BLEND_FROM),
                 coarser = past * past * (3 - 2 * past);
    law->packets = packets * (1 - coarser);
    add_at_level(model, sums, law, level);
    law->packets = packets * coarser;
    if (coarser > 0)
        add_at_level(model, sums, law, level + 1);
}

void add_path_law(PathModel *model, const uint32_t *links, uint32_t hops, double packets) {
    PathLaw law = {.packets = packets};
    for (uint32_t h = 0; h < hops; h++) {
        const LinkState *state = &model->states[links[h]];
        law.packets *= state->classes[model->cls].load > 0 ? 1 - state->queues[model->cls].loss : 0;
        law.shift += model->query.measure == MEASURE_TOTAL ? state->link->delay : 0;
        if (isinf(state->wait[model->cls]))
            law.shift = law.end = INFINITY;
    }
    if (!(law.packets > 0))
        return;
    if (isinf(law.shift)) {
        push_law(model, &law);
        return;
    }
    PathSums sums = {.links = links, .hops = hops};
    if (!sum_path(model, &sums))
        return;
    if (sums.mm1 && (hops == 1 || sums.resampled))
        add_tandem(model, &sums, &law);
    else
        add_tabulated(model, &sums, &law);
}
