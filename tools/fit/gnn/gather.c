#include "tools/fit/gnn/gather.h"

#include "tools/fit/cases/cases.h"

Status gather_samples(ExampleMaker *make, size_t cases, const char *cache, Samples *samples,
                      Arena *arena, Context *cx) {
    *samples = (Samples){NEW(arena, Sample, cases), cases, cases};
    TRY(arena_check(arena, cx));
    Status status = OK;
#pragma omp parallel for schedule(dynamic)
    for (size_t i = 0; i < cases; i++) {
        SCRATCH(scratch);
        Context own = {.threads = 1};
        Example example = {
            .number = FIRST_TRAINING_CASE + (unsigned)i, .cache = cache, .arena = &scratch};
        Status outcome = make(&example, &own);
        outcome = outcome == OK ? arena_check(&scratch, &own) : outcome;
#pragma omp critical
        if (outcome == OK)
            samples->at[i] = sample_from(&example.graph, example.targets, arena);
        else
            status = FAIL(cx, outcome, "case %u: %s", example.number, own.message);
    }
    return status == OK ? arena_check(arena, cx) : status;
}
