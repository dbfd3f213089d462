/* Back-up paths, failures and agreement between plans. */
#include "study/failures.h"

#include "study/agreement.h"
#include "tests/support.h"

static Failures fail_links(Study *s, FailureOptions options) {
    Failures failures = {0};
    ck_assert_msg(study_failures(&s->outcome, &options, &failures, &s->outcome.arena, &s->cx) == OK,
                  "%s", s->cx.message);
    return failures;
}

/* A triangle with a spur to d. */
START_TEST(a_spur_is_unprotected_and_the_rest_recover) {
    PLAN(s,
         put_scenario("from,to,capacity\na,b,8000\nb,c,8000\na,c,8000\nc,d,8000\n",
                      "from,to,rate\na,b,2000\na,d,1000\n", ""),
         "network.duplex=yes;routing.backup=yes");
    ck_assert(find_path(&s, "a>c>b", 0)->role == ROLE_BACKUP &&
              find_path(&s, "a>b>c>d", 0)->role == ROLE_BACKUP);
    ck_assert(s.plan->unprotected.count == 1 &&
              demand_at(s.scenario, s.plan->unprotected.at[0])->to == 3);
    const Failures failures = fail_links(&s, (FailureOptions){.simulate = true});
    ck_assert_uint_eq(failures.count, 4);
    const Failure first = failures.at[0], spur = failures.at[3];
    ck_assert(first.reverse == 1 && first.paths_hit == 1 && first.rate_hit == 2000 &&
              first.backup.cut_off == 0);
    NEAR(first.backup.utilization, 3 / 8.0, 1e-12);
    NEAR(first.reoptimized.forecast.delay[MODEL_MM1], (3 / 5.0 + 2 / 6.0 + 1 / 7.0) / (3 / 8.0),
         1e-9);
    NEAR(first.reoptimized.measured.delay, first.reoptimized.forecast.delay[MODEL_BEST], 0.04);
    ck_assert(spur.backup.cut_off == 1000 && spur.reoptimized.cut_off == 1000);
    ck_assert_uint_eq(fail_links(&s, (FailureOptions){.one_way = true}).count, 8);
}
END_TEST

/* The shortest path s>a>b>t shares a link with both others, which are disjoint from each other. */
START_TEST(a_trap_topology_is_protected_too) {
    PLAN(s,
         put_scenario("from,to,capacity,metric\ns,a,9,1\na,b,9,1\nb,t,9,1\ns,b,9,5\na,t,9,5\n",
                      "from,to,rate\ns,t,1\n", ""),
         "routing.method=shortest;routing.metric=given;routing.backup=yes");
    ck_assert(s.plan->unprotected.count == 0 && find_path(&s, "s>b>t", 0) &&
              find_path(&s, "s>a>t", 0));
}
END_TEST

START_TEST(recovery_equals_planning_without_the_link) {
    PLAN(s, TEN, "routing.backup=yes;traffic.scale=1.5");
    check_plan(&s);
    const Failures failures = fail_links(&s, (FailureOptions){0});
    size_t overloaded = 0;
    for (const Failure *failure = failures.at; failure < failures.at + failures.count; failure++) {
        ck_assert(failure->backup.cut_off == 0 &&
                  failure->backup.forecast.delay[MODEL_MM1] >=
                      failure->reoptimized.forecast.delay[MODEL_MM1] * (1 - 1e-7));
        ck_assert(failure->reoptimized.feasible == (failure->reoptimized.utilization < 1));
        overloaded += !failure->backup.feasible;
    }
    ck_assert(failures.count == 26 && overloaded > 0 && failures.at[0].link == 0);
    SUCCEEDS(
        "grep -v -e '^1,3,' -e '^3,1,' \"$SOURCE/scenarios/villamizar10/links.csv\" >fewer.csv");
    PLAN(without, TEN, "network.links=fewer.csv;traffic.scale=1.5");
    NEAR(failures.at[0].reoptimized.forecast.delay[MODEL_MM1],
         without.outcome.prediction.overall.delay[MODEL_MM1], 1e-7);
}
END_TEST

START_TEST(agreement_sorts_paths_into_four_kinds) {
    SCRATCH(scratch);
    NamedFlows first = {0}, second = {0};
    add_named_flow(&first, &scratch, "same", 100);
    add_named_flow(&second, &scratch, "same", 96);
    add_named_flow(&first, &scratch, "moved", 10);
    add_named_flow(&second, &scratch, "moved", 9);
    add_named_flow(&first, &scratch, "gone", 3);
    add_named_flow(&second, &scratch, "new", 8);
    Agreement kinds[AGREEMENT_KINDS];
    compare_flows(&first, &second, 0.05, kinds);
    for (int kind = 0; kind < AGREEMENT_KINDS; kind++)
        ck_assert(kinds[kind].paths == 1);
    ck_assert(kinds[AGREE_STRONGLY].second_rate == 96 && kinds[AGREE_WEAKLY].first_rate == 10 &&
              kinds[ONLY_FIRST].first_rate == 3 && kinds[ONLY_SECOND].second_rate == 8);
}
END_TEST

SUITE(failures, a_spur_is_unprotected_and_the_rest_recover, a_trap_topology_is_protected_too,
      recovery_equals_planning_without_the_link, agreement_sorts_paths_into_four_kinds)
