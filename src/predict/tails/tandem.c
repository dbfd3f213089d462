/* Partial fractions cancel when two means are close, so the Laplace transform is inverted by the
 * Euler algorithm of Abate and Whitt instead. */
#include "predict/tails/tandem.h"

#include "base/compiler.h"

#include <math.h>

enum { TERMS = 40, AVERAGED = 19 };

#define DAMPING 9.0 /* the aliasing error is exp(-2 DAMPING) of the survival at thrice the time */

/* The terms of the alternating series, without their signs. */
VECTORIZED static void series_terms(const double *means, size_t count, double time, double *terms) {
    double frequency[TERMS], real[TERMS], imaginary[TERMS];
    for (int k = 0; k < TERMS; k++) {
        frequency[k] = k * M_PI;
        real[k] = 1;
        imaginary[k] = 0;
    }
    for (size_t h = 0; h < count; h++) {
        const double mean = means[h] / time, a = 1 + DAMPING * mean;
#pragma omp simd
        for (int k = 0; k < TERMS; k++) {
            const double b = frequency[k] * mean, per = 1 / (a * a + b * b), was = real[k];
            real[k] = (was * a + imaginary[k] * b) * per;
            imaginary[k] = (imaginary[k] * a - was * b) * per;
        }
    }
#pragma omp simd
    for (int k = 0; k < TERMS; k++)
        terms[k] = ((1 - real[k]) * DAMPING - imaginary[k] * frequency[k]) /
                   (DAMPING * DAMPING + frequency[k] * frequency[k]);
}

double tandem_survival(const double *means, size_t count, double time) {
    if (count == 1)
        return exp(-time / means[0]);
    double terms[TERMS];
    series_terms(means, count, time, terms);
    double partial = terms[0] / 2, average = 0, binomial = 1.0 / (1 << AVERAGED);
    for (int k = 1; k < TERMS; k++) {
        const int i = k - (TERMS - 1 - AVERAGED);
        partial += k % 2 ? -terms[k] : terms[k];
        if (i >= 0) {
            average += binomial * partial;
            binomial *= (double)(AVERAGED - i) / (i + 1);
        }
    }
    return clamp(exp(DAMPING) * average, 0, 1);
}
