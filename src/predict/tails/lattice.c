#include "predict/tails/lattice.h"

#include "base/compiler.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>
#include <string.h>

enum { POINTS = LATTICE_CELLS + 2, BLOCK = 16, STRIDE = 8 };

#define NEGLIGIBLE 1e-20 /* smaller chances are dropped before they become slow subnormals */
#define NORMAL_SHAPE 400 /* a gamma distribution of a larger shape is taken as normal */

void stop_loss_add_constant(StopLoss *sum, double probability, double value) {
    const double part = fmod(value / sum->step, 1);
    sum->blur += probability * part * (1 - part);
    for (int j = 0; j < POINTS && j * sum->step < value; j++)
        sum->excess[j] += probability * (value - j * sum->step);
}

void stop_loss_add_uniform(StopLoss *sum, double probability, double limit) {
    const double steps = limit / sum->step, part = fmod(steps, 1);
    sum->blur += probability * (steps - part + part * part * (3 - 2 * part)) / (6 * steps);
    for (int j = 0; j < POINTS && j * sum->step < limit; j++) {
        const double left = limit - j * sum->step;
        sum->excess[j] += probability / (2 * limit) * left * left;
    }
}

static double exponential_blur(double steps) {
    return steps > 100 ? 1.0 / 6 : steps / tanh(0.5 / steps) - 2 * steps * steps;
}

void stop_loss_add_exponential(StopLoss *sum, double probability, double mean) {
    if (!(mean > 0))
        return;
    sum->blur += probability * exponential_blur(mean / sum->step);
    const double decay = exp(-sum->step / mean);
    for (int j = 0; j < POINTS && probability > NEGLIGIBLE; j++) {
        sum->excess[j] += probability * mean;
        probability *= decay;
    }
}

static void add_normal(StopLoss *sum, double probability, double mean, double deviation) {
    for (int j = 0; j < POINTS; j++) {
        const double z = (j * sum->step - mean) / deviation;
        if (z > 8)
            break;
        sum->excess[j] += probability * deviation *
                          (exp(-z * z / 2) / sqrt(2 * M_PI) - z / 2 * erfc(z * M_SQRT1_2));
    }
}

/* The sum over n of x^n / ((shape + 1) ... (shape + n)), for BLOCK rising values of x. */
VECTORIZED static void kummer_series(double shape, const double *x, double *series) {
    const double top = x[BLOCK - 1];
    double sum[BLOCK] = {0};
    for (int n = (int)(max(top - shape, 0) + 8.5 * sqrt(top)) + 12; n > 0; n--) {
        const double per = 1 / (shape + n);
#pragma omp simd
        for (int i = 0; i < BLOCK; i++)
            sum[i] = 1 + sum[i] * (x[i] * per);
    }
    memcpy(series, sum, sizeof sum);
}

/* The incomplete gamma function is summed here for many points at once, because most of the time
 * would otherwise go into GSL's. */
void stop_loss_add_gamma(StopLoss *sum, GammaTerm term) {
    const double k = term.shape, mean = k * term.scale;
    if (!(mean > 0 && term.probability > 0))
        return;
    if (k == 1) {
        stop_loss_add_exponential(sum, term.probability, mean);
        return;
    }
    /* A small shape is like an exponential that is sometimes 0. */
    const double nonzero = min(2 * k / (k + 1), 1);
    sum->blur += term.probability * nonzero * exponential_blur(mean / (nonzero * sum->step));
    if (k > NORMAL_SHAPE) {
        add_normal(sum, term.probability, mean, sqrt(k) * term.scale);
        return;
    }
    const double end = k + 6 * sqrt(k) + 20, step = sum->step / term.scale,
                 log_gamma = gsl_sf_lngamma(k);
    sum->excess[0] += term.probability * mean;
    for (int first = 1; first < POINTS && first * step < end; first += BLOCK) {
        double x[BLOCK], series[BLOCK];
        for (int i = 0; i < BLOCK; i++)
            x[i] = min((first + i) * step, end);
        kummer_series(k, x, series);
        for (int i = 0; i < BLOCK && first + i < POINTS && x[i] < end; i++) {
            const double front = exp(k * log(x[i]) - x[i] - log_gamma),
                         above = 1 - front * series[i] / k;
            sum->excess[first + i] +=
                term.probability * term.scale * max((k - x[i]) * above + front, 0);
        }
    }
}

/* Sharing each value between the two nearest points keeps the mean, but adds a sixth of a squared
 * step to the variance. A second difference takes that back. */
VECTORIZED static Lattice round_to_cells(const StopLoss *sum) {
    double shared[LATTICE_CELLS + 1], moved[LATTICE_CELLS + 1], total = 0;
    const double per_step = 1 / sum->step;
#pragma omp simd
    for (int j = 0; j <= LATTICE_CELLS; j++)
        shared[j] = max((sum->excess[j] - sum->excess[j + 1]) * per_step, 0);
    moved[0] = 0;
#pragma omp simd
    for (int j = 0; j < LATTICE_CELLS; j++) {
        /* Limited so that the chances stay between 0 and 1 beside an edge. */
        const double room = min(shared[j + 1], 1 - shared[j]) / 2;
        moved[j + 1] = max(min((shared[j] - shared[j + 1]) * (1.0 / 12), room), 0);
    }
    Lattice lattice;
#pragma omp simd
    for (int j = 0; j < LATTICE_CELLS; j++) {
        const double value = shared[j] + moved[j + 1] - moved[j];
        lattice.survival[j] = value > NEGLIGIBLE ? value : 0;
    }
    for (int j = 1; j <= LATTICE_CELLS; j += 4)
        total += (moved[j] + moved[j + 1]) + (moved[j + 2] + moved[j + 3]);
    lattice.blur = sum->blur - shared[LATTICE_CELLS] / 6 - 2 * total;
    return lattice;
}

/* P(A + B > j) = P(B > j) + the sum over i <= j of P(B = i) P(A > j - i), which does not cancel in
 * the tail. Each pass takes STRIDE values of i. */
VECTORIZED static void convolve(Lattice *sum, const Lattice *term) {
    _Alignas(64) double mass[LATTICE_CELLS], result[LATTICE_CELLS], padded[STRIDE + LATTICE_CELLS];
    memset(padded, 0, STRIDE * sizeof *padded);
#pragma omp simd
    for (int j = 0; j < LATTICE_CELLS; j++) {
        padded[STRIDE + j] = sum->survival[j];
        result[j] = term->survival[j];
    }
    mass[0] = 1 - term->survival[0];
#pragma omp simd
    for (int i = 1; i < LATTICE_CELLS; i++)
        mass[i] = term->survival[i - 1] - term->survival[i];
    for (int i = 0; i < LATTICE_CELLS && (i == 0 || term->survival[i - 1] > 0); i += STRIDE) {
        const double *m = &mass[i];
#pragma omp simd
        for (int j = i; j < LATTICE_CELLS; j++) {
            const double *a = &padded[STRIDE + j - i];
            result[j] += ((m[0] * a[0] + m[1] * a[-1]) + (m[2] * a[-2] + m[3] * a[-3])) +
                         ((m[4] * a[-4] + m[5] * a[-5]) + (m[6] * a[-6] + m[7] * a[-7]));
        }
    }
#pragma omp simd
    for (int j = 0; j < LATTICE_CELLS; j++)
        sum->survival[j] = result[j] > NEGLIGIBLE ? result[j] : 0;
    sum->blur += term->blur;
}

/* Added variance v multiplies the survival by about 1 + v/2 times its relative curvature. */
VECTORIZED static void sharpen(Lattice *lattice) {
    double was[LATTICE_CELLS], *survival = lattice->survival;
    const double half = max(lattice->blur, 0) / 2;
    memcpy(was, survival, sizeof was);
#pragma omp simd
    for (int j = 1; j < LATTICE_CELLS - 1; j++) {
        const double curvature = (was[j - 1] + was[j + 1] - 2 * was[j]) / (was[j] + NEGLIGIBLE),
                     x = half * clamp(curvature, -0.5, 2);
        survival[j] = was[j] / (1 + x + x * x / 2);
    }
    const int last = LATTICE_CELLS - 1;
    survival[last] *= survival[last - 1] / (was[last - 1] + NEGLIGIBLE);
    lattice->blur = 0;
}

Lattice lattice_from(const StopLoss *sum) {
    return round_to_cells(sum);
}

void lattice_convolve(Lattice *sum, const Lattice *term) {
    convolve(sum, term);
}

void lattice_sharpen(Lattice *lattice) {
    sharpen(lattice);
}
