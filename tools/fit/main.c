/* Fits and tests the learned parts of the models, for `make fit` and `make errors`.
 *
 *   fit FOLDER/PART CACHE    prints src/predict/FOLDER/PART_coefficients.c
 *   fit errors/TABLE CACHE   prints a table of errors
 *
 * A part corrects those before it in COMMANDS, so they must be compiled in before it is fitted.
 */
#include "base/compiler.h"
#include "base/text.h"
#include "base/threads.h"
#include "tools/fit/parts.h"
#include "tools/fit/simulation/cache.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    Command *run;
} COMMANDS[] = {
    {"learned/smooth", fit_smooth},           {"learned/stepped", fit_stepped},
    {"learned/feeder", fit_feeder},           {"pairs/feed", fit_feed_terms},
    {"pairs/history", fit_history_terms},     {"pairs/size", fit_size_terms},
    {"tails/shape", fit_tail_shapes},         {"tails/warp", fit_tail_warps},
    {"learned/traffic", fit_traffic},         {"errors/means", print_mean_errors},
    {"errors/pairs", print_pair_errors},      {"errors/tails", print_tail_errors},
    {"errors/traffic", print_traffic_errors}, {"errors/margins", print_margins},
};

static Status run(const char *name, const char *root, Context *cx) {
    SCRATCH(scratch);
    Text names = {.arena = &scratch};
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        text_add(&names, " %s", COMMANDS[i].name);
        if (strcmp(name, COMMANDS[i].name) != 0)
            continue;
        const char *cache;
        TRY(cache_open(root, &cache, &scratch, cx));
        fprintf(stderr, "fit: %s, with simulations kept in %s\n", name, cache);
        return COMMANDS[i].run(cache, cx);
    }
    return FAIL(cx, ERR_INPUT, "usage: fit COMMAND CACHE; the commands are%s", text_string(&names));
}

int main(int argc, char **argv) {
    Context cx = {.threads = available_threads()};
    gsl_set_error_handler_off();
    const Status status = argc == 3 ? run(argv[1], argv[2], &cx) : run("", "", &cx);
    if (status != OK)
        fprintf(stderr, "fit: %s\n", cx.message);
    return (int)status;
}
