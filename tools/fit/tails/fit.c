/* Trains the two perceptrons of the tail model. */
#include "tools/fit/parts.h"
#include "tools/fit/tails/examples.h"

#include <stdio.h>

typedef struct {
    const char *prefix;
    const Perceptron *net;
    Status (*collect)(Collection *collection, const char *cache, Context *cx);
} Part;

static Status fit(const Part *part, const char *cache, Context *cx) {
    SCOPED(collection_free) Collection collection = {0};
    Perceptron net = *part->net;
    const size_t size = perceptron_size(&net);
    double *coefficients = NEW(&collection.arena, double, size);
    net.coefficients = coefficients;
    TRY(arena_check(&collection.arena, cx));
    TRY(part->collect(&collection, cache, cx));
    fprintf(stderr, "tails: %zu examples\n", collection.examples.count);
    TRY(train_perceptron(&net, coefficients, &collection.examples, cx));
    printf("/* Written by `make fit`; do not edit. */\n#include \"predict/tails/learned.h\"\n\n"
           "/* clang-format off */\nconst double %s_COEFFICIENTS[%zu] = {",
           part->prefix, size);
    for (size_t i = 0; i < size; i++)
        printf("%s%.4f,", i % 12 ? "" : "\n", coefficients[i]);
    printf("\n};\n");
    return OK;
}

Status fit_tail_shapes(const char *cache, Context *cx) {
    return fit(&(Part){"SHAPE", &SHAPE_NET, collect_shapes}, cache, cx);
}

Status fit_tail_warps(const char *cache, Context *cx) {
    return fit(&(Part){"WARP", &WARP_NET, collect_warps}, cache, cx);
}
