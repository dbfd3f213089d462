/* The link costs, against their formulas in docs/methods.md. */
#include "tests/support.h"

/* One link of 8000 bit/s and 2 ms, at load 3/4. */
static double objective_under(const char *settings) {
    PLAN(
        s,
        put_scenario("from,to,capacity,delay,k\na,b,8000,2 ms,3\n", "from,to,rate\na,b,6000\n", ""),
        "%s", settings);
    return s.plan->objective;
}

START_TEST(mm1_counts_the_packets_queued_and_in_propagation) {
    NEAR(objective_under(""), 3 + 0.75 * 0.002, 1e-12);
    NEAR(objective_under("traffic.packet_size=100 B"), 3 + 7.5 * 0.002, 1e-12);
    NEAR(objective_under("network.propagation=no"), 3, 1e-12);
}
END_TEST

START_TEST(the_penalty_follows_eta_nu_and_sigma) {
    const double eta = 5, nu = 3, sigma = 0.2 * 8000, tau = 2;
    NEAR(objective_under("routing.cost=penalty;routing.eta=5;routing.nu=3;routing.sigma=0.2"),
         (tau - eta * nu * pow(0.2, nu + 1)) * 6000 + eta * sigma * pow(sigma / 2000, nu), 1e-12);
}
END_TEST

START_TEST(the_quadratic_cost_follows_k) {
    NEAR(objective_under("routing.cost=quadratic"), 3 * 6000.0 * 6000 / 2000, 1e-12);
}
END_TEST

START_TEST(an_admission_cap_that_does_not_apply_is_noted) {
    PLAN(s, one_link(0.8, 0, 0.5), "routing.admission=0.5");
    CONTAINS(s.notes, "routing.admission applies to lp and lp-nlp only");
}
END_TEST

SUITE(costs, mm1_counts_the_packets_queued_and_in_propagation, the_penalty_follows_eta_nu_and_sigma,
      the_quadratic_cost_follows_k, an_admission_cap_that_does_not_apply_is_noted)
