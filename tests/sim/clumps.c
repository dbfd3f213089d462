/* Intervals that allow for bursts which a run has not seen. */
#include "sim/stats/clumps.h"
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
    ck_assert(plan_clumps(s.scenario, s.plan, &clumps, &s.outcome.arena, &s.cx) == OK);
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
      spans_are_joined_in_pairs_as_a_run_goes_on)
