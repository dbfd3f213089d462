/* Chooses and fits the terms of the waits by feed. */
#include "tools/fit/pairs/select.h"
#include "tools/fit/parts.h"

#include <stdio.h>

#define TRAINING_HOPS 1e6

typedef struct {
    const char *array;
    size_t terms, cases;
    Status (*add_rows)(Rows *rows, Arena *arena, const Case *made, const Observation *seen,
                       Context *cx);
} Part;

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
    for (unsigned i = 0; i < part->cases; i++)
        TRY(add_case(part, &rows, &scratch, FIRST_TRAINING_CASE + i, cache, cx));
    Term terms[FEED_TERM_COUNT];
    double error[2];
    TRY(select_terms(rows, terms, part->terms, error, cx));
    fprintf(stderr, "pairs: on %zu rows the error fell from %.2f%% to %.2f%%, noise included\n",
            rows.count, 100 * error[0], 100 * error[1]);
    printf("/* Written by `make fit`; do not edit. */\n#include \"predict/pairs/terms.h\"\n\n"
           "/* clang-format off */\nconst Term %s = {",
           part->array);
    for (size_t t = 0; t < part->terms; t++)
        printf("%s{%d, %d, %d, %.4f},", t % 4 ? " " : "\n    ", terms[t].effect, terms[t].first,
               terms[t].second, terms[t].coefficient);
    printf("\n};\n");
    return OK;
}

Status fit_feed_terms(const char *cache, Context *cx) {
    return fit(&(Part){"FEED_TERMS[FEED_TERM_COUNT]", FEED_TERM_COUNT, 1000, add_feed_rows}, cache,
               cx);
}

Status fit_history_terms(const char *cache, Context *cx) {
    return fit(
        &(Part){"HISTORY_TERMS[HISTORY_TERM_COUNT]", HISTORY_TERM_COUNT, 1000, add_history_rows},
        cache, cx);
}

Status fit_size_terms(const char *cache, Context *cx) {
    return fit(&(Part){"SIZE_TERMS[SIZE_TERM_COUNT]", SIZE_TERM_COUNT, 200, add_size_rows}, cache,
               cx);
}
