/* Predictions and plans under the schedulers that rank by waiting. */
#include "predict/margins.h"
#include "tests/support.h"

#define WAITS "delay.measure=wait;"

/* One link whose mean transmission takes a second, with classes x, y and z. */
static const char *three_classes(double x, double y, double z) {
    SCRATCH(scratch);
    return put_scenario("from,to,capacity\na,b,8000\n",
                        arena_format(&scratch,
                                     "from,to,rate,class\na,b,%.12g,x\na,b,%.12g,y\na,b,%.12g,z\n",
                                     8000 * x, 8000 * y, 8000 * z),
                        "[class.x]\nweight = 8\n[class.y]\nweight = 4\n[class.z]\nweight = "
                        "1\n[scheduler]\nbuffer = inf\n"
                        "[routing]\nmethod = shortest\n");
}

static double wait_ratio(const Study *s) {
    return s->predicted[1].wait / s->predicted[0].wait;
}

/* Kleinrock's recursion, worked by hand from a FIFO wait of 1.5. */
START_TEST(wtp_follows_kleinrock) {
    PLAN(s, three_classes(0.1, 0.2, 0.3), "scheduler.kind=wtp");
    const double z = 1.5 / (1 - 0.2 * 0.75 - 0.1 * 0.875),
                 y = (1.5 - 0.3 * z * 0.75) / (1 - 0.1 * 0.5);
    NEAR(s.predicted[2].wait, z, 1e-9);
    NEAR(s.predicted[1].wait, y, 1e-9);
    NEAR(s.predicted[0].wait, 1.5 - 0.3 * z * 0.875 - 0.2 * y * 0.5, 1e-9);
    ck_assert_str_eq(s.outcome.prediction.caveat, "");
    MarginCase which;
    ck_assert(find_margin_case(s.scenario, &s.outcome.prediction,
                               (Objective){.kind = OBJECTIVE_MEAN}, NONE, &which));
    ck_assert(which.row == MARGINS_WAITING);
}
END_TEST

START_TEST(pad_gives_the_weights_ratios_or_else_priority) {
    PLAN(heavy, three_classes(0.3, 0.3, 0.3), "scheduler.kind=pad");
    for (size_t c = 0; c < 3; c++) /* 0.3 (1 + 2 + 8) W = 0.9 times the FIFO wait of 9 */
        NEAR(heavy.predicted[c].wait, (c == 2 ? 8.0 : 1.0 + (double)c) * 27 / 11, 1e-9);
    PLAN(light, three_classes(0.1, 0.1, 0.1), "scheduler.kind=pad");
    PLAN(strict, "s.ini", "scheduler.kind=priority");
    for (size_t c = 0; c < 3; c++)
        NEAR(light.predicted[c].wait, strict.predicted[c].wait, 1e-9);
    /* The first two classes can keep their ratio, but only by both going before the third. */
    PLAN(mixed, three_classes(0.3, 0.3, 0.05), "scheduler.kind=pad");
    NEAR(wait_ratio(&mixed), 2, 1e-9);
    NEAR(mixed.predicted[2].wait, 0.65 / (0.4 * 0.35), 1e-9);
}
END_TEST

START_TEST(predictions_match_packets_on_a_link) {
    FOR_EACH_DISCIPLINE (kind, index) {
        for (int first = 0; first < 2 && ranks_by_waiting(kind); first++) {
            RUN(s, three_classes(0.2, 0.3, 0.25),
                WAITS "scheduler.kind=%s;class.x.priority=%s;class.y.packet_size=400 "
                      "B;class.x.deadline=1;class.y.deadline=2;class.z.deadline=5",
                kind->descriptor.name, first ? "yes" : "no");
            const bool exact = kind == discipline_named("wtp") || kind == discipline_named("pad");
            for (size_t c = 0; c < 3; c++)
                NEAR(s.predicted[c].wait, s.measured[c].estimate.wait, exact ? 0.015 : 0.04);
        }
    }
}
END_TEST

START_TEST(edf_lies_between_fifo_and_priority) {
    PLAN(equal, one_link(0.4, 0.4, 0.5),
         "scheduler.kind=edf;class.x.deadline=3;class.y.deadline=3");
    NEAR(equal.predicted[0].wait, 4, 1e-9);
    PLAN(far, "s.ini", "scheduler.kind=edf;class.x.deadline=3;class.y.deadline=1e4");
    PLAN(none, "s.ini", "scheduler.kind=edf;class.x.deadline=3");
    NEAR(far.predicted[0].wait, 0.8 / 0.6, 1e-9);
    NEAR(none.predicted[0].wait, 0.8 / 0.6, 1e-9);
    NEAR(none.predicted[1].wait, 0.8 / (0.6 * 0.2), 1e-9);
}
END_TEST

START_TEST(an_overload_delays_every_class_that_has_a_weight) {
    PLAN(all, three_classes(0.1, 0.2, 0.9), "scheduler.kind=wtp");
    ck_assert(isinf(all.predicted[0].wait) && isinf(all.predicted[2].wait));
    /* The link is never idle, so the residual is a whole packet, and the FIFO wait is 1 / 0.7. */
    PLAN(some, "s.ini", "scheduler.kind=wtp;class.z.weight=0");
    NEAR(some.predicted[1].wait, 1 / 0.7 / (1 - 0.1 * 0.5), 1e-9);
    ck_assert(isinf(some.predicted[2].wait));
}
END_TEST

START_TEST(full_buffers_divide_an_overload_by_weight) {
    RUN(s, one_link(0.9, 0.9, 2.0 / 3),
        "routing.method=shortest;scheduler.kind=wtp;scheduler.buffer=50;simulation.packets=400000");
    for (size_t c = 0; c < 2; c++)
        NEAR(s.predicted[c].loss, s.measured[c].estimate.loss, 0.07);
    CONTAINS(s.outcome.prediction.caveat, "with bursts or loss");
    ck_assert(s.outcome.prediction.untested);
}
END_TEST

START_TEST(the_ratio_holds_in_a_network_and_under_bursts) {
    RUN(net, TEN,
        WAITS "traffic.scale=1.6;scheduler.kind=pad;weights.method=fixed;class.gold.weight=1.5");
    NEAR(net.measured[1].ratio, 1.5, 0.03);
    NEAR(wait_ratio(&net), net.measured[1].ratio, 0.01);
    /* Poisson traffic of this load could reach only 1.67. */
    RUN(bursts, one_link(0.2, 0.2, 2.0 / 3),
        WAITS "scheduler.kind=pad;traffic.arrivals=on-off;traffic.on=20;traffic.off=60;simulation."
              "packets=1000000");
    NEAR(bursts.measured[1].ratio, 2, 0.01);
    NEAR(wait_ratio(&bursts), 2, 1e-6);
}
END_TEST

/* The packets of x leave the first link spaced, so at the second they wait for little but those of
 * y. The ratio of Poisson waits would put y's delay 40% too low. */
START_TEST(pad_is_strict_priority_where_its_ratio_is_out_of_reach) {
    RUN(s,
        put_scenario("from,to,capacity\na,b,8000\nb,c,8000\n",
                     "from,to,rate,class\na,c,4000,x\nb,c,800,y\n",
                     "size_distribution = fixed\n[class.x]\nweight = 1000\n[class.y]\n"),
        "scheduler.kind=pad;weights.method=fixed;simulation.packets=400000");
    for (size_t c = 0; c < 2; c++)
        NEAR(s.predicted[c].sojourn, s.measured[c].estimate.sojourn, 0.15);
}
END_TEST

START_TEST(target_tunes_the_weights_of_all_three) {
    static const char *const KINDS[] = {"wtp", "pad", "hpd"};
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        RUN(s, one_link(0.3, 0.3, 0.5),
            WAITS "scheduler.kind=%s;weights.method=target;class.y.ratio=1.8", KINDS[i]);
        NEAR(s.measured[1].ratio, 1.8, 0.01);
        /* Under wtp the ratio is 1 / (1 - load (1 - b)), for weights in the ratio b. */
        if (i < 2)
            NEAR(s.plan->weight[1] / s.plan->weight[0], i ? 1 / 1.8 : 1 - (1 - 1 / 1.8) / 0.6,
                 0.03);
    }
}
END_TEST

/* Most arrivals find a packet of z in service, which the other two then wait for alike. */
START_TEST(edf_is_predicted_beside_a_class_without_a_deadline) {
    RUN(s, three_classes(0.09, 0.09, 0.72),
        "scheduler.kind=edf;class.x.deadline=1;class.y.deadline=2;traffic.size_distribution=fixed;"
        "simulation.packets=1000000");
    for (size_t c = 0; c < 2; c++)
        NEAR(s.predicted[c].wait, s.measured[c].estimate.wait, 0.04);
    PLAN(full, "s.ini", "scheduler.kind=edf;class.x.deadline=1;traffic.scale=1.05");
    CONTAINS(full.outcome.prediction.caveat, "a load above 0.9");
}
END_TEST

/* Strict priority gives a ratio of 1 / (1 - load), so at load 0.5 it only just reaches 2, and every
 * run falls short of that. Far from there, nothing is added to the intervals. */
START_TEST(intervals_under_pad_allow_for_its_slow_settling) {
#define PAD WAITS "scheduler.kind=pad;simulation.packets=60000;simulation.seed=%d"
    int covered = 0, short_of_it = 0;
    for (int seed = 1; seed <= 20; seed++) {
        RUN(s, one_link(0.25, 0.25, 2.0 / 3), PAD, seed);
        covered += fabs(s.measured[1].ratio - 2) <= s.measured[1].ratio_ci;
        short_of_it += s.measured[1].ratio < 1.98;
        ck_assert(s.outcome.measurement.lags && s.measured[1].ratio_ci < 0.25);
        const Estimate *own = &s.measured[0].estimate, *pair = &s.outcome.measurement.pairs[0];
        ck_assert(pair->wait_ci > 0.8 * own->wait_ci);
    }
    ck_assert_msg(covered >= 18 && short_of_it >= 16, "%d cover, %d short", covered, short_of_it);
    RUN(settled, one_link(0.1, 0.1, 0.9), PAD, 1);
    ck_assert(!settled.outcome.measurement.lags);
    RUN(forgetful, one_link(0.25, 0.25, 0.6), WAITS "scheduler.kind=wtp;simulation.packets=6000");
    ck_assert(!forgetful.outcome.measurement.lags);
    RUN(timeline, one_link(0.25, 0.25, 2.0 / 3),
        WAITS "scheduler.kind=pad;simulation.duration=20000");
    ck_assert(!timeline.outcome.measurement.lags);
    one_link(0.25, 0.25, 2.0 / 3);
    EXPECT(0, "missed at 0",
           "weir sweep s.ini --no-report --vary scheduler.kind=pad --set delay.measure=wait --set "
           "class.y.ratio=2 --set simulation.packets=60000 --repeat 20");
}
END_TEST

/* A ratio of 5 at load 0.8 takes strict priority. A packet of x then finds the link busy with
 * chance 0.8, and waits an exponential time with the rate that x leaves free. */
START_TEST(tails_under_pad_allow_for_its_slow_settling) {
    const double limit = log(0.8 / 0.01) / (1 - 0.4);
    int covered = 0, pairs_covered = 0;
    for (int seed = 1; seed <= 12; seed++) {
        RUN(s, one_link(0.4, 0.4, 5.0 / 6),
            WAITS "scheduler.kind=pad;simulation.packets=600000;simulation.seed=%d", seed);
        const Estimate *own = &s.measured[0].estimate, *pair = &s.outcome.measurement.pairs[0];
        covered += fabs(own->tail - limit) <= own->tail_ci;
        pairs_covered += fabs(pair->tail - limit) <= pair->tail_ci;
        ck_assert(own->tail_ci < 0.15 * limit);
    }
    ck_assert_msg(covered >= 11 && pairs_covered >= 11, "%d and %d cover", covered, pairs_covered);
}
END_TEST

START_TEST(a_wanted_ratio_comes_with_its_drift) {
    PLAN(s, one_link(0.4, 0.4, 2.0 / 3), WAITS "scheduler.kind=wtp;class.y.ratio=1.5");
    NEAR(s.outcome.drifts[1].lighter, 1 / (1 - 0.72 / 2), 1e-5);
    NEAR(s.outcome.drifts[1].heavier, 1 / (1 - 0.88 / 2), 1e-5);
    PLAN(unasked, "s.ini", AS_IS);
    ck_assert(isnan(unasked.outcome.drifts[1].lighter));
#define ASKED                                                                              \
    "weir plan s.ini --no-report --set delay.measure=wait --set scheduler.kind=wtp --set " \
    "class.y.ratio=1.5"
    EXPECT(0, "1.79 (+7.1%) with 10% more", ASKED " | tr -s '\\n' ' '");
    EXPECT(0, "to an unbounded delay with 10% more",
           ASKED " --set traffic.scale=1.2 | tr -s '\\n' ' '");
    EXPECT(0, "only a simulation can tell with 10% more",
           ASKED " --set traffic.scale=1.15 --set scheduler.buffer=120 | tr -s '\\n' ' '");
    EXPECT(0, "with 10% more, where the model is outside its tested range",
           ASKED " --set scheduler.kind=wfq --set traffic.scale=1.1 | tr -s '\n' ' '");
    EXPECT(0, "planned ratio 2.00, expected 2.00. With",
           ASKED " --set scheduler.kind=pad --set class.y.ratio=2 | tr -s '\\n' ' '");
    EXPECT(0, "in doubt", ASKED " --set class.y.ratio= --set class.y.tail_bound=1e6");
    EXPECT(3, "ignores weights",
           ASKED " --set scheduler.kind=edf --set weights.method=target --set weights.refine=no");
}
END_TEST

SUITE(proportional, wtp_follows_kleinrock, pad_gives_the_weights_ratios_or_else_priority,
      edf_lies_between_fifo_and_priority, an_overload_delays_every_class_that_has_a_weight,
      full_buffers_divide_an_overload_by_weight, the_ratio_holds_in_a_network_and_under_bursts,
      pad_is_strict_priority_where_its_ratio_is_out_of_reach, a_wanted_ratio_comes_with_its_drift,
      edf_is_predicted_beside_a_class_without_a_deadline,
      intervals_under_pad_allow_for_its_slow_settling, LONG_TESTS,
      tails_under_pad_allow_for_its_slow_settling, predictions_match_packets_on_a_link,
      target_tunes_the_weights_of_all_three)
