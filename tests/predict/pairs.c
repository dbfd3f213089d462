/* The waits of single pairs, which depend on the link that their packets come from. */
#include "base/random.h"
#include "predict/analytic/spacing.h"
#include "tests/support.h"

#include <stdio.h>
#include <string.h>

#define MIXED "packet_size = 40 B:0.5833, 576 B:0.3333, 1500 B:0.0834\n"

static double draw_bits(const SourceLaw *law, Random *random) {
    const double draw = random_uniform(random);
    return has_exponential_sizes(law) ? -log(draw) * law->size.bits[0]
                                      : law->size.bits[draw > law->size.probability[0]];
}

/* Two packets go through two links, the second up to `span` after the first. */
START_TEST(spacing_is_that_of_two_packets_in_tandem) {
    const SourceLaw laws[] = {{.size = {1, {1}, {1}}}, {.size = {2, {0.2, 2}, {0.6, 0.4}}}};
    const double span = 16;
    enum { TRIALS = 300000 };
    Random random = random_start(1, 0);
    for (int kind = 0; kind < 8; kind++) {
        const SourceLaw *first = &laws[kind & 1], *second = &laws[kind >> 1 & 1];
        const double slowness = kind & 4 ? 1.5 : 0.5;
        double sum = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            const double a = draw_bits(first, &random), b = draw_bits(second, &random),
                         root = (trial + 0.5) / TRIALS, later = span * root * root,
                         arrives = fmax(later, a * slowness) + b * slowness;
            sum += 2 * root * span * fmax(a * slowness + a - arrives, 0);
        }
        const Spacing spacing = spacing_between(first, second, slowness);
        NEAR(spacing.bunched + spacing.spaced, sum / TRIALS, 0.03);
    }
}
END_TEST

/* The same through two to four links of one speed. Each link but the last two adds a step of the
 * history. */
START_TEST(a_short_packet_gains_on_a_long_one_at_every_link) {
    const SourceLaw first = {.size = {2, {0.1, 2}, {0.6, 0.4}}},
                    second = {.size = {1, {0.5}, {1}}, .distribution = SIZES_FIXED};
    enum { STEPS = 100000 };
    const double span = 10, a = 2, b = 0.5;
    const Spacing spacing = spacing_between(&first, &second, 1);
    for (int links = 2; links <= 4; links++) {
        double sum = 0;
        for (int step = 0; step < STEPS; step++) {
            double arrives = span * (step + 0.5) / STEPS;
            for (int link = 1; link < links; link++)
                arrives = fmax(arrives, a * link) + b;
            sum += 0.4 * span / STEPS * fmax(a * links - arrives, 0);
        }
        NEAR(spacing.bunched + spacing.spaced + (links - 2) * spacing.gaining, sum, 1e-6);
    }
    ck_assert(spacing_between(&first, &second, 4).gaining == 0);
}
END_TEST

static double queue_wait(const Study *s, size_t link, size_t cls) {
    return s->outcome.prediction.queues[link * class_count(s->scenario) + cls].wait;
}

/* a>b>c, where traffic also starts at b. */
static const char *tandem(const char *rest) {
    return put_scenario("from,to,capacity\na,b,1e6\nb,c,1e6\n", "from,to,rate\na,c,4e5\nb,c,1e5\n",
                        rest);
}

START_TEST(pairs_on_one_link_wait_as_simulated) {
    const char *const sizes[] = {"size_distribution = fixed\n", MIXED};
    for (size_t i = 0; i < 2; i++) {
        RUN(s, tandem(sizes[i]), "simulation.packets=1000000");
        const Forecast *pairs = s.outcome.prediction.pairs;
        for (size_t d = 0; d < 2; d++)
            NEAR(pairs[d].delay[MODEL_BEST], s.outcome.measurement.pairs[d].delay, 0.03);
        /* The queue's mean would not have done. */
        const double mean = s.outcome.prediction.queues[1].delay[MODEL_BEST];
        ck_assert(fabs(mean / s.outcome.measurement.pairs[1].delay - 1) > 0.06);
    }
}
END_TEST

/* Each case starts with the rate of x from a to c, which y may join at b. */
START_TEST(a_class_that_joins_a_stream_has_a_caveat) {
    static const char *const CAVEATS[] = {
        "", "a class that joins a stream of other classes on 1 link",
        "a class that joins a far larger stream, and may wait twice as long, on 1 link"};
    static const struct {
        const char *demands, *sizes;
        size_t caveat;
    } CASES[] = {{"1960,x\nb,c,2040,y", "keep", 0},
                 {"2040,x\nb,c,1960,y", "keep", 1},
                 {"2960,x\nb,c,1040,y", "keep", 1},
                 {"3040,x\nb,c,960,y", "keep", 2},
                 {"3040,x\nb,c,960,y", "resample", 0},
                 {"3900,x\nb,c,27,y\na,c,73,y", "keep", 2},
                 {"3900,x\nb,c,24,y\na,c,76,y", "keep", 0}, /* Most of y is in the stream. */
                 {"3900,x\nb,c,21,y\nc,a,79,y", "keep", 2},
                 {"3900,x\nb,c,19,y\nc,a,81,y", "keep", 0}}; /* Most of y is elsewhere. */
    SCRATCH(scratch);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        PLAN(s,
             put_scenario("from,to,capacity\na,b,8000\nb,c,8000\nc,a,8000\n",
                          arena_format(&scratch, "from,to,rate,class\na,c,%s\n", CASES[i].demands),
                          "[class.x]\n[class.y]\n"),
             "traffic.sizes=%s", CASES[i].sizes);
        ck_assert_str_eq(s.outcome.prediction.caveat, CAVEATS[CASES[i].caveat]);
        ck_assert(s.outcome.prediction.untested == (CASES[i].caveat == 2));
    }
}
END_TEST

/* Packets of one size bring the busy periods of a link to the next one of that speed. A light class
 * that starts there and goes last therefore takes 1 + 0.35 / 0.3^2 = 4.9 s, by Cobham's formula. */
START_TEST(a_bound_that_a_joining_class_misses_is_not_expected_to_be_met) {
    put_scenario("from,to,capacity\na,b,8000\nb,c,8000\n",
                 "from,to,rate,class\na,c,5600,x\nb,c,40,y\n",
                 "size_distribution = fixed\n[class.x]\n[class.y]\nbound = 4.5 "
                 "s\n[scheduler]\nkind = priority\n");
    EXPECT(0, "cannot tell of 1", "weir plan s.ini -o out --no-report");
}
END_TEST

/* All of the last link's traffic comes from the one before, but some has come further. */
START_TEST(packets_that_came_further_wait_as_simulated) {
    RUN(s,
        put_scenario("from,to,capacity\na,b,1e6\nb,c,1e6\nc,d,1e6\nd,e,1e6\n",
                     "from,to,rate\na,e,3e5\nc,e,1e5\n", MIXED),
        "simulation.packets=1000000");
    for (size_t d = 0; d < 2; d++)
        NEAR(s.outcome.prediction.pairs[d].delay[MODEL_BEST], s.outcome.measurement.pairs[d].delay,
             0.04);
}
END_TEST

START_TEST(resampled_sizes_leave_a_jackson_network) {
    PLAN(s, tandem("packet_size = 1000 B\nsizes = resample\n"), AS_IS);
    NEAR(s.outcome.prediction.pairs[0].delay[MODEL_BEST], 8000 / 6e5 + 8000 / 5e5, 1e-9);
    NEAR(s.outcome.prediction.pairs[1].delay[MODEL_BEST], 8000 / 5e5, 1e-9);
}
END_TEST

START_TEST(a_class_waits_as_long_as_its_queues_do) {
    const char *const methods[] = {"optimal", "ecmp"};
    for (size_t m = 0; m < 2; m++) {
        PLAN(s, TEN, "routing.method=%s;traffic.load=0.6;traffic.size_distribution=fixed",
             methods[m]);
        for (size_t c = 0; c < class_count(s.scenario); c++) {
            double sum = 0;
            for (size_t e = 0; e < link_count(s.scenario); e++)
                if (plan_uses(s.plan, s.scenario, e, c))
                    sum +=
                        s.plan->class_flow[e * class_count(s.scenario) + c] * queue_wait(&s, e, c);
            NEAR(s.predicted[c].wait, sum / s.plan->class_rate[c], 1e-9);
        }
    }
}
END_TEST

/* Seven forks in a row make 128 equally likely routes, too many to list. */
START_TEST(a_forwarding_table_gives_the_mean_of_its_routes) {
    enum { FORKS = 7, ROUTES = 1 << FORKS };
    char text[512] = "from,to,capacity,weight\n";
    for (int e = 0; e < 2 * FORKS; e++)
        snprintf(text + strlen(text), sizeof text - strlen(text), "%d,%d,%de6,1\n", e / 2,
                 e / 2 + 1, 1 + e % 3);
    PLAN(s, put_scenario(text, "from,to,rate\n0,7,8e5\n3,7,4e5\n", "size_distribution = fixed\n"),
         "routing.method=ecmp");
    ck_assert_ptr_nonnull(demand_table(s.plan, 0));
    double sum = 0, means = 0;
    for (uint32_t route = 0; route < ROUTES; route++) {
        uint32_t links[FORKS];
        for (uint32_t h = 0; h < FORKS; h++) {
            links[h] = 2 * h + (route >> h & 1);
            means += queue_wait(&s, links[h], 0);
        }
        const Path path = {.links = links, .hops = FORKS};
        sum += path_forecast(s.scenario, &s.outcome.prediction, &path).wait;
    }
    NEAR(s.outcome.prediction.pairs[0].wait, sum / ROUTES, 1e-12);
    ck_assert(fabs(sum / means - 1) > 1e-4); /* so that the feeds count */
}
END_TEST

SUITE(pairs, a_short_packet_gains_on_a_long_one_at_every_link,
      spacing_is_that_of_two_packets_in_tandem, pairs_on_one_link_wait_as_simulated,
      a_class_that_joins_a_stream_has_a_caveat,
      a_bound_that_a_joining_class_misses_is_not_expected_to_be_met,
      packets_that_came_further_wait_as_simulated, resampled_sizes_leave_a_jackson_network,
      a_class_waits_as_long_as_its_queues_do, a_forwarding_table_gives_the_mean_of_its_routes)
