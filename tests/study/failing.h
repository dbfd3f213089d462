/* Failure studies of a planned Study. */
#ifndef WEIR_TESTS_STUDY_FAILING_H
#define WEIR_TESTS_STUDY_FAILING_H

#include "study/failures/study.h"
#include "tests/support.h"

static inline void fail_each_link(FailureStudy *study, Study *s, bool one_way,
                                  FailureOptions options) {
    add_each_link(&options.cases, &s->scenario->network, one_way, &s->outcome.arena);
    ck_assert_msg(study_failures(&s->outcome, &options, study, &s->cx) == OK, "%s", s->cx.message);
}

/* The last arguments are fields of FailureOptions. */
#define FAIL_EACH_LINK(name, s, one_way, ...)     \
    SCOPED(failure_study_free) FailureStudy name; \
    fail_each_link(&(name), s, one_way, (FailureOptions){__VA_ARGS__})

#endif
