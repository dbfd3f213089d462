/* Every method that takes a ratio or a class's bound refers it to delay.measure. */
#include "tests/support.h"

static const char CLASSES[] =
    "packet_size = 1000 B\n[scheduler]\nbuffer = inf\n[class.x]\n[class.y]\n";

/* A packet takes a second to send and 100 s to cross; each class loads the link to 0.3. */
static const char *long_link(void) {
    return put_scenario("from,to,capacity,delay\na,b,8000,100 s\n",
                        "from,to,rate,class\na,b,2400,x\na,b,2400,y\n", CLASSES);
}

/* With packets of one size, the two waits add up to twice M/D/1's 0.75 s under any scheduler. */
START_TEST(weights_divide_the_conserved_wait_in_the_ratio) {
    static const char FIXED[] = "traffic.size_distribution=fixed";
    RUN(sojourn, long_link(), "%s;weights.method=target;class.y.ratio=1.25;delay.measure=sojourn",
        FIXED);
    NEAR(sojourn.measured[0].estimate.sojourn, 3.5 / 2.25, 0.01);
    NEAR(sojourn.measured[1].estimate.sojourn, 3.5 * 1.25 / 2.25, 0.01);
    PLAN(wait, "s.ini",
         "%s;routing.method=joint-target;class.y.ratio=2;delay.measure=wait;weights.refine=no",
         FIXED);
    NEAR(wait.predicted[0].wait, 0.5, 0.01);
    NEAR(wait.predicted[1].wait, 1, 0.01);
    NEAR(wait.plan->objective, 101.75, 1e-4);
}
END_TEST

START_TEST(a_ratio_drowned_by_propagation_suggests_the_sojourn) {
    static const char *const METHODS[] = {"weights.method=target", "routing.method=joint-target",
                                          "routing.method=class-ratio"};
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        REFUSED(ERR_INFEASIBLE, "delay.measure = sojourn", long_link(),
                "%s;class.y.ratio=9;weights.refine=no", METHODS[i]);
        STUDY(near, PLANNED, false, one_link(0.3, 0.3, 0.5), "%s;class.y.ratio=9;weights.refine=no",
              METHODS[i]);
        ck_assert(near.status == ERR_INFEASIBLE && !strstr(near.cx.message, "delay.measure"));
    }
}
END_TEST

/* Two equal links in parallel, but one is 100 s long. */
static const char *near_and_far(void) {
    return put_scenario("from,to,capacity,delay\na,b,8000,0\na,b,8000,100 s\n",
                        "from,to,rate,class\na,b,2400,x\na,b,2400,y\n", CLASSES);
}

START_TEST(routing_for_a_sojourn_still_avoids_propagation) {
    PLAN(loose, near_and_far(),
         "routing.method=joint-target;class.y.bound=9;delay.measure=sojourn;weights.refine=no");
    WITHIN(loose.plan->flow[1], 0, 1e-6);
    PLAN(ratio, "s.ini", "routing.method=class-ratio;class.y.ratio=1.2;delay.measure=sojourn");
    NEAR(predicted_ratio(&ratio.outcome.prediction, 1, MODEL_MM1, MEASURE_SOJOURN), 1.2, 1e-3);
    ck_assert(ratio.plan->flow[1] < 1200); /* the least sojourn would have about 2400 there */
}
END_TEST

/* Alone with a share w of the link, a class's sojourn is 1 / (w - 0.3). */
START_TEST(link_ratio_fixes_the_ratio_of_waits) {
    static const char *const KEYS[] = {"weights", "routing"};
    for (size_t i = 0; i < COUNT_OF(KEYS); i++) {
        PLAN(s, long_link(), "%s.method=link-ratio;class.y.ratio=3;delay.measure=wait", KEYS[i]);
        const double *weight = s.plan->weight;
        NEAR((1 / (weight[1] - 0.3) - 1) / (1 / (weight[0] - 0.3) - 1), 3, 1e-9);
    }
}
END_TEST

START_TEST(bounded_does_not_take_a_sojourn_for_a_delay) {
    REFUSED(ERR_INPUT, "class.y.bound is a bound on the sojourn", long_link(),
            "routing.method=bounded;routing.bound=200;class.y.bound=150;delay.measure=sojourn");
    PLAN(s, "s.ini", "routing.method=bounded;routing.bound=200;delay.measure=wait");
    CONTAINS(s.notes, "bounds are on total delay");
}
END_TEST

SUITE(targets_measure, weights_divide_the_conserved_wait_in_the_ratio,
      a_ratio_drowned_by_propagation_suggests_the_sojourn,
      routing_for_a_sojourn_still_avoids_propagation, link_ratio_fixes_the_ratio_of_waits,
      bounded_does_not_take_a_sojourn_for_a_delay)
