/* Memory is estimated before it is taken. */
#include "tests/support.h"

#define TOO_LARGE(part, ...)                               \
    do {                                                   \
        STUDY(refused, SIMULATED, false, __VA_ARGS__);     \
        ck_assert_int_eq(refused.status, ERR_INPUT);       \
        CONTAINS(refused.cx.message, part);                \
        CONTAINS(refused.cx.message, "simulation.memory"); \
    } while (0)

static const char *long_pipe(const char *delay) {
    SCRATCH(scratch);
    return put_scenario(
        arena_format(&scratch, "from,to,capacity,delay\na,b,100 Gbit/s,%s\nb,c,100 Gbit/s,10\n",
                     delay),
        "from,to,rate\na,c,80 Gbit/s\n", "");
}

START_TEST(a_delay_in_the_wrong_unit_is_refused_at_once) {
    TOO_LARGE("link 1 (a>b) has a delay of 10 s", long_pipe("10"), AS_IS);
    EXPECT(0, "network.delay_unit", "weir check s.ini");
    EXPECT(0, "will refuse", "weir check s.ini --quiet --set traffic.load=0.8");
    SUCCEEDS("weir check s.ini --set traffic.load=0.0001 2>notes && test ! -s notes");
    PLAN(planned, "s.ini", AS_IS);
    RUN(brief, "s.ini", "simulation.packets=1000");
}
END_TEST

/* By Little's law 10^5 packets are on the first link, and each takes 40 bytes. */
START_TEST(the_estimate_follows_littles_law) {
    static const char SHORT[] = "simulation.replications=1;simulation.packets=300000";
    RUN(s, long_pipe("10 ms"), "%s;simulation.memory=5.5 MB", SHORT);
    NEAR((double)s.outcome.measurement.in_flight, 1e5, 0.02);
    TOO_LARGE("1e+05 packets would be in flight", "s.ini", "%s;simulation.memory=4.5 MB", SHORT);
}
END_TEST

START_TEST(the_plan_may_need_more_than_the_shortest_paths_would) {
    put_scenario("from,to,capacity,delay,metric\na,c,1e11,0,5\na,b,1e11,10,1\nb,c,1e11,0,1\n",
                 "from,to,rate\na,c,8e10\n", "[routing]\nmethod = shortest\nmetric = given\n");
    TOO_LARGE("1e+08 packets would be in flight at once, as link 2 (a>b)", "s.ini", AS_IS);
}
END_TEST

START_TEST(buffers_replications_and_traces_are_counted) {
    TOO_LARGE("scheduler.buffer", one_link(1, 1, 0.5),
              "routing.method=shortest;scheduler.buffer=1000000;simulation.replications=100");
    TOO_LARGE("simulation.replications", TEN,
              "simulation.replications=1024;simulation.memory=100 MB");
    TOO_LARGE("simulation.trace", TEN, "simulation.trace=10000000;simulation.memory=100 MB");
}
END_TEST

SUITE(footprint, a_delay_in_the_wrong_unit_is_refused_at_once, the_estimate_follows_littles_law,
      the_plan_may_need_more_than_the_shortest_paths_would,
      buffers_replications_and_traces_are_counted)
