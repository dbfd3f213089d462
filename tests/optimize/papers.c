/* The options that the papers' experiments need, and progress during the papers' methods. */
#include "study/planning.h"
#include "tests/study/failing.h"
#include "tests/support.h"

/* Susitaival 6.2.3. The four demands tie; 7 of their 24 orders give the thesis's split. */
START_TEST(greedy_finds_the_bottlenecks_split_in_7_of_24_random_orders) {
    enum { SEEDS = 400 };
    LOAD(s, BOTTLENECK, "routing.method=greedy;routing.granularity=2;routing.order=random");
    /* The split loads three links to 45% and five to 90%. */
    const double packets = 3 * 45 / 55.0 + 5 * 90 / 10.0;
    int found = 0;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        s.loaded.scenario.settings.simulation.seed = seed;
        SCOPED(plan_free) Plan plan;
        found += make_plan(s.scenario, &plan, &s.cx) == OK && fabs(plan.objective - packets) < 1e-9;
    }
    const double share = 7 / 24.0;
    WITHIN(found, SEEDS * share, 3 * sqrt(SEEDS * share * (1 - share)));
    REFUSED(ERR_INFEASIBLE, "the best routing could carry it", BOTTLENECK,
            "routing.method=greedy;routing.granularity=2");
}
END_TEST

START_TEST(the_random_order_depends_on_the_seed_alone) {
    PLAN(first, TEN, "routing.method=greedy;routing.order=random;simulation.seed=5");
    PLAN(again, TEN, "routing.method=greedy;routing.order=random;simulation.seed=5");
    PLAN(other, TEN, "routing.method=greedy;routing.order=random;simulation.seed=6");
    check_plan(&first);
    ck_assert(first.plan->objective == again.plan->objective &&
              first.plan->objective != other.plan->objective);
}
END_TEST

#define ALTERNATING "class.gold.cost_weight=4;routing.method=alternating"

/* Versions 1 and 2 of the two-step method give 8.78273 ms and about 8.28 ms. */
START_TEST(alternating_starts_from_the_version_asked_for) {
    PLAN(first, TEN, ALTERNATING ";routing.initial=optimal");
    PLAN(second, TEN, ALTERNATING ";routing.initial=class-weighted");
    PLAN(best, TEN, ALTERNATING);
    NEAR(first.plan->history.at[0].objective, 8.78273e-3, 1e-5);
    NEAR(second.plan->history.at[0].objective, 8.28e-3, 0.01);
    ck_assert(first.plan->objective < first.plan->history.at[0].objective);
    NEAR(best.plan->objective, fmin(first.plan->objective, second.plan->objective), 1e-12);
}
END_TEST

/* A global step of `mixed` is the whole of a `bertsekas-gallager` iteration, so the two coincide
 * while new paths turn up. After that the local steps save searches (Burns 4.4). */
START_TEST(mixed_deviation_adds_local_steps_to_bertsekas_gallager) {
    PLAN(plain, TEN,
         "routing.method=flow-deviation;traffic.scale=1.5;routing.variant=bertsekas-gallager");
    PLAN(mixed, TEN, "routing.method=flow-deviation;traffic.scale=1.5;routing.variant=mixed");
    ck_assert(mixed.plan->status == PLAN_CONVERGED && independent_gap(&mixed) < 1.01e-8);
    NEAR(mixed.plan->objective, 81.955348144, 1e-8);
    NEAR(mixed.plan->history.at[1].objective, plain.plan->history.at[1].objective, 1e-12);
    ck_assert_uint_lt(2 * mixed.plan->history.count, plain.plan->history.count);
}
END_TEST

typedef struct {
    Observer observer;
    const char *task;
    size_t reports; /* on that task */
    double first;
} Counter;

static void count_progress(Observer *self, const char *task, double done) {
    Counter *counter = (Counter *)self;
    if (strcmp(task, counter->task) == 0 && counter->reports++ == 0)
        counter->first = done;
}

START_TEST(long_stages_report_progress_from_their_start) {
    static const struct {
        const char *settings, *task;
        size_t reports;
    } CASES[] = {{"greedy;routing.granularity=1024", "routing", 288},
                 {"flow-deviation", "routing", 10},
                 {"shortest;routing.backup=yes", "finding back-ups", 1},
                 {"lp-nlp;routing.disjoint=yes", "finding disjoint paths", 1},
                 {"alternating;class.gold.cost_weight=4;routing.initial=optimal", "alternating", 5},
                 {"mate;routing.iterations=2;routing.slot_packets=2000", "measuring", 3}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        LOAD(s, TEN, "routing.method=%s", CASES[i].settings);
        Counter counter = {.observer.progress = count_progress, .task = CASES[i].task};
        SCOPED(plan_free) Plan plan;
        ck_assert(make_plan(s.scenario, &plan,
                            &(Context){.observer = &counter.observer, .threads = 1}) == OK);
        ck_assert_msg(counter.reports >= CASES[i].reports && counter.first == 0, "%s: %zu from %g",
                      CASES[i].settings, counter.reports, counter.first);
    }
}
END_TEST

START_TEST(progress_is_reported_during_each_failure_too) {
    PLAN(s, TEN, "routing.backup=yes");
    Counter counter = {.observer.progress = count_progress, .task = "failing links"};
    s.cx = (Context){.observer = &counter.observer, .threads = 1};
    FAIL_EACH_LINK(study, &s, false, .simulate = false);
    ck_assert(counter.first == 0 && counter.reports > 3 * study.failures.count);
}
END_TEST

SUITE(papers, greedy_finds_the_bottlenecks_split_in_7_of_24_random_orders,
      the_random_order_depends_on_the_seed_alone, alternating_starts_from_the_version_asked_for,
      mixed_deviation_adds_local_steps_to_bertsekas_gallager,
      long_stages_report_progress_from_their_start, progress_is_reported_during_each_failure_too)
