/* Runs every suite; CK_RUN_SUITE=NAME runs one. */
#include "tests/support.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <unistd.h>

#define SUITES(X)                                                                                 \
    X(base)                                                                                       \
    X(disciplines) X(fairness) X(queues) X(statistics) X(sources) X(formulas) X(model) X(optimal) \
        X(methods) X(classes) X(bounds) X(targets) X(failures) X(scenario) X(tables) X(formats)   \
            X(files) X(commands) X(sweeps) X(mishaps) X(public_data)
#define DECLARE(name) Suite *name##_suite(void);
#define LIST_ONE(name) name##_suite,

SUITES(DECLARE)

int main(void) {
    Suite *(*const MAKERS[])(void) = {SUITES(LIST_ONE)};
    gsl_set_error_handler_off();
    SRunner *runner = srunner_create(NULL);
    int skipped = 0;
    for (size_t i = 0; i < COUNT_OF(MAKERS); i++) {
        if (MAKERS[i] != public_data_suite || access(PUBLIC_DATA, R_OK) == 0) {
            srunner_add_suite(runner, MAKERS[i]());
        } else {
            puts("SKIPPED: the suite public_data, as " PUBLIC_DATA " is absent");
            skipped++;
        }
    }
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    printf("unit: %d passed, %d failed, %d skipped\n", srunner_ntests_run(runner) - failed, failed,
           skipped);
    srunner_free(runner);
    return failed > 0;
}
