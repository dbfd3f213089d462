/* The search for link metrics. */
#include "base/compiler.h"
#include "base/random.h"
#include "optimize/igp/states.h"
#include "study/planning.h"
#include "tests/rows.h"
#include "tests/study/failing.h"

#define IGP "routing.method=igp;routing.evaluations=3000;"

/* The loads of `routing.method = ecmp`, which shares no code with the incremental ones. */
static void check_loads(Study *s, const EcmpLoads *ecmp) {
    for (size_t e = 0; e < link_count(s->scenario); e++)
        s->scenario->network.links.at[e].metric = (double)ecmp->metric[e];
    SCOPED(plan_free) Plan plan;
    ck_assert(make_plan(s->scenario, &plan, &s->cx) == OK);
    for (size_t e = 0; e < link_count(s->scenario); e++)
        WITHIN(ecmp->load[e], plan.flow[e], 1e-9 * link_at(s->scenario, e)->capacity);
}

START_TEST(incremental_loads_equal_those_from_scratch) {
    LOAD(s, random_network(14, 50, 3), "routing.method=ecmp;traffic.load=0.01");
    s.loaded.scenario.settings.routing.metric = METRIC_GIVEN;
    SCRATCH(scratch);
    const uint32_t links = (uint32_t)link_count(s.scenario);
    const DemandMatrix demands = demand_matrix(s.scenario, &scratch);
    EcmpLoads ecmp = ecmp_create(&demands, &scratch);
    int64_t *metric = NEW(&scratch, int64_t, links);
    for (uint32_t e = 0; e < links; e++)
        metric[e] = 2;
    ecmp_reset(&ecmp, metric);
    Random random = random_start(1, 0);
    for (int step = 0; step < 150; step++) {
        for (int change = 0; change <= step % 2; change++)
            ecmp_set_metric(&ecmp, random_below(&random, links), 1 + random_below(&random, 4));
        (step % 3 ? ecmp_commit : ecmp_undo)(&ecmp);
        check_loads(&s, &ecmp);
    }
}
END_TEST

/* Routes of 1, 2 and 3 hops must all tie for each to take a third. */
static const char *equal_routes(void) {
    return put_scenario("from,to,capacity,metric\ns,t,100,1\ns,m,100,1\nm,t,100,1\ns,x,100,1\nx,y,"
                        "100,1\ny,t,100,1\n",
                        "from,to,rate\ns,t,90\n", "");
}

START_TEST(metrics_make_unequal_routes_tie) {
    PLAN(s, equal_routes(), IGP);
    check_plan(&s);
    const double *metric = s.plan->igp.metric;
    ck_assert(metric[0] == metric[1] + metric[2] && metric[0] == metric[3] + metric[4] + metric[5]);
    NEAR(s.plan->flow[3], 30, 1e-12);
    NEAR(s.plan->igp.least_utilization, 0.3, 1e-6);
}
END_TEST

/* One change can tie two routes, and it takes two to tie all three. With metrics up to 2 none can.
 */
START_TEST(limits_on_changes_and_on_metrics_hold) {
    for (unsigned changes = 0; changes <= 2; changes++) {
        PLAN(s, equal_routes(), IGP "routing.changes=%u", changes);
        unsigned changed = 0;
        for (size_t e = 0; e < link_count(s.scenario); e++)
            changed += s.plan->igp.metric[e] != 1;
        ck_assert(changed == changes && s.plan->igp.changed == changes);
        NEAR(s.plan->flow[0], 90.0 / (1 + changes), 1e-12);
    }
    PLAN(low, equal_routes(), IGP "routing.max_metric=2");
    NEAR(low.plan->igp.worst_utilization, 0.45, 1e-12);
    REFUSED(ERR_INPUT, "whole number", equal_routes(), IGP "routing.changes=1.5");
}
END_TEST

static double worst_rerouted(Study *s) {
    FAIL_EACH_LINK(study, s, false, .leading = RECOVER_REROUTED, .only_leading = true);
    return ranked_failure(&study, 0)->recoveries[RECOVER_REROUTED].utilization;
}

START_TEST(metrics_chosen_for_failures_survive_them_better) {
    PLAN(plain, TEN, IGP);
    PLAN(robust, TEN, IGP "routing.failures=yes");
    NEAR(worst_rerouted(&robust), robust.plan->igp.worst_utilization, 1e-9);
    ck_assert(robust.plan->igp.worst_utilization < 0.95 * worst_rerouted(&plain));
}
END_TEST

START_TEST(the_written_metrics_give_the_same_loads_under_ecmp) {
    EXPECT(0, "splitting",
           "weir plan \"$TEN\" --set routing.method=igp --set routing.evaluations=3000 -o igp "
           "--no-report");
    SUCCEEDS("weir plan \"$TEN\" --set network.links=igp/links.csv --set network.duplex=no --set "
             "routing.method=ecmp "
             "--set routing.metric=given -o ecmp --no-report && diff igp/paths.csv ecmp/paths.csv");
    ck_assert(csv_number("igp/summary.csv", "", "max_utilization") <
              1.15 * csv_number("igp/summary.csv", "", "least_utilization"));
}
END_TEST

/* The only demand is on the second link, from b to a, and must go by c once a to b has failed. */
START_TEST(a_critical_failure_takes_both_directions) {
    put_scenario("from,to,capacity\na,b,10\nb,a,10\nb,c,2\nc,b,2\nc,a,4\na,c,4\n",
                 "from,to,rate\nb,a,1\n", "");
    LOAD(s, "s.ini", AS_IS);
    SCRATCH(scratch);
    NetworkStates states;
    states_init(&states, s.scenario, true, &scratch);
    states_reset(&states, (int64_t[]){1, 1, 1, 1, 1, 1});
    NEAR(states_utilization(&states), 0.1, 1e-12);
    NEAR(states_worst_case(&states), 0.5, 1e-12);
    NEAR(states_utilization(&states), 0.5, 1e-12);
    states_set_metric(&states, 1, 1);
    ck_assert(states.count == 2 && states.of[1].load[1] == 0 && states.of[1].load[4] == 1);
}
END_TEST

SUITE(igp, incremental_loads_equal_those_from_scratch, metrics_make_unequal_routes_tie,
      limits_on_changes_and_on_metrics_hold, metrics_chosen_for_failures_survive_them_better,
      the_written_metrics_give_the_same_loads_under_ecmp, a_critical_failure_takes_both_directions)
