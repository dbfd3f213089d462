/* The models beyond Poisson traffic and ample buffers: the theory against closed forms, and the
 * whole against simulation. */
#include "base/random.h"
#include "predict/analytic/feeders.h"
#include "predict/analytic/gaussian.h"
#include "predict/traffic/competition.h"
#include "predict/traffic/network_theory.h"
#include "tests/support.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <stdio.h>

/* The excess variance per second is `level` plus `slope` times the window. */
static Curve straight_curve(double level, double slope) {
    Curve curve = {.shortest = 1e-4};
    for (int s = 0; s < TIME_SCALES; s++)
        curve.at[s] = level + slope * ldexp(curve.shortest, s);
    return curve;
}

/* An excess that is the same at every scale is a Brownian motion, whose reflected law is a
 * truncated exponential. */
START_TEST(a_gaussian_queue_with_independent_increments_is_brownian) {
    const Curve excess = straight_curve(3, 0);
    const double spares[] = {0.3, 0.05, 0.001, -0.05, -0.4}, variance = 1 + 3, room = 30;
    for (size_t i = 0; i < COUNT_OF(spares); i++) {
        const double decay = 2 * spares[i] / variance;
        const GaussianQueue queues[] = {{spares[i], 1, &excess, 0, room},
                                        {spares[i], variance, NULL, 0, room}};
        for (size_t k = 0; k < COUNT_OF(queues); k++) {
            NEAR(gaussian_backlog(queues[k]).mean, 1 / decay - room / expm1(decay * room), 0.025);
            const double depth = fabs(decay) * room, rate = fabs(spares[i]) / expm1(depth);
            /* The integral is normalized for the Poisson part, so an excess may raise it, to at
             * most twice. */
            const double found = gaussian_overflow(queues[k], 1, 1).rate;
            ck_assert(found > 0.999 * rate && found < (k ? 1.001 : 2) * rate);
        }
    }
    NEAR(gaussian_backlog((GaussianQueue){0.05, 1, &excess, 0, INFINITY}).mean, variance / 0.1,
         1e-3);
}
END_TEST

/* A rate that never changes fills the buffer if it is above the capacity, and loses the difference.
 */
START_TEST(a_gaussian_queue_follows_a_slow_rate) {
    const double deviation = 0.1, spare = 0.1, room = 1000, z = spare / deviation;
    const Curve excess = straight_curve(0, deviation * deviation);
    const GaussianQueue queue = {spare, 1e-3, &excess, 0, room};
    NEAR(gaussian_backlog(queue).mean, room * gsl_cdf_ugaussian_Q(z), 0.03);
    NEAR(gaussian_overflow(queue, 1, 1).rate,
         deviation * gsl_ran_ugaussian_pdf(z) - spare * gsl_cdf_ugaussian_Q(z), 0.01);
}
END_TEST

START_TEST(shares_follow_the_scheduler) {
    const ClassLoad classes[] = {
        {.load = 0.1, .weight = 0.6}, {.load = 0.3, .weight = 0.1}, {.load = 0.4, .weight = 0.3}};
    Competition competition;
    const double *exposure = competition.exposure;
    NEAR(service_share(classes, 3, SHARING_PRIORITY, 1, &competition), 0.9, 1e-12);
    ck_assert(exposure[0] == 1 && exposure[1] == 1 && exposure[2] == 0);
    NEAR(service_share(classes, 3, SHARING_FIFO, 1, &competition), 0.5, 1e-12);
    /* The second class is deepest in debt, so the third passes it; by weight, it leaves it a
     * quarter of the rest. */
    NEAR(service_share(classes, 3, SHARING_RESERVED, 2, &competition), 0.9, 1e-12);
    ck_assert(exposure[1] == 0);
    NEAR(service_share(classes, 3, SHARING_WEIGHTED, 2, &competition), 0.9 * 0.75, 1e-12);
    ck_assert(exposure[1] < 0.1);
}
END_TEST

/* With weights 2:1:1, the second class can rise from 0.1 until it is backlogged like the first.
 * Those two then share 0.95 as 2:1, where the first had 0.85. */
START_TEST(a_rival_takes_no_more_than_its_weight_lets_it) {
    const ClassLoad classes[] = {{.load = 0.3, .weight = 0.5},
                                 {.load = 0.1, .weight = 0.25},
                                 {.load = 0.05, .weight = 0.25}};
    Competition competition;
    NEAR(service_share(classes, 3, SHARING_WEIGHTED, 0, &competition), 0.85, 1e-12);
    NEAR(competition.reach[1], 0.85 - 0.95 * 2 / 3, 1e-6);
    NEAR(competition.joint_reach, 0.85 - 0.5, 1e-12);
    service_share(classes, 3, SHARING_PRIORITY, 2, &competition);
    NEAR(competition.joint_reach, 0.6, 1e-12);
}
END_TEST

static const char *one_queue(const char *demands, const char *traffic) {
    return put_scenario("from,to,capacity\na,b,8000\n", demands, traffic);
}

/* The variance of the count of a source's packets in windows, from the simulator's own record. */
static double counted_dispersion(const Study *s, double window) {
    const HopRecords *trace = &s->outcome.measurement.trace;
    double count = 0, windows = 0, sum = 0, squares = 0;
    for (const HopRecord *hop = trace->at; hop < trace->at + trace->count; hop++) {
        for (; hop->arrival - trace->at->arrival >= (windows + 1) * window; windows++) {
            sum += count;
            squares += count * count;
            count = 0;
        }
        count++;
    }
    return squares / sum - sum / windows;
}

START_TEST(a_source_has_the_dispersion_that_it_declares) {
    const char *const sources[] = {"arrivals = on-off\non = 4\noff = 12\n",
                                   "arrivals = on-off\non_arrivals = constant\non = 10\n",
                                   "arrivals = constant\n"};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        RUN(s, one_queue("from,to,rate\na,b,2000\n", sources[i]),
            "traffic.packet_size=250 "
            "B;simulation.packets=200000;simulation.trace=200000;simulation.replications=1");
        for (int scale = 0; scale < 3; scale++) {
            const double window = 0.137 * pow(17, scale),
                         declared = 1 + demand_dispersion(s.scenario, s.plan, 0, window);
            WITHIN(counted_dispersion(&s, window), declared, 0.05 * declared + 0.03);
        }
    }
}
END_TEST

/* Poisson batches of three fixed packets, at load 1/2: the wait of M^X/D/1 is (3 - 1 + 1/2) / (2 (1
 * - 1/2)). */
START_TEST(the_theory_gives_the_wait_of_batches) {
    SCRATCH(scratch);
    FILE *file = fopen("t.csv", "w");
    ck_assert(file);
    Random random = random_start(3, 0);
    double time = 0;
    fputs("time,bytes\n", file);
    for (int i = 0; i < 3 * 20000; i++) {
        time -= i % 3 ? 0 : log(random_uniform(&random));
        fprintf(file, "%.9f,1000\n", time);
    }
    fclose(file);
    PLAN(s, one_queue("from,to,rate\na,b,4000\n", "arrivals = trace\ntrace = t.csv\n"), AS_IS);
    Feeders feeders;
    NetworkTheory theory;
    ck_assert(feeders_build(&feeders, &scratch, s.scenario, s.plan, &s.cx) == OK &&
              network_theory_init(&theory, &feeders, &scratch, &s.cx) == OK);
    NEAR(theory.queues[0].wait, 2.5, 0.02);
    NEAR(s.predicted[0].sojourn, 3.5, 0.1);
}
END_TEST

/* Half of a source's packets have a quarter of its excess, and the second of two like links gets no
 * burst to queue. */
START_TEST(bursts_are_thinned_by_splits_and_held_by_links) {
    SCRATCH(scratch);
    PLAN(s,
         put_scenario("from,to,capacity\na,b,8000\nb,c,8000\nb,c,8000\nc,d,8000\nd,e,8000\n",
                      "from,to,rate\nb,e,4000\n", "arrivals = on-off\n"),
         AS_IS);
    const Bursts *bursts;
    ck_assert(find_bursts(s.scenario, s.plan, &s.outcome.prediction.feeds, &bursts, &scratch,
                          &s.cx) == OK);
    /* In the long run it is the squared load times the period, which is 10 gaps of 2 s. */
    NEAR(curve_at(&bursts[3].excess, 1e6), 0.25 * 20, 1e-4);
    NEAR(curve_at(&bursts[1].excess, 1e6), 0.25 * 20 / 4, 1e-3);
    ck_assert(bursts[1].shielded == 0 && bursts[3].shielded < 0.6);
    NEAR(bursts[4].shielded, 1, 1e-9);
}
END_TEST

static void check_classes(const Study *s, double tolerance) {
    for (size_t c = 0; c < class_count(s->scenario); c++) {
        const Estimate *measured = &s->measured[c].estimate;
        NEAR(s->predicted[c].sojourn, measured->sojourn, tolerance);
        if (measured->loss > 1e-3)
            WITHIN(log(s->predicted[c].loss / measured->loss), 0, log(1.25));
    }
}

START_TEST(on_off_and_constant_sources_are_within_seven_percent) {
    RUN(bursty, TEN, "traffic.scale=1.5;traffic.arrivals=on-off;simulation.packets=6000000");
    check_classes(&bursty, 0.07);
    CONTAINS(bursty.outcome.prediction.caveat, "triple a wait");
    for (size_t c = 0; c < 2; c++)
        NEAR(bursty.outcome.prediction.class_tails[c], bursty.measured[c].estimate.tail, 0.07);
    RUN(smooth, TEN,
        "traffic.scale=1.5;traffic.arrivals=constant;traffic.size_distribution=fixed;simulation."
        "packets=1000000");
    check_classes(&smooth, 0.07);
}
END_TEST

START_TEST(small_buffers_are_within_three_percent) {
    for (int bytes = 0; bytes < 2; bytes++) {
        RUN(s, TEN, "traffic.scale=1.7;scheduler.buffer=%s;simulation.packets=1500000",
            bytes ? "10000 B" : "10");
        ck_assert(s.measured[1].estimate.loss > 0.01);
        check_classes(&s, 0.03);
    }
}
END_TEST

/* The packets that get in are the shorter ones, and so is their time on the link. */
START_TEST(a_buffer_in_bytes_loses_the_long_packets) {
    RUN(s, one_queue("from,to,rate\na,b,12000\n", ""),
        "routing.method=shortest;scheduler.buffer=6000 B;simulation.packets=500000");
    const Estimate *measured = &s.measured[0].estimate;
    ck_assert(measured->sojourn - measured->wait < 0.9);
    NEAR(s.predicted[0].sojourn - s.predicted[0].wait, measured->sojourn - measured->wait, 0.05);
    check_classes(&s, 0.1);
}
END_TEST

/* Twice the capacity keeps the one buffer full, so a packet that gets in finds nearly 35 others. */
START_TEST(regular_traffic_waits_behind_a_full_shared_buffer) {
    RUN(s, one_link(1.2, 0.88, 0.5),
        "routing.method=shortest;scheduler.kind=fifo;scheduler.buffer=35;traffic.arrivals=constant;"
        "simulation.packets=300000");
    ck_assert(s.measured[0].estimate.wait > 32);
    check_classes(&s, 0.05);
}
END_TEST

START_TEST(a_buffer_in_bytes_of_fixed_packets_is_one_in_packets) {
    PLAN(bytes, one_link(0.5, 0.45, 0.7),
         "traffic.size_distribution=fixed;scheduler.buffer=8900 B");
    PLAN(packets, "s.ini", "traffic.size_distribution=fixed;scheduler.buffer=8");
    ck_assert(packets.predicted[1].loss > 0.01);
    NEAR(bytes.predicted[1].loss, packets.predicted[1].loss, 1e-9);
    PLAN(none, "s.ini", "traffic.size_distribution=fixed;scheduler.buffer=900 B");
    NEAR(none.predicted[0].loss, 1, 1e-6);
}
END_TEST

/* Poisson traffic with ample buffers takes a shorter way through the code. */
START_TEST(the_model_is_continuous_where_bursts_and_buffers_vanish) {
    PLAN(plain, TEN, "traffic.scale=1.3");
    PLAN(buffered, TEN, "traffic.scale=1.3;scheduler.buffer=130");
    PLAN(flickering, TEN,
         "traffic.scale=1.3;traffic.arrivals=on-off;traffic.on=1 ms;traffic.off=0.1 us");
    ck_assert(buffered.predicted[1].loss > 0 && plain.predicted[1].loss == 0);
    for (size_t c = 0; c < 2; c++) {
        NEAR(buffered.predicted[c].wait, plain.predicted[c].wait, 1e-3);
        NEAR(flickering.predicted[c].wait, plain.predicted[c].wait, 1e-3);
    }
}
END_TEST

/* The wait of class y at the link to b. Its bursts come over the links in `upstream`, from `from`.
 */
static double wait_behind(const char *upstream, const char *from) {
    SCRATCH(scratch);
    PLAN(s,
         put_scenario(arena_format(&scratch, "from,to,capacity\na,b,8000\n%s", upstream),
                      arena_format(&scratch, "from,to,rate\n%s,b,5000\n", from),
                      "arrivals = on-off\nsources = 6\non = 10 s\noff = 20 s\n"
                      "[class.x]\nweight = 3\n[class.y]\n"),
         AS_IS);
    return s.outcome.prediction.queues[1].wait;
}

/* In the last case a slow link has spaced the packets, though a fast one lies between. */
START_TEST(only_far_faster_links_leave_traffic_as_it_started) {
    const double direct = wait_behind("", "a");
    NEAR(wait_behind("v,a,8e9\n", "v"), direct, 2e-3);
    NEAR(wait_behind("v,a,4.1e5\n", "v"), direct, 0.015);
    SCRATCH(scratch);
    PLAN(s,
         put_scenario("from,to,capacity\nu,v,8000\nv,a,8e9\na,b,8000\n", "from,to,rate\nu,b,4000\n",
                      ""),
         AS_IS);
    Feeders feeders;
    ck_assert(feeders_build(&feeders, &scratch, s.scenario, s.plan, &s.cx) == OK);
    ck_assert(feeders.forwarded[2] == 1);
}
END_TEST

/* Three pairs cross one link: a packet meets its own source's bursts, but not its own source's next
 * constant packet. */
START_TEST(a_bursty_pair_waits_longer_than_a_constant_one) {
    RUN(s,
        put_scenario(
            "from,to,capacity\nx,a,8e9\ny,a,8e9\nz,a,8e9\na,b,8000\n",
            "from,to,rate,arrivals\nx,b,1500,constant\ny,b,1500,poisson\nz,b,1500,on-off\n", ""),
        "simulation.packets=1000000");
    const Forecast *pairs = s.outcome.prediction.pairs;
    const Estimate *measured = s.outcome.measurement.pairs;
    ck_assert(measured[2].wait > 1.4 * measured[0].wait);
    for (size_t d = 0; d < 3; d += 2) {
        const double ratio = measured[d].wait / measured[1].wait;
        WITHIN(pairs[d].wait / pairs[1].wait, ratio,
               fabs(ratio - 1) * 3 / 4); /* a shared mean would give 1 */
    }
    const double *tails = s.outcome.prediction.pair_tails,
                 longer = measured[2].tail / measured[0].tail;
    WITHIN(tails[2] / tails[0], longer, (longer - 1) * 3 / 4);
    NEAR((pairs[0].wait + pairs[1].wait + pairs[2].wait) / 3, s.outcome.prediction.queues[3].wait,
         1e-4);
}
END_TEST

/* Such tails have been 19 times what the theory gives. */
START_TEST(tails_that_are_unknown_are_left_empty) {
    static const char *const BURSTS[] = {"traffic.periods=pareto",
                                         "traffic.on=1 s;traffic.off=20 s"};
    PLAN(known, one_link(0.1, 0.1, 0.5), "traffic.arrivals=on-off");
    ck_assert(known.outcome.prediction.class_tails[0] > 0 &&
              known.outcome.prediction.pair_tails[0] > 0);
    CONTAINS(known.outcome.prediction.tail_caveat, "not Poisson, whose tails are often");
    for (size_t i = 0; i < COUNT_OF(BURSTS); i++) {
        PLAN(s, "s.ini", "traffic.arrivals=on-off;%s", BURSTS[i]);
        const Prediction *prediction = &s.outcome.prediction;
        ck_assert(isnan(prediction->class_tails[1]) && isnan(prediction->pair_tails[0]));
        ck_assert(prediction->classes[1].sojourn > 1);
        CONTAINS(prediction->tail_caveat, "left empty");
        ck_assert_ptr_null(strstr(prediction->tail_caveat, "often"));
    }
}
END_TEST

START_TEST(hard_traffic_has_a_caveat) {
    PLAN(pareto, one_link(0.1, 0.1, 0.5), "traffic.arrivals=on-off;traffic.periods=pareto");
    CONTAINS(pareto.outcome.prediction.caveat, "Pareto periods on 1 link");
    PLAN(mild, "s.ini", "traffic.arrivals=on-off;traffic.on=20 s");
    ck_assert_str_eq(mild.outcome.prediction.caveat, "");
    PLAN(starved, one_link(1.5, 0.1, 0.5),
         "routing.method=shortest;scheduler.kind=priority;scheduler.buffer=30");
    CONTAINS(starved.outcome.prediction.caveat, "nearly all its packets");
}
END_TEST

SUITE(traffic_model, a_gaussian_queue_with_independent_increments_is_brownian,
      a_gaussian_queue_follows_a_slow_rate, shares_follow_the_scheduler,
      a_rival_takes_no_more_than_its_weight_lets_it, a_source_has_the_dispersion_that_it_declares,
      the_theory_gives_the_wait_of_batches, bursts_are_thinned_by_splits_and_held_by_links,
      on_off_and_constant_sources_are_within_seven_percent, small_buffers_are_within_three_percent,
      a_buffer_in_bytes_loses_the_long_packets, regular_traffic_waits_behind_a_full_shared_buffer,
      a_buffer_in_bytes_of_fixed_packets_is_one_in_packets,
      the_model_is_continuous_where_bursts_and_buffers_vanish,
      a_bursty_pair_waits_longer_than_a_constant_one,
      only_far_faster_links_leave_traffic_as_it_started, hard_traffic_has_a_caveat,
      tails_that_are_unknown_are_left_empty)
