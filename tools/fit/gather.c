#include "tools/fit/gather.h"

#include "predict/learned/feeders.h"
#include "predict/learned/link_graph.h"
#include "tools/fit/cache.h"
#include "tools/fit/probe.h"

#include <math.h>

#define GOOD_ENOUGH 0.01 /* a relative noise below this adds no more weight */

/* The other links are round, and the other networks sparse. */
enum { WIDE_LINKS = 68000, GENERAL_NETWORKS = 17000 };

/* One case, and what comes of it. */
typedef struct {
    Case made;
    unsigned number;
    const char *cache;
    Arena *arena;
    Graph graph;
    Targets targets;
} Harvest;

static void add_target(Harvest *harvest, size_t node, size_t output, double service, BaseWait wait,
                       Reading delay, double importance) {
    const double noise = delay.noise / (delay.value * GOOD_ENOUGH);
    if (wait.gate > 0 && delay.value > 0 && noise >= 0)
        PUSH(harvest->arena, harvest->targets,
             (Target){(uint32_t)node, (uint32_t)output, (float)(service / delay.value),
                      (float)(wait.base / delay.value), (float)wait.gate,
                      (float)(importance / (1 + noise * noise))});
}

static Status take_readings(const Harvest *harvest, CaseKind kind, Reading *readings, size_t count,
                            Context *cx) {
    const char *name = arena_format(harvest->arena, "%s/%s-probe-%u", harvest->cache,
                                    kind == CASE_LINK ? "link" : "network", harvest->number);
    TRY(arena_check(harvest->arena, cx));
    if (cache_read(name, readings, count * sizeof *readings))
        return OK;
    TRY((kind == CASE_LINK ? probe_link : probe_network)(&harvest->made, harvest->number, readings,
                                                         cx));
    return cache_write(name, readings, count * sizeof *readings, cx);
}

static void load_link(LinkModel *model, const Case *made, size_t e) {
    const size_t first = e * class_count(&made->scenario);
    link_model_load(model, link_at(&made->scenario, e)->capacity, &made->plan.class_flow[first],
                    &made->plan.weight[first]);
}

static Status harvest_link(Harvest *harvest, Family family, Context *cx) {
    const bool wide = harvest->number < FIRST_FITTED_CASE + WIDE_LINKS;
    TRY(case_create(&harvest->made, CASE_LINK, wide ? MIX_WIDE : MIX_ROUND, harvest->number, cx));
    const size_t classes = class_count(&harvest->made.scenario);
    size_t kinds = 0;
    while (uses_weights((Discipline)kinds))
        kinds++;
    LinkModel model = link_model_create(&harvest->made.scenario, harvest->arena);
    Reading *delays = NEW(harvest->arena, Reading, kinds * classes);
    TRY(take_readings(harvest, CASE_LINK, delays, kinds * classes, cx));
    load_link(&model, &harvest->made, 0);
    fluid_solve(&model.fluid, model.classes, classes);
    link_graph_fill(&model, family);
    harvest->graph = model.graph;
    /* Two classes must be predicted twice as well. */
    const double importance = classes == 2 ? 3 : classes <= 5 ? 1 : 0.3;
    for (Discipline kind = 0; kind < kinds; kind++) {
        if (family_of(kind) != family ||
            (kind == DISCIPLINE_VIRTUAL_CLOCK && debts_are_close(&model)))
            continue;
        for (size_t i = 0; i < classes; i++)
            add_target(harvest, i, kind, model.classes[i].service, base_wait(&model, i, kind),
                       delays[kind * classes + i], importance);
    }
    return OK;
}

/* A queue matters as far as it makes up its class's delay. The arrays are [link][class]. */
static void add_queue_targets(Harvest *harvest, const Feeders *feeders, const double *services,
                              const double *waits, const Reading *factors) {
    const size_t classes = class_count(feeders->scenario);
    const double *flow = feeders->plan->class_flow;
    double whole[MAX_CLASSES] = {0};
    for (size_t q = 0; q < queue_count(feeders->scenario); q++)
        whole[q % classes] += flow[q] * (services[q] + waits[q]);
    for (size_t q = 0, node = 0; q < queue_count(feeders->scenario); q++) {
        const double part = flow[q] * (services[q] + waits[q]) / whole[q % classes];
        node += flow[q] > 0;
        /* A twin in which hardly a packet waited gives no ratio. */
        if (flow[q] > 0 && factors[q].noise < 1 && factors[q].value < 100)
            add_target(
                harvest, node - 1, 0, services[q],
                (BaseWait){waits[q], feeders->forwarded[q / classes]},
                (Reading){services[q] + factors[q].value * waits[q], factors[q].noise * waits[q]},
                pow(part, 0.75) * (classes <= 2 ? 2 : 1));
    }
}

static CaseMix network_mix(unsigned number) {
    if (number >= FIRST_FITTED_CASE + GENERAL_NETWORKS)
        return MIX_SPARSE;
    return number % 3 ? MIX_WIDE : MIX_USUAL;
}

static Status harvest_network(Harvest *harvest, Context *cx) {
    Case *made = &harvest->made;
    TRY(case_create(made, CASE_NETWORK, network_mix(harvest->number), harvest->number, cx));
    const size_t queues = queue_count(&made->scenario), classes = class_count(&made->scenario);
    LinkModel model = link_model_create(&made->scenario, harvest->arena);
    double *services = NEW(harvest->arena, double, queues),
           *waits = NEW(harvest->arena, double, queues);
    Reading *factors = NEW(harvest->arena, Reading, queues);
    TRY(take_readings(harvest, CASE_NETWORK, factors, queues, cx));
    for (size_t e = 0; e < link_count(&made->scenario); e++) {
        load_link(&model, made, e);
        link_model_solve(&model, link_at(&made->scenario, e)->discipline);
        for (size_t i = 0; i < model.count; i++) {
            services[e * classes + model.cls[i]] = model.classes[i].service;
            waits[e * classes + model.cls[i]] = model.wait[i];
        }
    }
    Feeders feeders;
    TRY(feeders_build(&feeders, harvest->arena, &made->scenario, &made->plan, cx));
    TRY(feeder_graph(&feeders, waits, &harvest->graph, harvest->arena, cx));
    add_queue_targets(harvest, &feeders, services, waits, factors);
    return OK;
}

Status gather(FitPart part, size_t cases, const char *cache, Samples *samples, Arena *arena,
              Context *cx) {
    *samples = (Samples){NEW(arena, Sample, cases), cases, cases};
    TRY(arena_check(arena, cx));
    Status status = OK;
#pragma omp parallel for schedule(dynamic)
    for (size_t i = 0; i < cases; i++) {
        SCRATCH(scratch);
        Context own = {.threads = 1};
        Harvest harvest = {
            .number = FIRST_FITTED_CASE + (unsigned)i, .cache = cache, .arena = &scratch};
        Status outcome =
            part == PART_FEEDER
                ? harvest_network(&harvest, &own)
                : harvest_link(&harvest, part == PART_SMOOTH ? FAMILY_SMOOTH : FAMILY_STEPPED,
                               &own);
        outcome = outcome == OK ? arena_check(&scratch, &own) : outcome;
#pragma omp critical
        if (outcome == OK)
            samples->at[i] = sample_from(&harvest.graph, harvest.targets, arena);
        else
            status = FAIL(cx, outcome, "%s", own.message);
        case_free(&harvest.made);
    }
    return status == OK ? arena_check(arena, cx) : status;
}
