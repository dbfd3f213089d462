/* Rare losses: those that theory knows, and those that the model misses by orders of magnitude, on
 * which it must give no verdict. */
#include "tests/predict/gps_chain.h"
#include "tests/support.h"

#include <stdio.h>

#define SHORT_RUN "simulation.packets=2000000;simulation.replications=2"

/* The simulation surely loses `factor` times what is predicted, and the model expects nothing of a
 * bound between the two. With a buffer that is ample, it does decide. */
static void check_unseen_loss(const char *path, size_t cls, double factor) {
    RUN(s, path, SHORT_RUN);
    const Estimate *measured = &s.measured[cls].estimate;
    ck_assert_double_gt(measured->loss - measured->loss_ci, factor * s.predicted[cls].loss);
    PLAN(doubted, path, "class.x.loss_bound=%g", 0.9 * measured->loss);
    CONTAINS(doubted.outcome.prediction.caveat, "perhaps far more loss than predicted");
    ck_assert(doubted.outcome.verdicts.list.at[0].verdict == VERDICT_UNDECIDED);
    PLAN(ample, path, "class.x.loss_bound=%g;scheduler.buffer=5000", 0.9 * measured->loss);
    ck_assert(ample.outcome.verdicts.list.at[0].verdict == VERDICT_MET);
}

/* Each link adds 25 short packets to those behind a long one, and the third has no room for all. */
START_TEST(short_packets_bunch_behind_a_long_one) {
    check_unseen_loss(put_scenario("from,to,capacity\na,b,1e9\nb,c,1e9\nc,d,1e9\n",
                                   "from,to,rate\na,d,3e8\n",
                                   "packet_size = 100 B:0.999, 9000 B:0.001\n[scheduler]\n"
                                   "buffer = 70\n[class.x]\n"),
                      0, 100);
}
END_TEST

static const char *small_class_below_priority(const char *scheduler) {
    static const char TRAFFIC[] = "size_distribution = fixed\n[class.h]\npriority = yes\n"
                                  "packet_size = 1500 B\n[class.x]\npacket_size = 100 B\n";
    char text[256];
    snprintf(text, sizeof text, "%s[scheduler]\nbuffer = 60\n%s", TRAFFIC, scheduler);
    return put_scenario("from,to,capacity\na,b,1e9\n", "from,to,class,rate\na,b,h,7e8\na,b,x,5e7\n",
                        text);
}

START_TEST(a_small_class_overflows_while_priority_keeps_the_link_busy) {
    RUN(s, small_class_below_priority(""), SHORT_RUN);
    WITHIN(log10(s.predicted[1].loss), log10(s.measured[1].estimate.loss), 1);
    PLAN(doubted, "s.ini", "class.x.loss_bound=%g", 0.9 * s.measured[1].estimate.loss);
    ck_assert(doubted.outcome.verdicts.list.at[0].verdict == VERDICT_UNDECIDED);
}
END_TEST

/* Theory pools the packets of a shared buffer, and so does not see the short ones pile up. */
START_TEST(short_packets_fill_a_shared_buffer_behind_priority) {
    check_unseen_loss(small_class_below_priority("shared = yes\n"), 1, 10);
    PLAN(by_rank, "s.ini", "class.h.priority=no;scheduler.kind=priority;class.h.weight=2");
    ck_assert(by_rank.outcome.prediction.unknown_losses);
    PLAN(first, "s.ini", "class.h.priority=no;scheduler.kind=priority;class.x.weight=2");
    ck_assert(!first.outcome.prediction.unknown_losses);
    PLAN(even, "s.ini", "class.h.priority=no");
    ck_assert(!even.outcome.prediction.unknown_losses);
    PLAN(weightless, "s.ini", "class.h.priority=no;class.x.weight=0");
    ck_assert(weightless.outcome.prediction.unknown_losses);
}
END_TEST

/* These are the two loads, the first weight and the buffer. The first three classes are starved,
 * the next two are held to their weights, and the last is hardly disturbed. */
START_TEST(rare_losses_follow_the_markov_chain_of_gps) {
    static const double CASES[][4] = {{0.04, 0.7, 0.022, 14}, {0.032, 0.67, 0.001, 23},
                                      {0.006, 0.4, 0.001, 5}, {0.054, 0.68, 0.077, 21},
                                      {0.2, 0.5, 0.35, 25},   {0.2, 0.2, 0.99, 12}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const double *own = CASES[i];
        const ClassLoad x = {own[0], 1, 1, own[2], .quantum = 0},
                        y = {own[1], 1, 1, 1 - own[2], .quantum = 0};
        PLAN(s, one_link(x.load, y.load, x.weight), "scheduler.kind=gps;scheduler.buffer=%g",
             own[3]);
        WITHIN(log10(s.predicted[0].loss),
               log10(solve_gps_chain(x, y, (size_t)own[3], (size_t)own[3]).loss), 1);
    }
}
END_TEST

/* A busy period of M/M/1 outlasts a time t with a chance that falls as exp(-(1 - sqrt(load))^2 t).
 * Each further place in a starved buffer so multiplies its loss by rate / (rate + that). */
START_TEST(a_starved_buffer_loses_as_rarely_as_busy_periods_are_long) {
    const double rate = 0.02, load = 0.7, decay = pow(1 - sqrt(load), 2);
    PLAN(small, one_link(load, rate, 0.5), "scheduler.kind=priority;scheduler.buffer=20");
    PLAN(large, "s.ini", "scheduler.kind=priority;scheduler.buffer=40");
    NEAR(log(small.predicted[1].loss / large.predicted[1].loss) / 20, log1p(decay / rate), 0.15);
}
END_TEST

SUITE(rare_losses, short_packets_bunch_behind_a_long_one,
      a_small_class_overflows_while_priority_keeps_the_link_busy,
      short_packets_fill_a_shared_buffer_behind_priority,
      rare_losses_follow_the_markov_chain_of_gps,
      a_starved_buffer_loses_as_rarely_as_busy_periods_are_long)
