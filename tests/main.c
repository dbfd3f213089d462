/* Runs every suite, or those named as arguments. */
#include "tests/suites.h"
#include "tests/support.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <unistd.h>

#define DECLARE(name) Suite *name##_suite(void);
#define LIST_ONE(name) {#name, name##_suite},

SUITES(DECLARE)

static const struct {
    const char *name;
    Suite *(*make)(void);
} ALL[] = {SUITES(LIST_ONE)};

static bool is_wanted(const char *name, int argc, char **argv) {
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], name) == 0)
            return true;
    return argc == 1;
}

int main(int argc, char **argv) {
    gsl_set_error_handler_off();
    SRunner *runner = srunner_create(NULL);
    int skipped = 0;
    for (size_t i = 0; i < COUNT_OF(ALL); i++) {
        if (!is_wanted(ALL[i].name, argc, argv))
            continue;
        if (ALL[i].make != public_data_suite || access(PUBLIC_DATA, R_OK) == 0) {
            srunner_add_suite(runner, ALL[i].make());
        } else {
            puts("SKIPPED: the suite public_data, as " PUBLIC_DATA " is absent");
            skipped++;
        }
    }
    srunner_run_all(runner, CK_ENV);
    const int ran = srunner_ntests_run(runner), failed = srunner_ntests_failed(runner);
    printf("unit: %d passed, %d failed, %d skipped\n", ran - failed, failed, skipped);
    srunner_free(runner);
    return failed > 0 || ran + skipped == 0;
}
