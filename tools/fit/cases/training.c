#include "tools/fit/cases/training.h"

#include "base/compiler.h"
#include "tools/fit/cases/draws.h"
#include "tools/fit/cases/traffic.h"
#include "tools/fit/cases/variations.h"

enum { STREAM = 13 };

#define MAX_FEED_HOPS 1.5e6
#define PATH_HOPS 1.5e6
#define BURSTY_PATH_EFFORT 3
#define BURSTY_LINK_EFFORT 0.6

static const Discipline *any_discipline(Random *random) {
    uint32_t count = 0;
    while (discipline_at(count))
        count++;
    return discipline_at(random_below(random, count));
}

static void vary_scheduling(Case *made, Random *random, double any_scheduler) {
    if (chance(random, 0.2))
        use_whole_weights(made, random);
    if (class_count(&made->scenario) > 1 && chance(random, 0.12))
        give_priority(made, random);
    if (chance(random, any_scheduler))
        case_set_discipline(made, any_discipline(random));
}

static Status create_link(Case *made, uint64_t number, Random *random, Context *cx) {
    static const CaseMix MIXES[] = {MIX_WIDE, MIX_WIDE, MIX_USUAL, MIX_ROUND_NUMBERS};
    TRY(case_create(made, CASE_LINK, MIXES[number % COUNT_OF(MIXES)], number, cx));
    if (chance(random, 0.08))
        use_real_sizes(made, number);
    else if (chance(random, 0.06))
        use_mixed_sizes(made, random);
    if (class_count(&made->scenario) > 2 && chance(random, 0.15))
        give_priority(made, random);
    return OK;
}

static Status create_link_for_tails(Case *made, uint64_t number, Random *random, Context *cx) {
    TRY(create_link(made, number, random, cx));
    const Discipline *discipline = discipline_at(0);
    /* The default has extra chances, and theory knows the tails under FIFO and priority. */
    if (chance(random, 0.88))
        do
            discipline = any_discipline(random);
        while (!uses_weights(discipline) && !ranks_by_waiting(discipline));
    case_set_discipline(made, discipline);
    return OK;
}

static Status create_network(Case *made, uint64_t number, double own_sizes, Random *random,
                             Context *cx) {
    static const CaseMix MIXES[] = {MIX_USUAL, MIX_USUAL, MIX_WIDE, MIX_SPARSE, MIX_SPARSE};
    TRY(case_create(made, CASE_NETWORK, MIXES[number % COUNT_OF(MIXES)], number, cx));
    if (chance(random, 0.2))
        use_real_sizes(made, number);
    vary_scheduling(made, random, 0.5);
    return chance(random, own_sizes) ? give_own_sizes(made, random, cx) : OK;
}

static Status create_short_paths(Case *made, uint64_t number, Random *random, Context *cx) {
    const uint32_t classes = 1 + random_below(random, 3) + chance(random, 0.4),
                   nodes = 3 + chance(random, 0.3);
    TRY(case_of_size(made, random, number % 2 ? MIX_WIDE : MIX_SPARSE, classes, nodes, cx));
    if (chance(random, 0.4))
        use_real_sizes(made, number);
    vary_scheduling(made, random, 0.3);
    return chance(random, 0.3) ? give_own_sizes(made, random, cx) : OK;
}

static Status create_bursty(Case *made, Topic topic, uint64_t number, Random *random,
                            double *packets, Context *cx) {
    TrafficKind kind;
    TRY(traffic_case_create(made, &kind, topic == TOPIC_BURSTY_LINKS ? SHAPE_SMALL : SHAPE_USUAL,
                            number, cx));
    *packets = kind.packets * (topic == TOPIC_BURSTY_LINKS ? BURSTY_LINK_EFFORT : 1);
    vary_scheduling(made, random, 0.12);
    return kind.sources != SOURCES_RECORDED && chance(random, 0.08)
               ? give_own_sizes(made, random, cx)
               : OK;
}

/* Tails matter most where buffers do not cut them short, which few bursty cases offer. */
static Status create_bursty_for_paths(Case *made, uint64_t number, Random *random, double *packets,
                                      Context *cx) {
    TRY(create_bursty(made, TOPIC_BURSTY_PATHS, number, random, packets, cx));
    const bool unlimited = !has_poisson_traffic(&made->scenario) &&
                           plan_max_utilization(&made->plan, &made->scenario) < 0.9;
    *packets *= unlimited || chance(random, 0.3) ? BURSTY_PATH_EFFORT : 0;
    for (size_t e = 0; e < link_count(&made->scenario) && unlimited; e++)
        made->scenario.network.links.at[e].buffer.size = (Buffer){INFINITY, INFINITY};
    return OK;
}

/* Theory is worst on busy links whose classes have unlike sizes. */
static bool is_hard(const Case *made) {
    double smallest = INFINITY, largest = 0;
    for (size_t c = 0; c < class_count(&made->scenario); c++) {
        const double bits = mean_bits(&class_at(&made->scenario, c)->source);
        smallest = min(smallest, bits);
        largest = max(largest, bits);
    }
    const double load = plan_max_utilization(&made->plan, &made->scenario);
    return largest > 2.5 * smallest && class_count(&made->scenario) <= 5 && load > 0.45 &&
           load < 0.92;
}

static Status create_hard_link(Case *made, uint64_t number, Random *random, Context *cx) {
    TRY(case_create(made, CASE_LINK, number % 2 ? MIX_ROUND_NUMBERS : MIX_USUAL, number, cx));
    if (number % 2 == 0 && chance(random, 0.35))
        use_scattered_sizes(made, random);
    return OK;
}

/* For the topics of Poisson traffic. Runs are longer as the highest load nears 1. */
static double poisson_packets(const Case *made, Topic topic) {
    const double idle = 1 - plan_max_utilization(&made->plan, &made->scenario);
    if (topic == TOPIC_HARD_LINKS && !is_hard(made))
        return 0;
    if (probes_schedulers(topic))
        return (topic == TOPIC_HARD_LINKS ? 5000 : 3500) * min(rarest_class_effort(made), 10) /
               pow(idle, 0.75);
    if (topic == TOPIC_LINK_TAILS)
        return 6e4 * min(rarest_class_effort(made), 6) / max(idle, 0.06);
    if (topic == TOPIC_SHORT_PATHS)
        return 6e4 / idle / mean_hops(made) + 1e5;
    const double hops = 7000 * (double)link_count(&made->scenario) / idle;
    return (topic == TOPIC_FEEDS ? min(hops, MAX_FEED_HOPS) : PATH_HOPS) / mean_hops(made);
}

static Status create_poisson(Case *made, Topic topic, uint64_t number, Random *random,
                             Context *cx) {
    switch (topic) {
    case TOPIC_SCHEDULERS:
        return create_link(made, number, random, cx);
    case TOPIC_HARD_LINKS:
        return create_hard_link(made, number, random, cx);
    case TOPIC_LINK_TAILS:
        return create_link_for_tails(made, number, random, cx);
    case TOPIC_SHORT_PATHS:
        return create_short_paths(made, number, random, cx);
    default:
        return create_network(made, number, topic == TOPIC_PATHS ? 0.45 : 0.3, random, cx);
    }
}

Status training_case_create(Case *made, Topic topic, uint32_t index, double *packets, Context *cx) {
    const uint64_t number = FIRST_TRAINING_CASE + (uint64_t)topic * CASES_PER_TOPIC + index;
    Random random = random_start(number, STREAM);
    if (topic == TOPIC_TRAFFIC || topic == TOPIC_BURSTY_LINKS)
        return create_bursty(made, topic, number, &random, packets, cx);
    if (topic == TOPIC_BURSTY_PATHS)
        return create_bursty_for_paths(made, number, &random, packets, cx);
    TRY(create_poisson(made, topic, number, &random, cx));
    *packets = poisson_packets(made, topic);
    return OK;
}
