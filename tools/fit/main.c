/* Trains and tests the learned corrections of delay_model, for `make fit` and `make errors`.
 *
 *   fit PART CACHE     prints src/predict/learned/PART_coefficients.c
 *   fit errors CACHE   prints the four models' errors on cases that training does not use
 *
 * The part `feeder` corrects the other two, so they must be compiled in before it is trained.
 */
#include "base/threads.h"
#include "predict/learned/corrections.h"
#include "tools/fit/cache.h"
#include "tools/fit/errors.h"
#include "tools/fit/gather.h"
#include "tools/fit/train.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name, *symbol;
    size_t cases;
    Schedule schedule;
} Recipe;

static const Recipe RECIPES[PART_COUNT] = {
    [PART_SMOOTH] = {"smooth", "SMOOTH_GNN", 90000, {2, 250, 1024, 6e-3}},
    [PART_STEPPED] = {"stepped", "STEPPED_GNN", 90000, {3, 200, 1024, 6e-3}},
    [PART_FEEDER] = {"feeder", "FEEDER_GNN", 45000, {3, 60, 1024, 5e-3}}};

static void print_coefficients(const char *name, Gnn gnn) {
    printf("/* Written by `make fit`; do not edit. */\n#include \"predict/learned/gnn.h\"\n\n"
           "/* clang-format off */\nstatic const float COEFFICIENTS[] = {");
    for (size_t i = 0; i < layer_of(LAYER_ENDS, gnn.rounds).offset; i++)
        printf("%s%.4f,", i % 32 ? "" : "\n", gnn.coefficients[i]);
    printf("\n};\n\nconst Gnn %s = {%u, COEFFICIENTS};\n", name, gnn.rounds);
}

static Status fit(FitPart part, const char *cache, Context *cx) {
    SCRATCH(scratch);
    Samples samples;
    Gnn gnn;
    double error = 0;
    TRY(gather(part, RECIPES[part].cases, cache, &samples, &scratch, cx));
    TRY(train(&samples, RECIPES[part].schedule, &gnn, &error, &scratch, cx));
    fprintf(stderr, "fit: root mean square error %.2f%%, noise included\n", 100 * error);
    print_coefficients(RECIPES[part].symbol, gnn);
    return OK;
}

static Status check_corrections(Context *cx) {
    if (correction_count() > OUTPUTS)
        return FAIL(cx, ERR_INPUT, "CORRECTIONS has more than %d rows", OUTPUTS);
    for (const Correction *row = CORRECTIONS; row->discipline; row++) {
        const Discipline *discipline = discipline_named(row->discipline);
        if (!discipline || !uses_weights(discipline))
            return FAIL(cx, ERR_INPUT, "%s in CORRECTIONS is not a weighted scheduler",
                        row->discipline);
        if (discipline->counts_packets)
            return FAIL(
                cx, ERR_INPUT,
                "%s counts packets, but the training graphs assume that weights divide bits",
                row->discipline);
        bool taken = row->output >= OUTPUTS;
        for (const Correction *other = CORRECTIONS; other < row; other++)
            taken |= other->family == row->family && other->output == row->output;
        if (taken)
            return FAIL(cx, ERR_INPUT, "%s in CORRECTIONS needs an output of its own, below %d",
                        row->discipline, OUTPUTS);
    }
    for (size_t d = 0; discipline_at(d); d++)
        if (uses_weights(discipline_at(d)) && !learned_correction(discipline_at(d)))
            fprintf(stderr,
                    "fit: %s has no row in src/predict/learned/corrections.c, so it is not "
                    "trained, and keeps the analytic model\n",
                    discipline_at(d)->descriptor.name);
    return OK;
}

static Status run(const char *command, const char *root, Context *cx) {
    FitPart part = 0;
    while (part < PART_COUNT && strcmp(command, RECIPES[part].name) != 0)
        part++;
    if (part == PART_COUNT && strcmp(command, "errors") != 0)
        return FAIL(cx, ERR_INPUT, "usage: fit smooth|stepped|feeder|errors CACHE");
    SCRATCH(scratch);
    const char *cache;
    TRY(check_corrections(cx));
    TRY(cache_open(root, &cache, &scratch, cx));
    fprintf(stderr, "fit: simulations are kept in %s\n", cache);
    return part == PART_COUNT ? print_errors(cache, cx) : fit(part, cache, cx);
}

int main(int argc, char **argv) {
    Context cx = {.threads = available_threads()};
    gsl_set_error_handler_off();
    const Status status = argc == 3 ? run(argv[1], argv[2], &cx) : run("", "", &cx);
    if (status != OK)
        fprintf(stderr, "fit: %s\n", cx.message);
    return (int)status;
}
