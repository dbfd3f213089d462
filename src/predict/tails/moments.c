#include "predict/tails/moments.h"

#include "base/compiler.h"

#include <math.h>

#define MIN_IDLE 1e-9

typedef struct {
    double mean, variance, third;
} Cumulants;

static Cumulants cumulants_of(Moments m) {
    return (Cumulants){m.first, m.second - m.first * m.first,
                       m.third - 3 * m.first * m.second + 2 * m.first * m.first * m.first};
}

static Moments moments_of(Cumulants k) {
    return (Moments){k.mean, k.variance + k.mean * k.mean,
                     k.third + 3 * k.mean * k.variance + k.mean * k.mean * k.mean};
}

Moments sum_moments(Moments a, Moments b) {
    return (Moments){a.first + b.first, a.second + 2 * a.first * b.first + b.second,
                     a.third + 3 * (a.second * b.first + a.first * b.second) + b.third};
}

Moments remainder_moments(Moments sum, Moments part) {
    const double first = sum.first - part.first,
                 second = sum.second - part.second - 2 * part.first * first;
    return (Moments){first, second,
                     sum.third - part.third - 3 * (part.second * first + part.first * second)};
}

Moments fifo_moments(Stream stream) {
    const Moments work = stream.work;
    const double idle = max(1 - stream.load, MIN_IDLE), first = work.first / idle,
                 second = (work.second + 2 * work.first * first) / idle;
    return (Moments){first, second,
                     (work.third + 3 * work.second * first + 3 * work.first * second) / idle};
}

/* c1 to c3 are the cumulants of the time for each unit of work. */
Moments delay_cycle_moments(Moments work, Stream stream) {
    const double c1 = 1 / max(1 - stream.load, MIN_IDLE), c2 = 2 * stream.work.first * c1 * c1 * c1,
                 c3 = 3 * stream.work.second * c1 * c1 * c1 * c1 + 3 * c2 * c2 / c1;
    const Cumulants x = cumulants_of(work);
    return moments_of((Cumulants){c1 * x.mean, c1 * c1 * x.variance + c2 * x.mean,
                                  c1 * c1 * c1 * x.third + 3 * c1 * c2 * x.variance + c3 * x.mean});
}

GammaTerm match_moments(Moments m) {
    const double biased = max(m.second / m.first, m.first * (1 + 1e-6)),
                 scale = max(m.third / m.second - biased, biased / 20),
                 shape = max(biased / scale - 1, m.first / (biased - m.first));
    return (GammaTerm){min(m.first * (shape + 1) / (shape * biased), 1), shape,
                       biased / (shape + 1)};
}

double gamma_reach(GammaTerm term, double chance) {
    const double odds = term.probability / chance, depth = log1p(odds);
    return term.scale * (depth + (term.shape - 1) * odds / (1 + odds) +
                         (sqrt(term.shape) - 1) * sqrt(depth) * odds / (1 + odds));
}
