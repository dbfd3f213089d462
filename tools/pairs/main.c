/* Fits and tests the waits by feed, for `make fit-pairs` and `make errors-pairs`.
 *
 *   pairs fit CACHE      prints src/predict/pairs/coefficients.c
 *   pairs errors CACHE   prints the errors of single pairs, on networks that the fit does not use
 */
#include "tools/fit/cache.h"
#include "tools/pairs/errors.h"
#include "tools/pairs/select.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <string.h>

#define TRAINING_HOPS 1e6

enum { TRAINING_CASES = 1000 };

static Status add_case(Rows *rows, Arena *arena, unsigned number, const char *cache, Context *cx) {
    SCRATCH(scratch);
    SCOPED(case_free) Case made;
    Observation seen;
    TRY(case_create(&made, CASE_NETWORK, number % 4 ? MIX_WIDE : MIX_SPARSE, number, cx));
    TRY(observe(&made, number, TRAINING_HOPS, cache, &seen, &scratch, cx));
    return add_rows(rows, arena, &made, &seen, cx);
}

static Status fit(const char *cache, Context *cx) {
    SCRATCH(scratch);
    Rows rows = {0};
    for (unsigned i = 0; i < TRAINING_CASES; i++)
        TRY(add_case(&rows, &scratch, FIRST_TRAINING_CASE + i, cache, cx));
    Term terms[TERM_COUNT];
    double error[2];
    TRY(select_terms(rows, terms, error, cx));
    fprintf(stderr, "pairs: on %zu rows the error fell from %.2f%% to %.2f%%, noise included\n",
            rows.count, 100 * error[0], 100 * error[1]);
    printf("/* Written by `make fit-pairs`; do not edit. */\n#include \"predict/pairs/terms.h\"\n\n"
           "/* clang-format off */\nconst Term FEED_TERMS[TERM_COUNT] = {");
    for (size_t t = 0; t < TERM_COUNT; t++)
        printf("%s{%d, %d, %d, %.4f},", t % 4 ? " " : "\n    ", terms[t].effect, terms[t].first,
               terms[t].second, terms[t].coefficient);
    printf("\n};\n");
    return OK;
}

static Status run(const char *command, const char *root, Context *cx) {
    const bool fits = strcmp(command, "fit") == 0;
    if (!fits && strcmp(command, "errors") != 0)
        return FAIL(cx, ERR_INPUT, "usage: pairs fit|errors CACHE");
    SCRATCH(scratch);
    const char *cache;
    TRY(cache_open(root, &cache, &scratch, cx));
    return fits ? fit(cache, cx) : print_pair_errors(cache, cx);
}

int main(int argc, char **argv) {
    Context cx = {.threads = 1};
    gsl_set_error_handler_off();
    const Status status = argc == 3 ? run(argv[1], argv[2], &cx) : run("", "", &cx);
    if (status != OK)
        fprintf(stderr, "pairs: %s\n", cx.message);
    return (int)status;
}
