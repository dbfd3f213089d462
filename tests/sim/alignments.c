/* Periodic sources that keep their order on a link. */
#include "sim/testbed.h"
#include "tests/support.h"

#define TWO_LINKS "from,to,capacity\na,b,8e6\nb,c,8e6\n"
#define CONSTANT "arrivals = constant\nsize_distribution = fixed\n"

typedef struct {
    double packets;             /* of the network, that an alignment lasts */
    double pairs[2], queues[2]; /* clumps */
} Found;

/* The scenario has one class. */
static Found alignments_in(const char *file) {
    PLAN(s, file, AS_IS);
    SCOPED(testbed_free) Testbed testbed;
    ck_assert(testbed_build(&testbed, s.scenario, s.plan,
                            &(TestbedOptions){.settings = s.scenario->settings.simulation},
                            &s.cx) == OK);
    const Clumps *clumps = &testbed.experiment.clumps;
    return (Found){
        testbed.alignment,
        {clump_at(clumps->pairs, 0), clump_at(clumps->pairs, demand_count(s.scenario) - 1)},
        {clump_at(clumps->queues, 0), clump_at(clumps->queues, 1)}};
}

/* Four sources change their speeds every 4,096 + 4 x 256 packets, which is 1,280 of each. The one
 * on the second link has none to align with. */
START_TEST(an_alignment_lasts_until_the_sources_have_drifted) {
    const Found found = alignments_in(
        put_scenario(TWO_LINKS, "from,to,rate\na,b,1e6\na,b,1e6\na,b,1e6\nb,c,1e6\n", CONSTANT));
    NEAR(found.packets, 5120, 1e-9);
    NEAR(found.pairs[0], 0.3 * 1280, 1e-9);
    NEAR(found.queues[0], 5 * 0.3 * 1280, 1e-9);
    ck_assert(found.pairs[1] == 1 && found.queues[1] == 1);
}
END_TEST

/* Each of two sources sends 46.08 of 4,608 packets, so it holds its speed for six such spans. Its
 * twin has 1% of the link, so a tenth of that counts. */
START_TEST(slow_sources_stay_aligned_for_250_of_their_own_packets) {
    const Found found = alignments_in(
        put_scenario(TWO_LINKS, "from,to,rate,arrivals\na,b,1.6e5,\nb,c,7.84e6,poisson\n",
                     CONSTANT "sources = 2\n"));
    NEAR(found.packets, 0.1 * 6 * 4608, 1e-9);
    NEAR(found.pairs[0], 2 * 0.3 * 6 * 46.08, 1e-9);
}
END_TEST

/* Of that many rows, `equal` have one rate, and the seven between any two of those their own. */
static double alignment_of_rows(int rows, int equal) {
    put_scenario(TWO_LINKS, "", CONSTANT);
    SCRATCH(scratch);
    SUCCEEDS(
        arena_format(&scratch,
                     "awk 'BEGIN { print \"from,to,rate\"; for (i = 0; i < %d; i++) "
                     "print \"a,b,\" 50000 + (i %% 8 == 0 && i < 8 * %d ? 0 : i) }' >demands.csv",
                     rows, equal));
    return alignments_in("s.ini").packets;
}

START_TEST(many_sources_align_only_where_their_rates_are_equal) {
    ck_assert(alignment_of_rows(64, 1) > 0);
    ck_assert(alignment_of_rows(65, 1) == 0);
    NEAR(alignment_of_rows(65, 8) / alignment_of_rows(65, 2), 8 * 7 / 2.0, 1e-3);
}
END_TEST

static double alignment_of_trace(int packets, const char *gap) {
    SCRATCH(scratch);
    SUCCEEDS(arena_format(
        &scratch,
        "awk 'BEGIN { print \"time,bytes\"; x = 1; for (i = 0; i < %d; i++) { "
        "x = x * 16807 %% 2147483647; t += %s; printf \"%%.6f,1000\\n\", t } }' >t.csv",
        packets, gap));
    return alignments_in(put_scenario(TWO_LINKS, "from,to,rate\na,b,4e6\n",
                                      "arrivals = trace\ntrace = t.csv\nsources = 2\n"))
        .packets;
}

START_TEST(a_trace_stays_aligned_for_whole_loops_if_it_is_short_or_regular) {
    const char *at_random = "-log(x / 2147483647)";
    NEAR(alignment_of_trace(1000, at_random), 2 * 5000, 1e-9);
    NEAR(alignment_of_trace(6000, "1"), 2 * 6000, 1e-9);
    ck_assert(alignment_of_trace(6000, at_random) == 0);
}
END_TEST

/* A source that is visited every 100 packets holds each speed for 300, which move it by at most
 * half a gap. */
START_TEST(a_constant_source_holds_its_speed_for_whole_visits) {
    const ArrivalOps *ops =
        ((const ArrivalProcess *)find_descriptor(ARRIVAL_PROCESSES, "constant"))->ops;
    SCRATCH(scratch);
    ArrivalState *state = arena_small(&scratch, NULL, ops->state_size);
    Draws draws = {.uniforms = random_start(1, 0)};
    double last = 1, furthest = 0;
    ops->start(state, NULL, 1, &draws);
    for (int visit = 0; visit < 300; visit++) {
        ops->drift(state, 100, &draws);
        const double gap = ops->next(state, 0, &draws);
        ck_assert((gap != last) == (visit % 3 == 0));
        furthest = fmax(furthest, 300 * fabs(gap - 1));
        last = gap;
    }
    ck_assert(furthest > 0.45 && furthest <= 0.5);
}
END_TEST

/* As constant_rows_slide_against_each_other, but beside Poisson traffic on another link, so that a
 * source's speed holds for several visits of the generator. */
START_TEST(slow_sources_drift_through_all_their_phases) {
    put_scenario("from,to,capacity\na,b,8000\nb,c,8e5\n",
                 "from,to,rate,arrivals\na,b,3200,\nb,c,16000,poisson\n", CONSTANT "sources = 2\n");
    RUN(s, "s.ini", "simulation.packets=12000000");
    WITHIN(s.outcome.measurement.pairs[0].wait, 0.2 / 2, 0.015);
}
END_TEST

/* All the loss comes of a twentieth of the alignments. */
START_TEST(a_short_run_of_constant_sources_does_not_promise_a_low_loss) {
    put_scenario(TWO_LINKS, "from,to,rate\na,b,6.4e6\n",
                 CONSTANT "sources = 20\n[scheduler]\nbuffer = 6\n[simulation]\nprecision = 0.1\n"
                          "replications = 4\n");
    RUN(truth, "s.ini", "simulation.packets=12e6");
    const double loss = truth.measured[0].estimate.loss;
    int below = 0;
    for (int seed = 2; seed < 42; seed++) {
        RUN(s, "s.ini", "simulation.seed=%d", seed);
        ck_assert(s.outcome.measurement.generated >= UINT64_C(4) * 4 * 4 * 9216);
        below += s.measured[0].estimate.loss + s.measured[0].estimate.loss_ci < loss;
    }
    ck_assert_int_le(below, 1);
}
END_TEST

SUITE(alignments, a_constant_source_holds_its_speed_for_whole_visits,
      an_alignment_lasts_until_the_sources_have_drifted,
      slow_sources_stay_aligned_for_250_of_their_own_packets,
      many_sources_align_only_where_their_rates_are_equal,
      a_trace_stays_aligned_for_whole_loops_if_it_is_short_or_regular, LONG_TESTS,
      slow_sources_drift_through_all_their_phases,
      a_short_run_of_constant_sources_does_not_promise_a_low_loss)
