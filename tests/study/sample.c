/* Sampling, and the networks that are generated from it. */
#include "study/sample.h"
#include "base/random.h"
#include "tests/support.h"

static void check_uniform(uint32_t count, uint32_t limit) {
    enum { TRIALS = 10000 };
    SCRATCH(scratch);
    double *hits = NEW(&scratch, double, limit), chi_square = 0;
    Random random = random_start(1, 0);
    bool ascending = true;
    for (int trial = 0; trial < TRIALS; trial++) {
        const Indices sample = sample_ascending(count, limit, random_bits(&random), &scratch);
        ascending &= sample.count == count && sample.at[count - 1] < limit;
        for (size_t i = 0; ascending && i < count; i++) {
            ascending = i == 0 || sample.at[i - 1] < sample.at[i];
            hits[sample.at[i]]++;
        }
    }
    ck_assert(ascending);
    const double share = (double)count / limit;
    for (uint32_t i = 0; i < limit; i++)
        chi_square += pow(hits[i] - TRIALS * share, 2) / (TRIALS * share * (1 - share));
    WITHIN(chi_square, limit, 4 * sqrt(2.0 * limit));
}

/* The sizes take method A, method D, one after the other, and a single draw. */
START_TEST(every_number_is_as_likely) {
    check_uniform(10, 20);
    check_uniform(3, 200);
    check_uniform(6, 80);
    check_uniform(1, 9);
}
END_TEST

/* The least of 3 numbers below N is s with chance C(N - 1 - s, 2) / C(N, 3). At N = 40 method D
 * often needs its exact test. */
START_TEST(the_first_skip_has_its_exact_law) {
    enum { TRIALS = 400000, LIMIT = 40 };
    double hits[LIMIT] = {0}, chi_square = 0;
    Random random = random_start(2, 0);
    for (int trial = 0; trial < TRIALS; trial++) {
        SCRATCH(scratch);
        hits[sample_ascending(3, LIMIT, random_bits(&random), &scratch).at[0]]++;
    }
    for (int s = 0; s < LIMIT - 2; s++) {
        const double expected =
            TRIALS * 3.0 * (LIMIT - 1 - s) * (LIMIT - 2 - s) / (LIMIT * (LIMIT - 1) * (LIMIT - 2));
        chi_square += pow(hits[s] - expected, 2) / expected;
    }
    WITHIN(chi_square, LIMIT - 3, 4 * sqrt(2.0 * LIMIT));
}
END_TEST

START_TEST(generated_links_are_the_smallest_that_carry_the_shortest_paths) {
    PLAN(s, random_network(30, 101, 3), "routing.method=shortest");
    NEAR(plan_max_utilization(s.plan, s.scenario), 0.9, 1e-6);
    for (uint32_t e = 0; e < link_count(s.scenario); e++) {
        const uint32_t back = reverse_link(&s.scenario->network, e);
        const double needed = fmax(s.plan->flow[e], back == NONE ? 0 : s.plan->flow[back]) / 0.9;
        NEAR(link_at(s.scenario, e)->capacity,
             needed > 10e9    ? 40e9
             : needed > 2.5e9 ? 10e9
                              : 2.5e9,
             0);
    }
    EXPECT(2, "--nodes is 1; expected 2 to 5000", "weir generate --nodes 1 --links 2 -o bad");
    EXPECT(2, "--nodes is 5001", "weir generate --nodes 5001 --links 20000 -o bad");
    EXPECT(2, "need 4 to 12 directed links", "weir generate --nodes 4 --links 13 -o bad");
}
END_TEST

/* The sums are of what release 0.1.0 writes: rings that run one way in part, and networks that are
 * nearly complete, dense and sparse. */
START_TEST(a_seed_names_the_released_network) {
#define GENERATES(size, sum)                             \
    EXPECT(0, sum,                                       \
           "rm -rf n; weir generate --seed 7 -o n " size \
           " && cat n/links.csv n/demands.csv | cksum")
    GENERATES("--nodes 2 --links 2", "2651010876 102");
    GENERATES("--nodes 7 --links 7", "4174895188 854");
    GENERATES("--nodes 7 --links 9", "2060460791 890");
    GENERATES("--nodes 7 --links 13", "3391020863 968");
    GENERATES("--nodes 6 --links 28", "843028227 1056");
    GENERATES("--nodes 20 --links 150", "1081436561 9540");
    GENERATES("--nodes 100 --links 244", "2463252318 170460");
    GENERATES("--nodes 300 --links 1400", "2807382478 1657298");
}
END_TEST

SUITE(sample, every_number_is_as_likely, the_first_skip_has_its_exact_law,
      generated_links_are_the_smallest_that_carry_the_shortest_paths,
      a_seed_names_the_released_network)
