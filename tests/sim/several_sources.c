/* Demands that are listed several times, or divided by traffic.sources. */
#include "tests/rows.h"

#define LINKS "from,to,capacity\na,b,1e7\nb,a,1e7\n"
#define BURSTY "arrivals = on-off\non = 10 ms\noff = 30 ms\n[scheduler]\nkind = fifo\n"

/* Sources in classes of their own were always independent, and FIFO ignores the classes. */
START_TEST(rows_and_sources_queue_as_separate_demands_do) {
    put_scenario(LINKS, "from,to,rate,class\na,b,2e6,x\na,b,2e6,y\na,b,2e6,z\n", BURSTY);
    RUN(classes, "s.ini", "simulation.packets=1500000");
    put_scenario(LINKS, "from,to,rate\na,b,2e6\na,b,2e6\na,b,2e6\n", BURSTY);
    RUN(rows, "s.ini", "simulation.packets=1500000");
    put_scenario(LINKS, "from,to,rate\na,b,6e6\n", BURSTY);
    RUN(divided, "s.ini", "simulation.packets=1500000;traffic.sources=3");
    PLAN(single, "s.ini", AS_IS);
    const double wait = classes.outcome.measurement.overall.wait;
    NEAR(rows.measured[0].estimate.wait, wait, 0.05);
    NEAR(divided.measured[0].estimate.wait, wait, 0.05);
    NEAR(rows.predicted[0].wait, classes.outcome.prediction.overall.wait, 0.05);
    NEAR(divided.predicted[0].wait, rows.predicted[0].wait, 1e-9);
    ck_assert(single.predicted[0].wait > 3 * wait);
    CONTAINS(single.outcome.prediction.caveat, "takes over 20%");
    ck_assert(!strstr(divided.outcome.prediction.caveat, "takes over 20%"));
}
END_TEST

/* Two constant sources of load r at independent phases: a packet finds the other's in service with
 * the chance r, and half of it left. */
START_TEST(constant_rows_slide_against_each_other) {
    put_scenario("from,to,capacity\na,b,8000\n", "from,to,rate\na,b,3200\n",
                 "arrivals = constant\nsize_distribution = fixed\n");
    RUN(two, "s.ini", "simulation.packets=4000000;traffic.sources=2");
    WITHIN(two.measured[0].estimate.wait, 0.2 / 2, 0.02);
    RUN(full, "s.ini",
        "simulation.packets=100000;traffic.sources=2;traffic.scale=2.5;routing.method=shortest");
    CONTAINS(full.outcome.measurement.reason, "depend on their phases");
}
END_TEST

/* 2 packets a second of 100 B and 0.2 of 1000 B, each with 50 B of overhead: M/G/1. */
START_TEST(rows_may_differ_in_size) {
    put_scenario("from,to,capacity\na,b,8000\n",
                 "from,to,rate,packet_size\na,b,1600,100 B\na,b,1600,1000 B\n",
                 "size_distribution = fixed\n[network]\noverhead = 50 B\n");
    RUN(s, "s.ini", "simulation.precision=0.005");
    const double load = 2 * 0.15 + 0.2 * 1.05,
                 delay = load / 2.2 + (2 * 0.15 * 0.15 + 0.2 * 1.05 * 1.05) / (2 * (1 - load));
    NEAR(s.plan->flow[0], 8000 * load, 1e-12);
    NEAR(s.outcome.prediction.pairs[0].sojourn, delay, 1e-9);
    NEAR(s.measured[0].estimate.sojourn, delay, 0.01);
    SUCCEEDS("weir convert links.csv demands.csv -o new --set network.overhead=50 "
             "--set traffic.size_distribution=fixed");
    NEAR(csv_number("new/demands.csv", "100 B", "rate"), 1600, 1e-12);
    NEAR(csv_number("new/demands.csv", "1000 B", "rate"), 1600, 1e-12);
}
END_TEST

START_TEST(tcp_and_other_rows_share_a_pair) {
    put_scenario(LINKS, "from,to,rate,arrivals\na,b,1e6,tcp\na,b,3e6,constant\na,b,1e6,\n",
                 "flow_size = 10 kB:1\n");
    RUN(s, "s.ini", "simulation.packets=200000");
    NEAR(s.outcome.measurement.links[0].utilization, 0.5, 0.02);
    NEAR(s.outcome.measurement.links[1].utilization, 0.1 * 40 / 1000, 0.05);

    put_scenario(LINKS, "from,to,rate\na,b,1e6\na,b,1e6\n", "arrivals = tcp\nconnections = 3\n");
    LOAD(endless, "s.ini", "traffic.sources=2");
    ck_assert(endless_connections(endless.scenario, 0) == 12);
}
END_TEST

START_TEST(the_paths_of_one_demand_stay_one_source) {
    put_file("paths.csv", "links,rate\n1,1e6\n2,1e6\n");
    put_scenario("from,to,capacity\na,b,1e7\na,b,1e7\n", "", BURSTY);
    LOAD(s, "s.ini", "traffic.demands=;routing.method=given;routing.paths=paths.csv");
    ck_assert_uint_eq(component_count(s.scenario, 0), 1);
}
END_TEST

START_TEST(too_many_sources_are_refused) {
    EXPECT(2, "traffic.sources",
           "weir run $TEN -o out --set traffic.arrivals=constant --set traffic.sources=1000000");
}
END_TEST

/* An exported table spells out every cell, and rounding can change the order of equal rates. */
START_TEST(rows_send_the_same_packets_however_they_are_spelled) {
    put_scenario("from,to,capacity\na,b,1e6\n",
                 "from,to,rate,arrivals,packet_size\na,b,2e5,,400 B\na,b,2e5,on-off,\n",
                 "arrivals = constant\n[simulation]\npackets = 20000\n");
    put_file("other.csv", "from,to,rate,arrivals,packet_size\n"
                          "a,b,199999.9999999999,on-off,1000 B\na,b,2e5,constant,400 B\n");
    RUN(first, "s.ini", AS_IS);
    RUN(second, "s.ini", "traffic.demands=other.csv");
    NEAR(second.measured[0].estimate.delay, first.measured[0].estimate.delay, 1e-9);
}
END_TEST

SUITE(several_sources, rows_and_sources_queue_as_separate_demands_do,
      constant_rows_slide_against_each_other, rows_may_differ_in_size,
      tcp_and_other_rows_share_a_pair, the_paths_of_one_demand_stay_one_source,
      too_many_sources_are_refused, rows_send_the_same_packets_however_they_are_spelled)
