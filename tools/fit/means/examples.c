#include "tools/fit/means/examples.h"

#include "predict/learned/feeders.h"
#include "predict/learned/link_graph.h"
#include "predict/link_model.h"
#include "tools/fit/simulation/cache.h"
#include "tools/fit/simulation/probe.h"

#include <math.h>

#define NOISE_FLOOR 0.01 /* the relative standard error at which a target's weight is halved */

/* The links after these have round numbers, and the networks after these are sparse. */
enum { WIDE_LINKS = 48000, GENERAL_NETWORKS = 13000 };

static void add_target(Example *example, size_t node, size_t output, double service, BaseWait wait,
                       Reading delay, double importance) {
    const double noise = delay.noise / (delay.value * NOISE_FLOOR);
    if (wait.gain > 0 && delay.value > 0 && noise >= 0)
        PUSH(example->arena, example->targets,
             (Target){(uint32_t)node, (uint32_t)output, (float)(service / delay.value),
                      (float)(wait.base / delay.value), (float)wait.gain,
                      (float)(importance / (1 + noise * noise))});
}

static Status take_readings(const Example *example, const Case *made, CaseKind kind,
                            Reading *readings, size_t count, Context *cx) {
    const char *name = arena_format(example->arena, "%s/%s-probe-%u", example->cache,
                                    kind == CASE_LINK ? "link" : "network", example->number);
    TRY(arena_check(example->arena, cx));
    if (cache_read(name, readings, count * sizeof *readings))
        return OK;
    TRY((kind == CASE_LINK ? probe_link : probe_network)(made, example->number, readings, cx));
    return cache_write(name, readings, count * sizeof *readings, cx);
}

static Status label_link(Example *example, Family family, Context *cx) {
    SCOPED(case_free) Case made;
    const bool wide = example->number < FIRST_TRAINING_CASE + WIDE_LINKS;
    TRY(case_create(&made, CASE_LINK, wide ? MIX_WIDE : MIX_ROUND_NUMBERS, example->number, cx));
    const size_t classes = class_count(&made.scenario);
    const size_t rows = correction_count();
    LinkModel model = link_model_create(&made.scenario, example->arena);
    Reading *delays = NEW(example->arena, Reading, rows * classes);
    TRY(take_readings(example, &made, CASE_LINK, delays, rows * classes, cx));
    link_model_load_plan(&model, &made.plan, 0);
    fluid_solve(&model.fluid, model.classes, classes);
    link_graph_fill(&model, family);
    example->graph = *model.graph;
    /* Two classes are the commonest use, and more than five get a caveat. */
    const double importance = classes == 2 ? 3 : classes <= 5 ? 1 : 0.3;
    for (size_t row = 0; row < rows; row++) {
        const Discipline *kind = discipline_named(CORRECTIONS[row].discipline);
        if (CORRECTIONS[row].family != family ||
            (kind->sharing == SHARING_RESERVED && debts_are_close(&model)))
            continue;
        for (size_t i = 0; i < classes; i++)
            add_target(example, i, CORRECTIONS[row].output, model.classes[i].service,
                       base_wait(&model, i, kind), delays[row * classes + i], importance);
    }
    return OK;
}

/* A queue is weighted by its part in its class's delay. The arrays are [link][class]. */
static void add_queue_targets(Example *example, const Feeders *feeders, const double *services,
                              const double *waits, const Reading *factors) {
    const size_t classes = class_count(feeders->scenario);
    const double *flow = feeders->plan->class_flow;
    double whole[MAX_CLASSES] = {0};
    for (size_t q = 0; q < queue_count(feeders->scenario); q++)
        whole[q % classes] += flow[q] * (services[q] + waits[q]);
    for (size_t q = 0, node = 0; q < queue_count(feeders->scenario); q++) {
        const double part = flow[q] * (services[q] + waits[q]) / whole[q % classes];
        node += flow[q] > 0;
        /* A control port at which hardly a packet waited gives no ratio. */
        if (flow[q] > 0 && factors[q].noise < 1 && factors[q].value < 100)
            add_target(
                example, node - 1, 0, services[q],
                (BaseWait){waits[q], feeders->forwarded[q / classes]},
                (Reading){services[q] + factors[q].value * waits[q], factors[q].noise * waits[q]},
                pow(part, 0.75) * (classes <= 2 ? 2 : 1));
    }
}

static CaseMix network_mix(unsigned number) {
    if (number >= FIRST_TRAINING_CASE + GENERAL_NETWORKS)
        return MIX_SPARSE;
    return number % 3 ? MIX_WIDE : MIX_USUAL;
}

Status make_feeder_example(Example *example, Context *cx) {
    SCOPED(case_free) Case made;
    TRY(case_create(&made, CASE_NETWORK, network_mix(example->number), example->number, cx));
    const size_t queues = queue_count(&made.scenario), classes = class_count(&made.scenario);
    LinkModel model = link_model_create(&made.scenario, example->arena);
    double *services = NEW(example->arena, double, queues),
           *waits = NEW(example->arena, double, queues);
    Reading *factors = NEW(example->arena, Reading, queues);
    TRY(take_readings(example, &made, CASE_NETWORK, factors, queues, cx));
    for (size_t e = 0; e < link_count(&made.scenario); e++) {
        link_model_load_plan(&model, &made.plan, e);
        link_model_solve(&model, link_at(&made.scenario, e)->discipline);
        for (size_t i = 0; i < model.count; i++) {
            services[e * classes + model.cls[i]] = model.classes[i].service;
            waits[e * classes + model.cls[i]] = model.wait[i];
        }
    }
    Feeders feeders;
    TRY(feeders_build(&feeders, example->arena, &made.scenario, &made.plan, cx));
    TRY(feeder_graph(&feeders, waits, &example->graph, example->arena, cx));
    add_queue_targets(example, &feeders, services, waits, factors);
    return OK;
}

Status make_smooth_example(Example *example, Context *cx) {
    return label_link(example, FAMILY_SMOOTH, cx);
}

Status make_stepped_example(Example *example, Context *cx) {
    return label_link(example, FAMILY_STEPPED, cx);
}
