#include "predict/pair_waits.h"

/* Takes the packets into the link. Returns the factor on their wait, or NaN if no such traffic is
 * planned. */
static double enter(const PairWaits *waits, Packets *packets, uint32_t link) {
    double traits[TRAITS], sum = 0;
    const uint32_t inflow = enter_link(packets, link, traits);
    if (inflow == NONE)
        return NAN;
    for (int t = 0; t < (packets->unlike || packets->bursty ? TRAITS : TRAIT_SIZE); t++)
        sum += traits[t] * waits->outputs[inflow].traits[t];
    return exp(sum);
}

typedef struct {
    TurnSink sink;
    const Scenario *scenario;
    const PairWaits *waits;
    double *packets; /* [link][class] per second */
} Sums;

static void add_hop(const Sums *sums, Packets *packets, uint32_t link, double per_second) {
    const double factor = enter(sums->waits, packets, link);
    const size_t q = link * class_count(sums->scenario) + packets->cls;
    sums->packets[q] += isnan(factor) ? 0 : per_second;
    sums->waits->mean_factors[q] += isnan(factor) ? 0 : per_second * factor;
}

static void add_turn(TurnSink *sink, Turn turn) {
    const Sums *sums = (const Sums *)sink;
    Packets packets = packets_of(sums->scenario, &sums->waits->inflows, turn.demand, turn.rate);
    packets.from = turn.from;
    add_hop(sums, &packets, turn.to, turn.rate / demand_bits(sums->scenario, turn.demand));
}

Status divide_waits(PairWaits *waits, const Scenario *scenario, const Forecast *queues,
                    Arena *arena, Context *cx) {
    const Plan *plan = &waits->inflows.plan;
    SCRATCH(scratch);
    Sums sums = {{add_turn}, scenario, waits, NEW(&scratch, double, queue_count(scenario))};
    double *amount = NEW(&scratch, double, plan_max_entries(plan));
    waits->queues = queues;
    waits->mean_factors = NEW(arena, double, queue_count(scenario));
    TRY(arena_check(&scratch, cx));
    TRY(arena_check(arena, cx));
    for (const Path *path = plan->paths.at; path < plan->paths.at + plan->paths.count; path++) {
        Packets packets = packets_of(scenario, &waits->inflows, path->demand, path->rate);
        const double per_second = path->rate / demand_bits(scenario, path->demand);
        for (uint32_t h = 0; h < path->hops && path->rate > 0 && !packets.by_table; h++)
            add_hop(&sums, &packets, path->links[h], per_second);
    }
    for (size_t d = 0; plan->table_of && d < demand_count(scenario); d++)
        if (demand_table(plan, d))
            visit_turns(scenario, plan, d, amount, &sums.sink);
    for (size_t q = 0; q < queue_count(scenario); q++)
        waits->mean_factors[q] /= sums.packets[q];
    return OK;
}

double relative_wait(const PairWaits *waits, Packets *packets, uint32_t link) {
    const size_t q = link * class_count(packets->scenario) + packets->cls;
    const double factor = enter(waits, packets, link) / waits->mean_factors[q];
    return isfinite(factor) ? factor : 1;
}

static double extra_wait(const PairWaits *waits, Packets *packets, uint32_t link) {
    const size_t q = link * class_count(packets->scenario) + packets->cls;
    const double extra = waits->queues[q].wait * (relative_wait(waits, packets, link) - 1);
    return isfinite(extra) ? extra : 0;
}

double turn_extra_wait(const PairWaits *waits, const Scenario *scenario, Turn turn) {
    Packets packets = packets_of(scenario, &waits->inflows, turn.demand, turn.rate);
    packets.from = turn.from;
    return extra_wait(waits, &packets, turn.to);
}

double path_extra_wait(const PairWaits *waits, const Scenario *scenario, const Path *path) {
    Packets packets = packets_of(scenario, &waits->inflows, path->demand, path->rate);
    double extra = 0;
    for (uint32_t h = 0; h < path->hops; h++)
        extra += extra_wait(waits, &packets, path->links[h]);
    return extra;
}
