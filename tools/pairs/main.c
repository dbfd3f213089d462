/* Fits and tests the waits by feed, for `make fit-pairs` and `make errors-pairs`.
 *
 *   pairs PART CACHE     prints src/predict/pairs/PART_terms.c
 *   pairs errors CACHE   prints the errors of single pairs, on networks that the fit does not use
 *
 * The part `feed` must be compiled in before `history` is fitted.
 */
#include "tools/fit/cache.h"
#include "tools/pairs/errors.h"
#include "tools/pairs/select.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <string.h>

#define TRAINING_HOPS 1e6

enum { TRAINING_CASES = 1000 };

typedef struct {
    const char *name, *array;
    size_t terms;
    Status (*add_rows)(Rows *rows, Arena *arena, const Case *made, const Observation *seen,
                       Context *cx);
} Part;

static const Part PARTS[] = {
    {"feed", "FEED_TERMS[FEED_TERM_COUNT]", FEED_TERM_COUNT, add_feed_rows},
    {"history", "HISTORY_TERMS[HISTORY_TERM_COUNT]", HISTORY_TERM_COUNT, add_history_rows}};

static Status add_case(const Part *part, Rows *rows, Arena *arena, unsigned number,
                       const char *cache, Context *cx) {
    SCRATCH(scratch);
    SCOPED(case_free) Case made;
    Observation seen;
    TRY(case_create(&made, CASE_NETWORK, number % 4 ? MIX_WIDE : MIX_SPARSE, number, cx));
    TRY(observe(&made, number, TRAINING_HOPS, cache, &seen, &scratch, cx));
    return part->add_rows(rows, arena, &made, &seen, cx);
}

static Status fit(const Part *part, const char *cache, Context *cx) {
    SCRATCH(scratch);
    Rows rows = {0};
    for (unsigned i = 0; i < TRAINING_CASES; i++)
        TRY(add_case(part, &rows, &scratch, FIRST_TRAINING_CASE + i, cache, cx));
    Term terms[FEED_TERM_COUNT];
    double error[2];
    TRY(select_terms(rows, terms, part->terms, error, cx));
    fprintf(stderr, "pairs: on %zu rows the error fell from %.2f%% to %.2f%%, noise included\n",
            rows.count, 100 * error[0], 100 * error[1]);
    printf("/* Written by `make fit-pairs`; do not edit. */\n#include \"predict/pairs/terms.h\"\n\n"
           "/* clang-format off */\nconst Term %s = {",
           part->array);
    for (size_t t = 0; t < part->terms; t++)
        printf("%s{%d, %d, %d, %.4f},", t % 4 ? " " : "\n    ", terms[t].effect, terms[t].first,
               terms[t].second, terms[t].coefficient);
    printf("\n};\n");
    return OK;
}

static Status run(const char *command, const char *root, Context *cx) {
    const Part *part = NULL;
    for (size_t p = 0; p < COUNT_OF(PARTS); p++)
        part = strcmp(command, PARTS[p].name) == 0 ? &PARTS[p] : part;
    if (!part && strcmp(command, "errors") != 0)
        return FAIL(cx, ERR_INPUT, "usage: pairs feed|history|errors CACHE");
    SCRATCH(scratch);
    const char *cache;
    TRY(cache_open(root, &cache, &scratch, cx));
    return part ? fit(part, cache, cx) : print_pair_errors(cache, cx);
}

int main(int argc, char **argv) {
    Context cx = {.threads = 1};
    gsl_set_error_handler_off();
    const Status status = argc == 3 ? run(argv[1], argv[2], &cx) : run("", "", &cx);
    if (status != OK)
        fprintf(stderr, "pairs: %s\n", cx.message);
    return (int)status;
}
