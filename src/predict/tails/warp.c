#include "predict/tails/warp.h"

#include <string.h>

#define LEAST_SLOPE 0.05 /* The warp keeps the order of times, however the factors differ. */

const double KNOT_TAILS[TAIL_KNOTS] = {0.5, 0.1, 0.01, 3e-4};

/* Moves on by one link, and fills `parts` with its variance in each role. */
static uint32_t advance(RoleWalk *walk, double parts[TAIL_ROLES]) {
    const ClassModel *model = walk->model;
    const Inflows *inflows = &model->pairs->inflows;
    const uint32_t h = walk->next++, link = walk->links[h],
                   index = find_inflow(inflows, class_count(model->scenario),
                                       h > 0 ? walk->links[h - 1] : NONE, link, model->cls);
    const Inflow *inflow = index == NONE ? NULL : &inflows->at[index];
    const Hop *hop = model->hops[link];
    const double own = hop->deviation * hop->deviation;
    walk->fellows *= inflow && inflow->feed != NONE ? inflows->steps[inflow->feed].share : 0;
    parts[ROLE_OWN_WAIT] = parts[ROLE_OWN_MEAN] = own;
    parts[ROLE_DILUTED] = 2 * own * (1 - own / walk->wait_variance);
    parts[ROLE_FELLOWS] = 2 * hop->deviation * walk->fellows;
    parts[ROLE_UPSTREAM] = 2 * hop->deviation * walk->upstream;
    parts[ROLE_SIZE_SPREAD] = 2 * hop->mean * walk->spread;
    walk->fellows += hop->deviation;
    walk->upstream += hop->deviation;
    return index;
}

RoleWalk role_walk_start(const ClassModel *model, Packets packets, const uint32_t *links,
                         uint32_t hops, bool with_size) {
    RoleWalk walk = {.model = model, .packets = packets, .links = links, .wait_variance = 1e-300};
    for (uint32_t h = 0; h < hops; h++) {
        const Hop *hop = model->hops[links[h]];
        walk.spread += own_size(model)->deviation * hop->per_bit;
        walk.wait_variance += hop->deviation * hop->deviation;
    }
    RoleWalk ahead = walk;
    for (uint32_t h = 0; h < hops; h++) {
        double parts[TAIL_ROLES];
        advance(&ahead, parts);
        for (int role = ROLE_FELLOWS; role <= ROLE_SIZE_SPREAD; role++)
            walk.whole[role] += parts[role] / (role == ROLE_UPSTREAM ? 1 : 2);
    }
    for (int role = 0; role < TAIL_ROLES; role++)
        walk.whole[role] += walk.wait_variance +
                            (with_size || role == ROLE_SIZE_SPREAD ? walk.spread * walk.spread : 0);
    return walk;
}

uint32_t next_roles(RoleWalk *walk, double gains[TAIL_ROLES]) {
    const ClassModel *model = walk->model;
    const Inflows *inflows = &model->pairs->inflows;
    const double relative =
        model->measured ? model->measured[walk->next]
                        : relative_wait(model->pairs, &walk->packets, walk->links[walk->next]);
    const uint32_t inflow = advance(walk, gains);
    /* This follows the logarithm of the relative wait, and stays bounded where a path never waits.
     */
    gains[ROLE_OWN_MEAN] *= 4 * contrast(sqrt(relative), 1);
    const double gain = inflow == NONE ? 0 : inflows->queues[inflows->at[inflow].queue].tail_gain;
    for (int role = 0; role < TAIL_ROLES; role++)
        gains[role] *= gain / walk->whole[role];
    return inflow;
}

void learn_warp(RoleWalk walk, uint32_t hops, Warp *warp) {
    const ClassModel *model = walk.model;
    const size_t measure = model->query.measure == MEASURE_WAIT;
    double sums[TAIL_KNOTS] = {0};
    for (uint32_t h = 0; h < hops; h++) {
        double gains[TAIL_ROLES];
        const uint32_t inflow = next_roles(&walk, gains);
        for (int role = 0; role < TAIL_ROLES && inflow != NONE; role++)
            for (int k = 0; k < TAIL_KNOTS; k++)
                sums[k] += gains[role] * model->pairs->outputs[inflow].tails[measure][role][k];
    }
    for (int k = 0; k < TAIL_KNOTS; k++) {
        const double least =
            k > 0 ? warp->to[k - 1] * (1 + LEAST_SLOPE * (1 - warp->from[k - 1] / warp->from[k]))
                  : 0;
        warp->to[k] = (float)max(warp->from[k] * exp(sums[k]), least);
    }
}
