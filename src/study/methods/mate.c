/* MATE (Susitaival 3.5.3): the measuring side. optimize/methods/mate.c moves the traffic. */
#include "optimize/methods/mate.h"
#include "base/compiler.h"
#include "study/methods/slots.h"

#include <math.h>

/* Adds `sign` times the mean number of packets at each link, were every link `factor` times as
 * fast. */
static Status count_packets(const Scenario *scenario, Plan *plan, uint64_t slot, double factor,
                            double sign, double *held, Context *cx) {
    SCRATCH(scratch);
    Scenario probed = *scenario;
    probed.network.links.at = COPY(&scratch, scenario->network.links.at, link_count(scenario));
    TRY(arena_check(&scratch, cx));
    for (size_t e = 0; e < link_count(scenario); e++)
        probed.network.links.at[e].capacity *= factor;
    SCOPED(measurement_free) Measurement measurement;
    TRY(run_slot(&probed, plan, slot, 1, true, &measurement, cx));
    for (size_t e = 0; e < link_count(scenario); e++) {
        uint64_t sample = 0;
        for (size_t c = 0; c < class_count(scenario); c++) {
            const size_t q = e * class_count(scenario) + c;
            if (measurement.queues[q].delivered == 0)
                continue;
            held[e] += sign * measurement.queues[q].delay * plan->class_flow[q] /
                       mean_bits(&class_at(scenario, c)->source);
            sample += measurement.queues[q].delivered;
        }
        if (sample < MIN_SAMPLE)
            held[e] = NAN;
    }
    return OK;
}

/* Slowing a link by a small share has the effect of raising its flow by that share. Simulating the
 * same packets on slightly slower and on slightly faster links therefore gives every link's
 * derivative at once. */
static Status measure_marginals(const Scenario *scenario, Plan *plan, uint64_t slot,
                                double *marginal, Context *cx) {
    const double perturbation = min(0.02, (1 - plan_max_utilization(plan, scenario)) / 8),
                 bits = traffic_mean_bits(&scenario->traffic);
    for (size_t e = 0; e < link_count(scenario); e++)
        marginal[e] = 0;
    TRY(count_packets(scenario, plan, slot, 1 / (1 + perturbation), 1, marginal, cx));
    TRY(count_packets(scenario, plan, slot, 1 / (1 - perturbation), -1, marginal, cx));
    for (size_t e = 0; e < link_count(scenario); e++) {
        if (isnan(marginal[e]))
            continue;
        const Link *link = link_at(scenario, e);
        marginal[e] = max(marginal[e] / (2 * perturbation * plan->flow[e]), 1 / link->capacity) +
                      link->delay / bits;
    }
    return OK;
}

static Status route_mate(const Scenario *scenario, Plan *plan, Context *cx) {
    TRY(require_measurable(scenario, cx));
    SCOPED(mate_free) Mate mate;
    TRY(mate_init(&mate, scenario, cx));
    double *marginal = NEW(&mate.arena, double, link_count(scenario));
    TRY(arena_check(&mate.arena, cx));
    const uint64_t slots = slot_count(scenario);
    const double first_gain =
        isnan(scenario->settings.routing.step) ? 1 : min(scenario->settings.routing.step, 1);
    progress(cx, "measuring", 0);
    for (uint64_t slot = 0; slot < slots; slot++) {
        TRY(routing_store(&mate.routing, plan, false, cx));
        TRY(measure_marginals(scenario, plan, slot, marginal, cx));
        TRY(mate_step(&mate, marginal, first_gain / (1 + (double)slot / 8), plan, cx));
        progress(cx, "measuring", (double)(slot + 1) / (double)slots);
    }
    return routing_store(&mate.routing, plan, false, cx);
}

const RoutingMethod MATE_ROUTING = {
    {"mate", "balances each pair's paths by simulated marginal delay"},
    route_mate,
    .metric = METRIC_RANKS_CANDIDATES};
