/* Fits and tests the learned model, for `make fit` and `make errors`.
 *
 *   fit model CACHE [PART]   prints src/predict/learned/coefficients.c, fitted on that part of the
 *                            cases, or on all
 *   fit means CACHE [PART]   prints the table of errors in mean delays, likewise
 *   fit TABLE CACHE          prints another table of errors
 */
#include "base/compiler.h"
#include "base/discipline.h"
#include "base/text.h"
#include "base/threads.h"
#include "tools/fit/errors/tables.h"
#include "tools/fit/simulation/cache.h"
#include "tools/fit/training/examples.h"
#include "tools/fit/training/train.h"

#include <gsl/gsl_errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EPOCHS = 95 };

static const struct {
    const char *name;
    PrintTable *print;
} TABLES[] = {{"pairs", print_pair_errors},
              {"tails", print_tail_errors},
              {"traffic", print_traffic_errors},
              {"margins", print_margins},
              {"overload", print_overload_errors}};

static void print_coefficients(const float *coefficients) {
    printf("/* Written by `make fit`; do not edit. */\n#include \"predict/learned/gnn.h\"\n\n"
           "/* clang-format off */\nconst char *const FITTED_DISCIPLINES[] = {");
    for (size_t d = 0; discipline_at(d); d++)
        printf("\"%s\", ", discipline_at(d)->descriptor.name);
    printf("NULL};\n\nconst float COEFFICIENTS[] = {");
    for (size_t i = 0; i < coefficient_count(); i++)
        printf("%s%.4f,", i % 128 ? "" : "\n", coefficients[i]);
    printf("\n};\n");
}

static void report(const Trained *trained) {
    static const char *const NAMES[TARGET_KINDS] = {
        "scheduling",  "feeders",      "sized queues", "bursts and buffers", "losses",      "pairs",
        "sized pairs", "bursty pairs", "links' tails", "paths' tails",       "bursty tails"};
    const Score *scores[] = {&trained->theory, &trained->learned, &trained->held_out};
    fprintf(stderr, "fit: root mean square errors, noise included: theory, fitted, held out\n");
    for (TargetKind kind = 0; kind < TARGET_KINDS; kind++) {
        fprintf(stderr, "%20s", NAMES[kind]);
        for (size_t i = 0; i < COUNT_OF(scores); i++)
            fprintf(stderr, " %7.3f%%",
                    100 * sqrt(scores[i]->squares[kind] / scores[i]->weights[kind]));
        fprintf(stderr, "\n");
    }
}

static Status fit_model(const char *cache, double part, Context *cx) {
    SCRATCH(scratch);
    Samples samples;
    Trained trained;
    TRY(gather_samples(part, cache, &samples, &scratch, cx));
    fprintf(stderr, "fit: training on %zu graphs\n", samples.count);
    TRY(train(&samples, EPOCHS, &trained, &scratch, cx));
    report(&trained);
    print_coefficients(trained.coefficients);
    return OK;
}

static Status run(int argc, char **argv, Context *cx) {
    PrintTable *print = NULL;
    for (size_t i = 0; i < COUNT_OF(TABLES) && argc == 3; i++)
        print = strcmp(argv[1], TABLES[i].name) == 0 ? TABLES[i].print : print;
    const bool sized = argc == 3 || argc == 4, fits = sized && strcmp(argv[1], "model") == 0;
    if (!print && !fits && !(sized && strcmp(argv[1], "means") == 0))
        return FAIL(cx, ERR_INPUT,
                    "usage: fit model|means CACHE [PART], or fit "
                    "pairs|tails|traffic|margins|overload CACHE");
    const double part = argc == 4 ? strtod(argv[3], NULL) : 1;
    if (!(part > 0 && part <= 1))
        return FAIL(cx, ERR_INPUT, "the part of the cases must be above 0, and at most 1");
    SCRATCH(scratch);
    const char *cache;
    TRY(cache_open(argv[2], &cache, &scratch, cx));
    fprintf(stderr, "fit: %s, with simulations kept in %s\n", argv[1], cache);
    return print  ? print(cache, cx)
           : fits ? fit_model(cache, part, cx)
                  : print_mean_errors(cache, part, cx);
}

static void print_note(Observer *self, const char *text) {
    (void)self;
    fprintf(stderr, "fit: %s\n", text);
}

int main(int argc, char **argv) {
    Observer observer = {.note = print_note};
    Context cx = {.observer = &observer, .threads = available_threads()};
    gsl_set_error_handler_off();
    const Status status = run(argc, argv, &cx);
    if (status != OK)
        fprintf(stderr, "fit: %s\n", cx.message);
    return (int)status;
}
