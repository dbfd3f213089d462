/* Vitter's sequential sampling (ACM TOMS 13, 1987), in his names: n of the N records that are left
 * are still to be chosen, and S are skipped before the next. The generator and the order of the
 * draws decide which network a seed of `weir generate` names, so neither may change. */
#include "study/sample.h"

#include <math.h>

enum { SPARSE_RATIO = 13 }; /* 1 / alpha: method D pays where N exceeds this many times n */

typedef struct {
    uint64_t state, increment; /* of PCG32 (O'Neill 2014) */
    double n, N;
    double V; /* method D's next variate: the largest of n uniform ones */
} Sampler;

static uint64_t next_word(Sampler *sampler) {
    const uint64_t old = sampler->state;
    sampler->state = old * UINT64_C(6364136223846793005) + sampler->increment;
    const uint32_t word = (uint32_t)((old >> 18 ^ old) >> 27), turn = (uint32_t)(old >> 59);
    return word >> turn | word << (-turn & 31);
}

static double uniform(Sampler *sampler) {
    const uint64_t high = next_word(sampler), low = next_word(sampler);
    return (double)(high << 20 | low >> 12) * 0x1p-52;
}

static double root(double x, double degree) {
    return exp(log(x) * (1 / degree));
}

/* Method A: a search along the distribution of S. */
static double skip_dense(Sampler *sampler) {
    const double U = uniform(sampler), n = sampler->n, N = sampler->N;
    if (n == 1)
        return floor(N * U);
    double S = 0, tail = (N - n) / N;
    while (tail > U) {
        S++;
        tail = tail * (N - n - S) / (N - S);
    }
    return S;
}

/* The product in the exact test of step D4. */
static double exact_ratio(double n, double N, double S) {
    const double gap = fmax(n - 1, S);
    double product = 1;
    for (uint32_t i = 1; i <= (uint32_t)fmin(n - 1, S); i++)
        product = product * (N - i) / (N - i - gap);
    return product;
}

/* Method D: rejection from a continuous approximation X of S. */
static double skip_sparse(Sampler *sampler) {
    const double n = sampler->n, N = sampler->N, choices = N - n + 1;
    if (n == 1)
        return floor(N * sampler->V);
    for (;; sampler->V = root(uniform(sampler), n)) {
        const double X = N * (1 - sampler->V), S = floor(X);
        if (S >= choices)
            continue;
        const double y = root(uniform(sampler) * N / choices, n - 1);
        sampler->V = y * (1 - X / N) * (choices / (choices - S));
        if (sampler->V <= 1)
            return S;
        if (N / (N - X) >= y * root(exact_ratio(n, N, S), n - 1)) {
            sampler->V = root(uniform(sampler), n - 1);
            return S;
        }
    }
}

Indices sample_ascending(uint32_t count, uint32_t limit, uint64_t seed, Arena *arena) {
    Sampler sampler = {.increment = seed << 1 | 1, .n = count, .N = limit};
    sampler.state = sampler.increment + UINT64_C(0x853c49e6748fea9b);
    next_word(&sampler);
    sampler.V = root(uniform(&sampler), count);
    Indices chosen = {0};
    for (bool sparse = true; sampler.n > 0; sampler.n--) {
        sparse &= sampler.n == 1 || SPARSE_RATIO * sampler.n < sampler.N;
        sampler.N -= 1 + (sparse ? skip_sparse(&sampler) : skip_dense(&sampler));
        PUSH(arena, chosen, limit - 1 - (uint32_t)sampler.N);
    }
    return chosen;
}
