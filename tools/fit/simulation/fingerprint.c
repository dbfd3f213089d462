#include "tools/fit/simulation/fingerprint.h"

#include "base/text.h"
#include "tools/fit/cases/training.h"
#include "tools/fit/simulation/measure.h"
#include "tools/fit/simulation/observe.h"

enum { GENERATED_CASES = 100, SIMULATED_CASES = 4, PACKETS = 30000 };

static void add_number(uint64_t *hash, double value) {
    *hash = hash_bytes(*hash, &value, sizeof value);
}

static void add_case(uint64_t *hash, const Case *made) {
    const Scenario *scenario = &made->scenario;
    const char *name = link_at(scenario, 0)->discipline->descriptor.name;
    *hash = hash_bytes(*hash, name, strlen(name));
    add_number(hash,
               link_quantum(scenario, link_at(scenario, 0), traffic_mean_bits(&scenario->traffic)));
    for (size_t c = 0; c < class_count(scenario); c++)
        add_number(hash, mean_square_bits(&class_at(scenario, c)->source));
    for (size_t q = 0; q < queue_count(scenario); q++) {
        add_number(hash, link_at(scenario, q / class_count(scenario))->capacity);
        add_number(hash, made->plan.class_flow[q]);
        add_number(hash, made->plan.weight[q]);
    }
}

static Status add_observation(uint64_t *hash, const Case *made, Topic topic, uint32_t index,
                              Context *cx) {
    SCRATCH(scratch);
    const Trial trial = {.name = "", .packets = PACKETS};
    const size_t queues = queue_count(&made->scenario);
    if (probes_schedulers(topic)) {
        Measured *delays = NEW(&scratch, Measured, MAX_PROBED * queues);
        TRY(arena_check(&scratch, cx));
        TRY(probe_link(made, disciplines_to_probe(index), trial, delays, cx));
        *hash = hash_bytes(*hash, delays, MAX_PROBED * queues * sizeof *delays);
        return OK;
    }
    Observation seen;
    TRY(observe(made, trial, topic == TOPIC_FEEDS ? OBSERVE_FEED_FACTORS : OBSERVE_PATHS, &seen,
                &scratch, cx));
    *hash = hash_bytes(*hash, seen.queues, seen.size);
    return OK;
}

static Status add_simulations(uint64_t *hash, Case *made, Context *cx) {
    for (size_t d = 0; discipline_at(d); d++) {
        const Estimate *seen;
        case_set_discipline(made, discipline_at(d));
        TRY(measure_case(made, (Trial){0}, fixed_run(PACKETS, 1), &seen, cx));
        add_number(hash, seen->delay);
    }
    return OK;
}

Status simulator_fingerprint(uint64_t *hash, Context *cx) {
    *hash = HASH_START;
    for (Topic topic = 0; topic < TOPIC_COUNT; topic++) {
        for (uint32_t index = 0; index < GENERATED_CASES; index++) {
            SCOPED(case_free) Case made;
            double packets;
            TRY(training_case_create(&made, topic, index, &packets, cx));
            add_case(hash, &made);
            add_number(hash, packets);
            if (index < SIMULATED_CASES)
                TRY(add_observation(hash, &made, topic, index, cx));
            if (index == 0)
                TRY(add_simulations(hash, &made, cx));
        }
    }
    return OK;
}
