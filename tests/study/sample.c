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

/* The sums are of what release 0.1.0 writes: a sparse network, a dense one and a complete one. */
START_TEST(a_seed_names_the_released_network) {
#define GENERATES(size, sum) \
    EXPECT(0, sum,           \
           "rm -rf n; weir generate --seed 7 -o n " size " && cut -d, -f1,2 n/links.csv | cksum")
    GENERATES("--nodes 100 --links 244", "2602511032 1920");
    GENERATES("--nodes 20 --links 150", "1737208648 1078");
    GENERATES("--nodes 6 --links 28", "3146843468 176");
}
END_TEST

SUITE(sample, every_number_is_as_likely, a_seed_names_the_released_network)
