/* Regenerates the fitted coefficients of delay_model; `make fit` runs it.
 *
 *   fit PART CACHE     prints src/predict/learned/PART_coefficients.c; `feeder` needs the others
 * built in fit errors CACHE   prints the four models' errors on cases that no fit uses
 */
#include "base/threads.h"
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
    [PART_SMOOTH] = {"smooth", "SMOOTH_FIT", 90000, {2, 250, 1024, 6e-3}},
    [PART_STEPPED] = {"stepped", "STEPPED_FIT", 90000, {3, 200, 1024, 6e-3}},
    [PART_FEEDER] = {"feeder", "FEEDER_FIT", 45000, {3, 60, 1024, 5e-3}}};

static void print_fit(const char *name, Fitted fit) {
    printf("/* Written by `make fit`; do not edit. */\n#include \"predict/learned/fitted.h\"\n\n"
           "/* clang-format off */\nstatic const float COEFFICIENTS[] = {");
    for (size_t i = 0; i < layer_of(LAYER_ENDS, fit.rounds).offset; i++)
        printf("%s%.4f,", i % 32 ? "" : "\n", fit.coefficients[i]);
    printf("\n};\n\nconst Fitted %s = {%u, COEFFICIENTS};\n", name, fit.rounds);
}

static Status fit(FitPart part, const char *cache, Context *cx) {
    SCRATCH(scratch);
    Samples samples;
    Fitted fitted;
    double error = 0;
    TRY(gather(part, RECIPES[part].cases, cache, &samples, &scratch, cx));
    TRY(train(&samples, RECIPES[part].schedule, &fitted, &error, &scratch, cx));
    fprintf(stderr, "fit: root mean square error %.2f%%, noise included\n", 100 * error);
    print_fit(RECIPES[part].symbol, fitted);
    return OK;
}

int main(int argc, char **argv) {
    Context cx = {.threads = available_threads()};
    gsl_set_error_handler_off();
    Status status = FAIL(&cx, ERR_INPUT, "usage: fit smooth|stepped|feeder|errors CACHE");
    for (FitPart part = 0; argc == 3 && part < PART_COUNT; part++)
        if (strcmp(argv[1], RECIPES[part].name) == 0)
            status = fit(part, argv[2], &cx);
    if (argc == 3 && strcmp(argv[1], "errors") == 0)
        status = print_errors(argv[2], &cx);
    if (status != OK)
        fprintf(stderr, "fit: %s\n", cx.message);
    return (int)status;
}
