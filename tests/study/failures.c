/* Back-up paths, failures and agreement between plans. */
#include "study/agreement.h"
#include "tests/study/failing.h"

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
    FAIL_EACH_LINK(study, &s, false, .simulate = true);
    ck_assert_uint_eq(study.failures.count, 4);
    const Failure first = study.failures.at[0], spur = study.failures.at[3];
    ck_assert(first.what.reverse == 1 && first.paths_hit == 1 && first.rate_hit == 2000 &&
              first.recoveries[RECOVER_BACKUP].cut_off == 0);
    NEAR(first.recoveries[RECOVER_BACKUP].utilization, 3 / 8.0, 1e-12);
    NEAR(first.recoveries[RECOVER_REOPTIMIZED].forecast.delay[MODEL_MM1],
         (3 / 5.0 + 2 / 6.0 + 1 / 7.0) / (3 / 8.0), 1e-9);
    NEAR(first.recoveries[RECOVER_REOPTIMIZED].measured.delay,
         first.recoveries[RECOVER_REOPTIMIZED].forecast.delay[MODEL_BEST], 0.04);
    ck_assert(spur.recoveries[RECOVER_BACKUP].cut_off == 1000 &&
              spur.recoveries[RECOVER_REOPTIMIZED].cut_off == 1000);
    FAIL_EACH_LINK(one_way, &s, true, .simulate = false);
    ck_assert_uint_eq(one_way.failures.count, 8);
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
    FAIL_EACH_LINK(study, &s, false, .simulate = false);
    size_t overloaded = 0;
    for (const Failure *failure = study.failures.at;
         failure < study.failures.at + study.failures.count; failure++) {
        ck_assert(failure->recoveries[RECOVER_BACKUP].cut_off == 0 &&
                  failure->recoveries[RECOVER_BACKUP].forecast.delay[MODEL_MM1] >=
                      failure->recoveries[RECOVER_REOPTIMIZED].forecast.delay[MODEL_MM1] *
                          (1 - 1e-7));
        ck_assert(failure->recoveries[RECOVER_REOPTIMIZED].feasible ==
                  (failure->recoveries[RECOVER_REOPTIMIZED].utilization < 1));
        overloaded += !failure->recoveries[RECOVER_BACKUP].feasible;
    }
    ck_assert(study.failures.count == 26 && overloaded > 0 && study.failures.at[0].what.link == 0);
    SUCCEEDS(
        "grep -v -e '^1,3,' -e '^3,1,' \"$SOURCE/scenarios/villamizar10/links.csv\" >fewer.csv");
    PLAN(without, TEN, "network.links=fewer.csv;traffic.scale=1.5");
    NEAR(study.failures.at[0].recoveries[RECOVER_REOPTIMIZED].forecast.delay[MODEL_MM1],
         without.outcome.prediction.overall.delay[MODEL_MM1], 1e-7);
}
END_TEST

START_TEST(parallel_links_are_paired_by_likeness) {
    static const struct {
        const char *rows;
        uint32_t reverse[5]; /* from 1; 0 for none */
    } CASES[] = {{"a,b,10,0,1\na,b,2,0,1\nb,a,2,0,1\nb,a,10,0,1\n", {4, 3, 2, 1}},
                 {"a,b,9,1,1\na,b,9,2,1\nb,a,9,2,1\nb,a,9,1,1\n", {4, 3, 2, 1}},
                 {"a,b,9,1,1\na,b,9,1,2\nb,a,9,1,2\nb,a,9,1,1\n", {4, 3, 2, 1}},
                 {"a,b,9,1,1\na,b,9,1,1\nb,a,9,1,1\nb,a,9,1,1\n", {3, 4, 1, 2}},
                 /* Equal capacities come before rank, and before equal delays. */
                 {"a,b,10,1,1\na,b,5,2,1\nb,a,5,1,1\nb,a,2,2,1\n", {4, 3, 2, 1}},
                 /* Slower in one direction: the faster goes with the faster. */
                 {"a,b,100,0,1\na,b,20,0,1\nb,a,2,0,1\nb,a,10,0,1\n", {4, 3, 2, 1}},
                 /* The odd ones out are the least alike. */
                 {"a,b,2,0,1\na,b,2,0,1\na,b,10,0,1\na,b,40,0,1\nb,a,9,0,1\n", {0, 0, 5, 0, 3}},
                 {"b,a,9,7,1\nb,a,9,1,1\nb,a,9,3,1\na,b,9,4,1\n", {0, 0, 4, 3}}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        SCRATCH(scratch);
        const char *links =
            arena_format(&scratch, "from,to,capacity,delay,metric\n%s", CASES[i].rows);
        LOAD(s, put_scenario(links, "from,to,rate\na,b,1\n", ""), AS_IS);
        for (uint32_t e = 0; e < link_count(s.scenario); e++) {
            const uint32_t reverse = reverse_link(&s.scenario->network, e);
            ck_assert_msg((reverse == NONE ? 0 : reverse + 1) == CASES[i].reverse[e],
                          "case %zu, link %u", i, e + 1);
        }
    }
}
END_TEST

/* Were the fast link paired with the slow reverse, b's traffic would not be hit. */
START_TEST(a_link_fails_with_its_own_reverse) {
    PLAN(s,
         put_scenario("from,to,capacity\na,b,1e7\na,b,2e6\nb,a,2e6\nb,a,1e7\n",
                      "from,to,rate\na,b,5e5\nb,a,1e6\n", ""),
         "routing.method=shortest;routing.metric=inverse-capacity;routing.backup=yes");
    FAIL_EACH_LINK(study, &s, false, .simulate = false);
    ck_assert(study.failures.count == 2 && study.failures.at[0].what.reverse == 3 &&
              study.failures.at[1].what.reverse == 2);
    ck_assert(study.failures.at[0].rate_hit == 1.5e6 && study.failures.at[1].rate_hit == 0);
    NEAR(study.failures.at[0].recoveries[RECOVER_BACKUP].utilization, 0.5, 1e-12);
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
      recovery_equals_planning_without_the_link, parallel_links_are_paired_by_likeness,
      a_link_fails_with_its_own_reverse, agreement_sorts_paths_into_four_kinds)
