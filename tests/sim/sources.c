/* Random numbers and arrival processes. */
#include "base/alias.h"
#include "sim/traffic/variates.h"
#include "tests/support.h"

static uint64_t rotate(uint64_t bits, int by) {
    return bits << by | bits >> (64 - by);
}

/* Whatever instruction set this machine picks must give the bits of the plain algorithm. */
START_TEST(vector_variates_equal_scalar_ones) {
    Random seeder = random_start(5, 0);
    Variates variates = variates_start(&seeder), copy = variates;
    double block[VARIATE_BLOCK];
    fill_exponential(&variates, block);
    for (int i = 0; i < VARIATE_BLOCK; i++) {
        uint64_t *s[4];
        for (int word = 0; word < 4; word++)
            s[word] = &copy.state[word][i % VARIATE_LANES];
        const uint64_t bits = rotate(*s[0] + *s[3], 23) + *s[0], shifted = *s[1] << 17;
        *s[2] ^= *s[0], *s[3] ^= *s[1], *s[1] ^= *s[2], *s[0] ^= *s[3], *s[2] ^= shifted,
            *s[3] = rotate(*s[3], 45);
        NEAR(block[i], -log(((double)(bits >> 12) + 0.5) * 0x1p-52), 1e-13);
    }
}
END_TEST

START_TEST(alias_tables_give_each_its_weight) {
    const double weights[] = {5, 0, 1e-3, 2, 2, 0.999};
    double work[6], hits[6] = {0};
    uint32_t indices[6];
    AliasSlot slots[6];
    memcpy(work, weights, sizeof work);
    alias_build(slots, work, indices, 6);
    for (uint64_t i = 0; i < 1 << 22; i++)
        hits[alias_pick(slots, 6, i << 42)]++;
    for (size_t i = 0; i < 6; i++)
        WITHIN(hits[i] / (1 << 22), weights[i] / 10, weights[i] > 0 ? 2e-6 : 0);
}
END_TEST

/* G/M/1: the delay is 1/(1 - s), where s is the gaps' Laplace transform at 1 - s. */
static double gm1_delay(double (*transform)(double)) {
    double s = 0.5;
    for (int i = 0; i < 5000; i++)
        s = transform(1 - s);
    return 1 / (1 - s);
}

static double constant_gaps(double x) {
    return exp(-x / 0.7);
}

/* Poisson at rate 1.5 while on for a mean of 10, then off for a mean of 20. */
static double interrupted_gaps(double x) {
    return 1.5 / (1.5 + x + 0.1 - 0.1 * 0.05 / (0.05 + x));
}

START_TEST(constant_arrivals_give_dm1_and_dd1) {
    RUN(dm1, one_link(0.7, 0, 0.5), "traffic.arrivals=constant;simulation.precision=0.005");
    NEAR(dm1.measured[0].estimate.delay, gm1_delay(constant_gaps), 0.01);
    RUN(dd1, "s.ini", "traffic.arrivals=constant;traffic.size_distribution=fixed");
    NEAR(dd1.measured[0].estimate.delay, 1, 1e-9);
    CONTAINS(dd1.outcome.prediction.caveat, "not Poisson");
}
END_TEST

/* Over random phases, a packet meets the other's with chance 0.4 and then waits half a
 * transmission. */
START_TEST(constant_sources_do_not_stay_locked_in_phase) {
    RUN(s, one_link(0.4, 0.4, 0.5),
        "traffic.arrivals=constant;traffic.size_distribution=fixed;scheduler.kind=fifo;simulation."
        "packets=6000000");
    WITHIN(s.measured[0].estimate.delay, 1.2, 0.025);
    WITHIN(s.measured[0].estimate.delay, 1.2, 1.5 * s.measured[0].estimate.delay_ci);
    RUN(tight, "s.ini",
        "traffic.arrivals=constant;traffic.size_distribution=fixed;scheduler.kind=fifo;scheduler."
        "buffer=2;simulation.packets=1000000");
    ck_assert_uint_eq(tight.outcome.measurement.dropped, 0);
}
END_TEST

START_TEST(on_off_arrivals_give_an_interrupted_poisson_process) {
    RUN(s, one_link(0.5, 0, 0.5), "traffic.arrivals=on-off;traffic.on=10;traffic.off=20");
    NEAR(s.measured[0].estimate.delay, gm1_delay(interrupted_gaps), 0.02);
    NEAR(s.outcome.measurement.links[0].utilization, 0.5, 0.01);
}
END_TEST

START_TEST(pareto_periods_keep_the_rate_and_own_up_to_heavy_tails) {
    static const char PARETO[] = "class.x.arrivals=on-off;class.x.periods=pareto;class.x.on=10;"
                                 "class.x.off=20;scheduler.buffer=200;simulation.packets=2000000";
    RUN(light, one_link(0.4, 0.1, 0.5), "%s;class.x.shape=3", PARETO);
    RUN(heavy, "s.ini", "%s;class.x.shape=1.4", PARETO);
    NEAR(light.outcome.measurement.links[0].utilization, 0.5, 0.01);
    NEAR((double)light.measured[0].estimate.delivered,
         4.0 * (double)light.measured[1].estimate.delivered, 0.02);
    ck_assert(light.outcome.measurement.status == SIM_FIXED &&
              heavy.outcome.measurement.status == SIM_NOT_CONVERGED);
    ck_assert(heavy.measured[0].estimate.delay > 2 * light.measured[0].estimate.delay);
}
END_TEST

START_TEST(one_seed_offers_the_same_packets_to_any_plan) {
    static const char COMMON[] =
        "simulation.packets=400000;simulation.trace=40000;class.silver.arrivals=on-off";
    RUN(a, TEN, "%s", COMMON);
    RUN(b, TEN, "%s;routing.method=ecmp;scheduler.kind=drr;weights.method=fixed;scheduler.buffer=3",
        COMMON);
    const HopRecord *x = a.outcome.measurement.trace.at, *y = b.outcome.measurement.trace.at;
    for (uint32_t packet = 1; packet <= 39000; packet++) {
        while (x->packet < packet)
            x++;
        while (y->packet < packet)
            y++;
        NEAR(a.plan->paths.at[x->path].demand, b.plan->paths.at[y->path].demand, 0);
        NEAR(x->bits, y->bits, 0);
        WITHIN(x->arrival, y->arrival, 1e-11);
    }
}
END_TEST

/* Packets are dense while on, so the long gaps are the off periods. Those of shape 3 and mean 300
 * are never under 200, and exceed twice that with chance 1/8. */
START_TEST(pareto_periods_have_the_mean_and_shape_asked_for) {
    RUN(s, one_link(0.05, 0, 0.5),
        "traffic.arrivals=on-off;traffic.periods=pareto;traffic.shape=3;traffic.on=30;"
        "traffic.off=300;simulation.replications=1;simulation.packets=100000;simulation.trace="
        "90000");
    const HopRecords *trace = &s.outcome.measurement.trace;
    double periods = 0, long_periods = 0, shortest = INFINITY;
    for (size_t i = 1; i < trace->count; i++) {
        const double gap = trace->at[i].arrival - trace->at[i - 1].arrival;
        periods += gap > 100;
        long_periods += gap > 400;
        shortest = gap > 100 ? fmin(shortest, gap) : shortest;
    }
    NEAR(trace->at[trace->count - 1].arrival / periods, 330, 0.03);
    NEAR(long_periods / periods, 1 / 8.0, 0.15);
    NEAR(shortest, 200, 0.01);
}
END_TEST

SUITE(sources, vector_variates_equal_scalar_ones, alias_tables_give_each_its_weight,
      constant_arrivals_give_dm1_and_dd1, constant_sources_do_not_stay_locked_in_phase,
      on_off_arrivals_give_an_interrupted_poisson_process,
      pareto_periods_keep_the_rate_and_own_up_to_heavy_tails,
      one_seed_offers_the_same_packets_to_any_plan,
      pareto_periods_have_the_mean_and_shape_asked_for)
