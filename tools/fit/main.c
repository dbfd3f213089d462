/* Regenerates the fitted coefficients of delay_model; `make fit` runs it.
 *
 *   fit link CACHE      prints src/predict/link_coefficients.c
 *   fit feeder CACHE    prints src/predict/feeder_coefficients.c, given the former built in
 *   fit errors CACHE    prints the four models' errors on cases that neither fit uses
 */
#include "base/compiler.h"
#include "predict/feeders.h"
#include "tools/fit/errors.h"
#include "tools/fit/train.h"

#include <gsl/gsl_errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LINK_CASES = 6000, NETWORK_CASES = 2500, LINK_EPOCHS = 1200, FEEDER_EPOCHS = 150 };

/* Noisy measurements count for less. */
static double trust(Measured measured, double good_enough) {
    const double noise = measured.interval / (2 * measured.delay);
    return noise >= 0 ? 1 / (1 + noise * noise / (good_enough * good_enough)) : 0;
}

static void keep_sample(Samples *samples, Arena *arena, Sample sample) {
    sample.subject.items =
        arena_small(arena, sample.subject.items, sample.subject.count * sizeof(Item));
    PUSH(arena, *samples, sample);
}

static Status link_samples(uint64_t number, const char *cache, Samples *samples, Arena *arena,
                           Context *cx) {
    SCOPED(case_free) Case made;
    TRY(case_create(&made, CASE_LINK, number, cx));
    LinkModel model = link_model_create(&made.scenario, arena);
    TRY(arena_check(arena, cx));
    link_model_load(&model, link_at(&made.scenario, 0)->capacity, made.plan.class_flow,
                    made.plan.weight);
    link_model_prepare(&model);
    for (size_t i = 0; i < model.count; i++)
        keep_sample(samples, arena,
                    (Sample){.subject = link_subject(&model, i),
                             .service = model.classes[i].service,
                             .gate = 1 - model.classes[i].load / total_load(&model)});
    TRY(arena_check(arena, cx));
    for (Discipline kind = 0; uses_weights(kind); kind++) {
        Measured measured[2 * MAX_CLASSES];
        case_set_discipline(&made, kind);
        const char *key =
            arena_format(arena, "link-%u-%s", (unsigned)number, DISCIPLINE_NAMES[kind]);
        TRY(measure_case(&made, key, (Effort){cache, 0.015, 600000}, measured, cx));
        for (size_t i = 0; i < model.count; i++) {
            Sample *sample = &samples->at[i];
            sample->base[kind] = base_wait(&model, i, kind);
            sample->delay[kind] = measured[model.count + i].delay;
            sample->weight[kind] =
                trust(measured[model.count + i], 0.006) * (model.count == 2 ? 3 : 1);
        }
    }
    return OK;
}

static Status feeder_samples(uint64_t number, const char *cache, Samples *samples, Arena *arena,
                             Context *cx) {
    SCOPED(case_free) Case made;
    TRY(case_create(&made, CASE_NETWORK, number, cx));
    const Scenario *scenario = &made.scenario;
    const size_t classes = class_count(scenario);
    LinkModel model = link_model_create(scenario, arena);
    Measured *measured = NEW(arena, Measured, queue_count(scenario) + classes);
    Feeders feeders;
    TRY(feeders_build(&feeders, arena, scenario, &made.plan, cx));
    TRY(measure_case(&made, arena_format(arena, "network-%u", (unsigned)number),
                     (Effort){cache, 0.004, 2000000}, measured, cx));
    for (size_t e = 0; e < link_count(scenario); e++) {
        if (feeders.forwarded[e] == 0)
            continue;
        link_model_load(&model, link_at(scenario, e)->capacity, &made.plan.class_flow[e * classes],
                        &made.plan.weight[e * classes]);
        link_model_solve(&model, link_at(scenario, e)->discipline);
        for (size_t i = 0; i < model.count; i++) {
            const Measured queue = measured[e * classes + model.cls[i]],
                           whole = measured[queue_count(scenario) + model.cls[i]];
            /* A queue matters as far as it makes up its class's delay. */
            const double part = queue.packets * (model.classes[i].service + model.wait[i]) /
                                (whole.packets * whole.delay);
            if (!(part > 0.004 && trust(queue, 0.02) > 0))
                continue;
            keep_sample(samples, arena,
                        (Sample){feeder_subject(&feeders, e, &model, i),
                                 model.classes[i].service,
                                 feeders.forwarded[e],
                                 {model.wait[i]},
                                 {queue.delay},
                                 {trust(queue, 0.02) * sqrt(part)}});
        }
    }
    return arena_check(arena, cx);
}

static Status gather(CaseKind kind, const char *cache, Samples *samples, Arena *arena,
                     Context *cx) {
    const size_t cases = kind == CASE_LINK ? LINK_CASES : NETWORK_CASES;
    Status status = OK;
#pragma omp parallel for ordered schedule(dynamic)
    for (size_t number = 0; number < cases; number++) {
        SCRATCH(scratch);
        Context own = {.threads = 1};
        Samples found = {0};
        const Status outcome = (kind == CASE_LINK ? link_samples : feeder_samples)(
            number, cache, &found, &scratch, &own);
#pragma omp ordered
        {
            if (outcome != OK)
                status = FAIL(cx, outcome, "%s", own.message);
            for (size_t s = 0; s < found.count; s++)
                keep_sample(samples, arena, found.at[s]);
        }
    }
    return status == OK ? arena_check(arena, cx) : status;
}

static Status fit(CaseKind kind, const char *cache, Context *cx) {
    SCRATCH(scratch);
    Samples samples = {0};
    TRY(gather(kind, cache, &samples, &scratch, cx));
    double coefficients[COEFFICIENTS];
    const double error =
        train(&samples, kind == CASE_LINK ? LINK_EPOCHS : FEEDER_EPOCHS, coefficients);
    fprintf(stderr, "fit: %zu samples, root mean square error %.2f%%, noise included\n",
            samples.count, 100 * error);
    printf("/* Written by `make fit`; do not edit. */\n#include \"predict/fitted.h\"\n\n/* "
           "clang-format off */\n");
    printf("const double %s_COEFFICIENTS[COEFFICIENTS] = {", kind == CASE_LINK ? "LINK" : "FEEDER");
    for (size_t i = 0; i < COEFFICIENTS; i++)
        printf("%s%.5f,", i % 10 ? " " : "\n    ", coefficients[i]);
    printf("\n};\n");
    return OK;
}

int main(int argc, char **argv) {
    Context cx = {.threads = 1};
    gsl_set_error_handler_off();
    Status status = FAIL(&cx, ERR_INPUT, "usage: fit link|feeder|errors CACHE");
    if (argc == 3 && strcmp(argv[1], "link") == 0)
        status = fit(CASE_LINK, argv[2], &cx);
    if (argc == 3 && strcmp(argv[1], "feeder") == 0)
        status = fit(CASE_NETWORK, argv[2], &cx);
    if (argc == 3 && strcmp(argv[1], "errors") == 0)
        status = print_errors(argv[2], &cx);
    if (status != OK)
        fprintf(stderr, "fit: %s\n", cx.message);
    return (int)status;
}
