/* Intervals that allow for bursts which a run has not seen. */
#include "sim/stats/clumps.h"
#include "model/surges.h"
#include "sim/stats/tcp_throughput.h"
#include "tests/support.h"

/* Exponential flows of 50 packets put a packet in one of 100, on average. A source that sends 100
 * packets a second, all in on periods of a fifth of the time, has an index of dispersion of
 * 1 + 2 (5 - 1) 100 t, where 1 / t = 1 / on + 1 / off. */
START_TEST(a_clump_is_what_a_packet_finds_around_it) {
    put_scenario("from,to,capacity\na,b,8e6\nb,c,8e6\nc,d,8e6\nd,e,8e6\n",
                 "from,to,rate,arrivals\na,b,8e5,tcp\nb,c,8e5,on-off\nb,d,2.4e6,\nd,e,8e5,\n",
                 "flow_size = 50 kB\non = 1 s\noff = 4 s\n[network]\nduplex = yes\n");
    PLAN(s, "s.ini", AS_IS);
    Clumps clumps;
    ck_assert(plan_clumps(s.scenario, s.plan, &(Alignments){0}, &clumps, &s.outcome.arena, &s.cx) ==
              OK);
    const double bursts = 1 + 800 * 0.8, shared = (bursts + 3 * 1) / 4;
    NEAR(clumps.pairs[0], 100, 1e-9);
    NEAR(clumps.pairs[1], bursts, 1e-3);
    NEAR(clumps.pairs[2], 0.75 * shared, 1e-3);
    NEAR(clumps.pairs[3], 1, 1e-12);
    NEAR(clumps.classes[0], shared, 1e-3);
    NEAR(clumps.least_burst, 1 / (1 - 0.4), 1e-12);
}
END_TEST

/* A burst seldom outlasts the buffer, but then loses hundreds. Many runs see none that does. */
START_TEST(a_run_that_saw_no_long_burst_does_not_promise_a_low_loss) {
    put_scenario("from,to,capacity\na,b,8e6\n", "from,to,rate\na,b,1e6\n",
                 "arrivals = on-off\non = 0.1 s\noff = 1.5 s\nsize_distribution = fixed\n"
                 "[scheduler]\nbuffer = 500\n[simulation]\nreplications = 4\n");
    RUN(truth, "s.ini", "simulation.packets=1e7");
    const double loss = truth.measured[0].estimate.loss - truth.measured[0].estimate.loss_ci;
    int far_below = 0;
    for (int seed = 2; seed < 42; seed++) {
        RUN(s, "s.ini", "simulation.packets=40000;simulation.seed=%d", seed);
        const Estimate *estimate = &s.measured[0].estimate;
        ck_assert(estimate->loss + estimate->loss_ci > loss);
        far_below += estimate->loss < loss / 10;
    }
    ck_assert_int_ge(far_below, 4);
}
END_TEST

static Surges surges_of(Study *s) {
    Surges found;
    ck_assert(find_surges(s->scenario, s->plan, &found, &s->outcome.arena, &s->cx) == OK);
    return found;
}

/* The first link sends 4,000 packets a second of 0.1 ms, and one of 100 ms. That one holds up those
 * of 100 ms / (1 - 0.5). The second link has only the long packets, which are not long there. */
START_TEST(a_long_packet_holds_up_those_that_come_until_its_backlog_has_gone) {
    put_scenario("from,to,capacity\na,b,8e6\nb,c,8e6\n",
                 "from,to,rate,packet_size\na,b,3.2e6,100 B\na,c,8e5,100 kB\n",
                 "size_distribution = fixed\n");
    PLAN(s, "s.ini", AS_IS);
    const Surges found = surges_of(&s);
    NEAR(found.links[0].held_up, 4001 * 0.1 / 0.5, 1e-12);
    ck_assert(found.links[1].held_up == 0);
    NEAR(found.gap, 1, 1e-12);
    Clumps clumps;
    ck_assert(plan_clumps(s.scenario, s.plan, &(Alignments){0}, &clumps, &s.outcome.arena, &s.cx) ==
              OK);
    NEAR(clumps.pairs[0], 0.8 * found.links[0].held_up, 1e-12);
    NEAR(clumps.classes[0], found.links[0].held_up, 1e-12);
}
END_TEST

/* The same packets cross the last link in two classes, and a third class is elsewhere. */
START_TEST(a_surge_holds_up_every_class_on_its_link) {
    put_scenario("from,to,capacity\nc,d,8e6\na,b,8e6\n",
                 "from,to,rate,packet_size,class\nc,d,8e5,100 B,x\na,b,3.2e6,100 B,y\n"
                 "a,b,8e5,100 kB,z\n",
                 "size_distribution = fixed\n[class.x]\n[class.y]\n[class.z]\n");
    PLAN(s, "s.ini", AS_IS);
    const Surges found = surges_of(&s);
    ck_assert(found.links[0].held_up == 0);
    NEAR(found.links[1].held_up, 4001 * 0.1 / 0.5, 1e-12);
    NEAR(found.gap, 1, 1e-12);
}
END_TEST

/* One packet in a million, of 50 times the size, adds 0.25% to the mean square and 0.083% to the
 * sojourn at load 0.5. */
START_TEST(long_packets_lengthen_a_run_only_if_the_precision_would_show_them) {
    put_scenario("from,to,capacity\na,b,8e6\n", "from,to,rate\na,b,4e6\n",
                 "packet_size = 100 B:0.999999, 5000 B:0.000001\n");
    PLAN(coarse, "s.ini", "simulation.precision=0.0035");
    ck_assert(surges_of(&coarse).gap == 0);
    NEAR(surges_of(&coarse).links[0].held_up, 50, 1e-3);
    PLAN(fine, "s.ini", "simulation.precision=0.0031");
    NEAR(surges_of(&fine).gap, 1e6 / 5000, 1e-3);
    PLAN(usual, "s.ini", "traffic.packet_size=imix");
    ck_assert(!surges_of(&usual).links);
    EXPECT(0, "its longest packets or bursts are so rare",
           "weir run s.ini -o out --no-report --set simulation.precision=0.001 --set "
           "simulation.max_packets=5e7 2>&1 | tr '\\n' ' '");
}
END_TEST

/* All the loss and a tenth of the wait come of one packet in 20,000. The model is M/G/1/K here. */
START_TEST(a_run_waits_for_its_rare_long_packets) {
    put_scenario("from,to,capacity\na,b,8e6\n", "from,to,rate\na,b,4e6\n",
                 "packet_size = 100 B:0.99995, 6000 B:0.00005\n[scheduler]\nbuffer = 16\n"
                 "[simulation]\nprecision = 0.05\nreplications = 4\n");
    int means = 0, losses = 0;
    for (int seed = 1; seed <= 20; seed++) {
        RUN(s, "s.ini", "simulation.seed=%d", seed);
        const Estimate *estimate = &s.measured[0].estimate;
        ck_assert(s.outcome.measurement.generated > 600000 && estimate->dropped > 0);
        means += fabs(estimate->delay - s.predicted[0].delay[MODEL_BEST]) <= estimate->delay_ci;
        losses += fabs(estimate->loss - s.predicted[0].loss) <= estimate->loss_ci;
    }
    ck_assert_msg(means >= 18 && losses >= 18, "%d and %d of 20 cover", means, losses);
}
END_TEST

/* A link of 1 Mbit/s with 0.4 of Poisson traffic, and a row that is on for 1 s in 200. */
static const char *rare_bursts(const char *rate) {
    SCRATCH(scratch);
    return put_scenario(
        "from,to,capacity\na,b,1e6\n",
        arena_format(&scratch, "from,to,rate,arrivals\na,b,4e5,\na,b,%s,on-off\n", rate),
        "on = 1 s\noff = 199 s\n");
}

/* The bursty row peaks at 2 Mbit/s, of which the link has room for 0.6. The backlog that it leaves
 * then takes 3.3 s to clear, which is rare once in 200 s. With more traffic, once in 100 s is not.
 */
START_TEST(a_rare_burst_above_the_spare_capacity_is_a_surge) {
    PLAN(s, rare_bursts("1e4"), AS_IS);
    const Surges found = surges_of(&s);
    NEAR(found.links[0].held_up, M_SQRT2 * (2e6 - 6e5) / 8000, 1e-12);
    NEAR(found.gap, 200, 1e-12);
    ck_assert(found.links[0].overflow == 0);
    PLAN(frequent, "s.ini", "traffic.on=1 s;traffic.off=99 s;traffic.scale=1.5");
    ck_assert(surges_of(&frequent).gap == 0 && surges_of(&frequent).links[0].held_up == 0);
    RUN(run, "s.ini", "simulation.precision=0.5;simulation.replications=2");
    ck_assert(run.outcome.measurement.seconds >= 2 * 8 * 200 * 0.95);
}
END_TEST

/* Each of two sources is the bursty row above, so surges come twice as often and are no larger, but
 * for the room that the other's mean rate takes. */
START_TEST(the_sources_of_a_row_surge_one_at_a_time) {
    PLAN(s, rare_bursts("2e4"), "traffic.sources=2");
    const Surges found = surges_of(&s);
    NEAR(found.links[0].held_up, M_SQRT2 * (2e6 - 5.9e5) / 8000, 1e-12);
    NEAR(found.gap, 100, 1e-12);
}
END_TEST

/* In 20,000 evenly spaced packets, 200 come at once. The link sends two in each gap. */
START_TEST(the_worst_burst_of_a_trace_is_a_surge) {
    SUCCEEDS("awk 'BEGIN { print \"time,bytes\"; for (i = 0; i < 20000; i++) "
             "print (i >= 5000 && i < 5200 ? 5000 : i) \",1000\" }' >t.csv");
    put_scenario("from,to,capacity\na,b,8e6\n", "from,to,rate\na,b,4e6\n",
                 "arrivals = trace\ntrace = t.csv\n[scheduler]\nbuffer = 300\n");
    PLAN(s, "s.ini", AS_IS);
    const Surges found = surges_of(&s);
    NEAR(found.links[0].held_up, 200, 1e-3);
    NEAR(found.links[0].overflow, 200 / 4.0 / 20000, 1e-3);
    NEAR(found.gap, 20000 / 500.0 / 8, 1e-9);
    PLAN(roomy, "s.ini", "scheduler.buffer=401");
    ck_assert(surges_of(&roomy).links[0].overflow == 0);
}
END_TEST

/* Each batch is numbered by its round. After twice as many as there are spans, each span has two
 * successive rounds of one replication. */
START_TEST(spans_are_joined_in_pairs_as_a_run_goes_on) {
    LOAD(s, one_link(0.2, 0.2, 0.5), "traffic.arrivals=tcp");
    for (size_t replications = 1; replications <= 4; replications *= 2) {
        SCRATCH(scratch);
        Spans spans = spans_create(s.scenario, replications, &scratch);
        for (size_t round = 0; round < 2 * (SPANS / replications); round++)
            for (size_t r = 0; r < replications; r++)
                spans_begin_batch(&spans, (double)round)[1] += (double)r;
        for (size_t span = 0; span < SPANS; span++) {
            const size_t each = SPANS / replications, replication = span / each;
            NEAR(spans.seconds[span], (double)(4 * (span % each) + 1), 0);
            NEAR(spans.bits[span * spans.series + 1], (double)(2 * replication), 0);
        }
    }
}
END_TEST

SUITE(clumps, a_clump_is_what_a_packet_finds_around_it,
      a_run_that_saw_no_long_burst_does_not_promise_a_low_loss,
      a_long_packet_holds_up_those_that_come_until_its_backlog_has_gone,
      a_surge_holds_up_every_class_on_its_link, the_sources_of_a_row_surge_one_at_a_time,
      long_packets_lengthen_a_run_only_if_the_precision_would_show_them,
      a_run_waits_for_its_rare_long_packets, a_rare_burst_above_the_spare_capacity_is_a_surge,
      the_worst_burst_of_a_trace_is_a_surge, spans_are_joined_in_pairs_as_a_run_goes_on)
