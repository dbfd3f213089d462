#include "tools/fit/training/examples.h"

#include "predict/analytic/link_waits.h"
#include "predict/learned/scheduling.h"
#include "predict/link_model.h"
#include "predict/traffic/thinning.h"
#include "tools/fit/training/targets.h"

enum { HELD_OUT = 31, LINK_MIXES = 4 };

/* So many are drawn, of which a topic may use only some. */
static const uint32_t CASES[TOPIC_COUNT] = {
    [TOPIC_SCHEDULERS] = 36000,   [TOPIC_FEEDS] = 17000,       [TOPIC_TRAFFIC] = 21000,
    [TOPIC_LINK_TAILS] = 7000,    [TOPIC_PATHS] = 4800,        [TOPIC_BURSTY_PATHS] = 4400,
    [TOPIC_BURSTY_LINKS] = 92000, [TOPIC_HARD_LINKS] = 110000, [TOPIC_SHORT_PATHS] = 8000};

static const Detail DETAILS[TOPIC_COUNT] = {
    [TOPIC_FEEDS] = OBSERVE_FEED_FACTORS, [TOPIC_TRAFFIC] = OBSERVE_QUEUES,
    [TOPIC_LINK_TAILS] = OBSERVE_PATHS,   [TOPIC_PATHS] = OBSERVE_PATHS,
    [TOPIC_BURSTY_PATHS] = OBSERVE_PATHS, [TOPIC_BURSTY_LINKS] = OBSERVE_PATHS,
    [TOPIC_SHORT_PATHS] = OBSERVE_PATHS};

/* Where a case's samples go. */
typedef struct {
    Sample *slots;
    Arena *arena; /* All threads share it. */
    bool held_out;
} Shelf;

static void keep_sample(Shelf *shelf, const Graph *graph, Targets targets) {
    if (targets.list.count == 0)
        return;
#pragma omp critical
    *shelf->slots = sample_from(graph, targets, shelf->arena);
    shelf->slots++->held_out = shelf->held_out;
}

static Status sample_link(Case *made, uint32_t index, Trial trial, Shelf *shelf, Context *cx) {
    SCRATCH(scratch);
    const size_t classes = class_count(&made->scenario);
    const Probed probed = disciplines_to_probe(index / LINK_MIXES);
    Measured *delays = NEW(&scratch, Measured, probed.count * classes);
    LinkModel model = link_model_create(&made->scenario, &scratch);
    TRY(arena_check(&scratch, cx));
    TRY(probe_link(made, probed, trial, delays, cx));
    for (size_t d = 0; d < probed.count; d++) {
        made->scenario.network.links.at[0].discipline = probed.at[d];
        link_model_load_plan(&model, &made->plan, 0);
        solve_waits(&model, probed.at[d]);
        Targets targets = {0};
        add_scheduling_targets(&targets, &model, &delays[d * classes], &scratch);
        model.graph->count = model.graph->edge_count[EDGE_RIVAL] = 0;
        add_link_to_graph(model.graph, &model);
        TRY(arena_check(&scratch, cx));
        keep_sample(shelf, model.graph, targets);
    }
    return OK;
}

/* Theory is given the load that each queue was really offered. That frees it from the errors
 * upstream, and removes much of the noise. */
static Status offer_measured_loads(NetworkTheory *theory, const QueueCounts *counts, Arena *arena,
                                   Context *cx) {
    const Scenario *scenario = theory->feeders->scenario;
    const Thinning thinning = thinning_create(scenario, theory->feeders->plan, arena);
    TRY(arena_check(arena, cx));
    for (size_t q = 0; q < queue_count(scenario); q++) {
        const double bits =
            counts[q].lost_bits +
            counts[q].transmission * link_at(scenario, q / class_count(scenario))->capacity;
        thinning.bit_loss[q] = bits > 0 ? counts[q].lost_bits / bits : 0;
        thinning.offered[q] = max(bits / counts[q].seconds, 1e-6 * thinning.offered[q]);
    }
    theory->offered = thinning.offered;
    theory->surviving = surviving_traffic(&thinning);
    for (size_t e = 0; e < link_count(scenario); e++)
        TRY(solve_link(theory, e, cx));
    return OK;
}

static Status sample_network(const Case *made, Topic topic, Trial trial, Shelf *shelf,
                             Context *cx) {
    SCRATCH(scratch);
    const bool bursty = has_bursts_or_buffers(topic);
    Feeders feeders;
    Inflows inflows;
    Example example = {.made = made, .topic = topic, .arena = &scratch};
    TRY(observe(made, trial, DETAILS[topic], &example.seen, &scratch, cx));
    TRY(feeders_build(&feeders, &scratch, &made->scenario, &made->plan, cx));
    TRY(network_theory_init(&example.theory, &feeders, &scratch, cx));
    if (bursty)
        TRY(offer_measured_loads(&example.theory, example.seen.queues, &scratch, cx));
    TRY(inflows_init(&inflows, &feeders, &scratch, cx));
    TRY(plan_graph_init(&example.graph, &made->scenario, &inflows, &scratch, cx));
    describe_plan(&example.graph, &example.theory);
    add_queue_targets(&example);
    if (DETAILS[topic] == OBSERVE_PATHS) {
        TRY(add_pair_targets(&example, cx));
        TRY(add_tail_targets(&example, cx));
    }
    TRY(arena_check(&scratch, cx));
    keep_sample(shelf, &example.graph.graph, example.targets);
    return OK;
}

static Status sample_case(Topic topic, uint32_t index, const char *cache, Shelf shelf,
                          Context *cx) {
    SCOPED(case_free) Case made;
    Trial trial = {.cache = cache};
    TRY(training_case_create(&made, topic, index, &trial.packets, cx));
    if (trial.packets == 0)
        return OK;
    trial.name = arena_format(&made.scenario.arena, "training-%u-%u", topic, index);
    return probes_schedulers(topic) ? sample_link(&made, index, trial, &shelf, cx)
                                    : sample_network(&made, topic, trial, &shelf, cx);
}

static Status gather_topic(Topic topic, uint32_t cases, const char *cache, Samples *samples,
                           Arena *arena, Context *cx) {
    SCRATCH(scratch);
    Sample *slots = NEW(&scratch, Sample, (size_t)cases * MAX_PROBED);
    TRY(arena_check(&scratch, cx));
    note(cx, "%u cases of topic %u of %d", cases, topic + 1, TOPIC_COUNT);
    Status status = OK;
#pragma omp parallel for schedule(dynamic)
    for (uint32_t index = 0; index < cases; index++) {
        Context own = {.threads = 1};
        const Shelf shelf = {&slots[(size_t)index * MAX_PROBED], arena,
                             index % HELD_OUT == HELD_OUT - 1};
        const Status outcome = sample_case(topic, index, cache, shelf, &own);
        if (outcome != OK) {
#pragma omp critical
            status = FAIL(cx, outcome, "case %u of topic %u: %s", index, topic, own.message);
        }
    }
    for (size_t i = 0; i < (size_t)cases * MAX_PROBED; i++)
        if (slots[i].graph.count > 0)
            PUSH(arena, *samples, slots[i]);
    return status == OK ? arena_check(arena, cx) : status;
}

Status gather_samples(double part, const char *cache, Samples *samples, Arena *arena, Context *cx) {
    *samples = (Samples){0};
    for (Topic topic = 0; topic < TOPIC_COUNT; topic++)
        TRY(gather_topic(topic, (uint32_t)max(round(part * CASES[topic]), 1), cache, samples, arena,
                         cx));
    return OK;
}
