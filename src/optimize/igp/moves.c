#include "optimize/igp/moves.h"

#define RANDOM_SHARE 0.2 /* of the moves */
#define GO_UPSTREAM 0.55 /* the chance, at each node */

/* In proportion to its flow on the link; NONE if that is idle. */
static uint32_t draw_destination(const EcmpLoads *ecmp, uint32_t link, Random *random) {
    double left = ecmp->load[link] * random_uniform(random);
    uint32_t chosen = NONE;
    for (uint32_t t = 0; t < ecmp->demands->destinations.count && left > 0; t++) {
        chosen = flows_to(ecmp, t)[link] > 0 ? t : chosen;
        left -= flows_to(ecmp, t)[link];
    }
    return chosen;
}

/* Likewise one of the links by which that flow reaches this link's start. */
static uint32_t draw_feeder(const Network *network, const double *flow, uint32_t link,
                            Random *random) {
    const uint32_t node = network->links.at[link].from;
    uint32_t chosen = NONE;
    double total = 0;
    for (uint32_t i = network->in.first[node]; i < network->in.first[node + 1]; i++) {
        total += flow[network->in.links[i]];
        if (random_uniform(random) * total < flow[network->in.links[i]])
            chosen = network->in.links[i];
    }
    return chosen;
}

static uint32_t draw_other_way(const Network *network, uint32_t link, Random *random) {
    const uint32_t node = network->links.at[link].from, first = network->out.first[node],
                   others = network->out.first[node + 1] - first - 1;
    if (others == 0)
        return NONE;
    const uint32_t drawn = network->out.links[first + random_below(random, others)];
    return drawn == link ? network->out.links[first + others] : drawn;
}

static MetricMove random_move(const EcmpLoads *ecmp, uint32_t link, Random *random) {
    const int64_t metric = ecmp->metric[link],
                  step =
                      1 + random_below(random, (uint32_t)(metric < 65536 ? 1 + metric / 2 : 32768));
    return (MetricMove){random_below(random, 2) ? step : -step, 1, {link}};
}

/* Raises all of a node's next hops alike, so that they still tie. One at a time, each step would be
 * for the worse. */
static MetricMove raise_next_hops(const Network *network, const double *flow, uint32_t node,
                                  int64_t change) {
    MetricMove move = {.change = change};
    for (uint32_t i = network->out.first[node]; i < network->out.first[node + 1]; i++)
        if (flow[network->out.links[i]] > 0 && move.count < MAX_MOVED_LINKS)
            move.links[move.count++] = network->out.links[i];
    return move;
}

MetricMove relieving_move(const EcmpLoads *ecmp, uint32_t link, Random *random) {
    const Network *network = ecmp->demands->network;
    const uint32_t destination =
        random_uniform(random) < RANDOM_SHARE ? NONE : draw_destination(ecmp, link, random);
    if (destination == NONE)
        return random_move(ecmp, link, random);
    uint32_t way = link, other = draw_other_way(network, way, random);
    for (uint32_t feeder;
         (other == NONE || random_uniform(random) < GO_UPSTREAM) &&
         (feeder = draw_feeder(network, flows_to(ecmp, destination), way, random)) != NONE;)
        other = draw_other_way(network, way = feeder, random);
    const int64_t *distance = distances_to(ecmp, destination);
    const int64_t by_other = other == NONE
                                 ? UNREACHABLE_DISTANCE
                                 : distance_by(ecmp, distance, other, network->links.at[other].to);
    if (by_other == UNREACHABLE_DISTANCE)
        return random_move(ecmp, way, random);
    const int64_t longer = by_other - distance[network->links.at[way].from],
                  change = longer + (longer == 0 || random_below(random, 2));
    if (ecmp->metric[other] > change && random_below(random, 2))
        return (MetricMove){-change, 1, {other}};
    if (change == longer && random_below(random, 2))
        return raise_next_hops(network, flows_to(ecmp, destination), network->links.at[way].from,
                               change);
    return (MetricMove){change, 1, {random_below(random, 2) ? way : link}};
}
