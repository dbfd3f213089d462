#include "predict/analytic/spacing.h"

#include "base/compiler.h"

#include <math.h>

/* Means of x times the first packet's size, and of x squared. */
typedef struct {
    double with_size, square;
} Excess;

/* x is what an exponential `size` exceeds `gap` by, and so is exponential too if it is not 0. */
static Excess exponential_excess(double size, double gap, bool exponential_gap) {
    const double chance = exponential_gap ? size / (size + gap) : exp(-gap / size),
                 gap_if_exceeded = exponential_gap ? gap * chance : gap;
    return (Excess){chance * size * (2 * size + gap_if_exceeded), 2 * chance * size * size};
}

static Excess fixed_excess(double size, double gap, bool exponential_gap) {
    if (!exponential_gap) {
        const double x = max(size - gap, 0);
        return (Excess){size * x, x * x};
    }
    /* For long gaps the closed form cancels, and its series does not. */
    const double ratio = size / gap;
    if (ratio < 1e-3)
        return (Excess){size * size * ratio / 2, size * size * ratio / 3};
    const double mean = size + gap * expm1(-ratio);
    return (Excess){size * mean, size * size - 2 * gap * mean};
}

Spacing spacing_behind(const SourceLaw *first, double bits, bool exponential, double slowness) {
    Excess (*const excess_of)(double, double, bool) =
        has_exponential_sizes(first) ? exponential_excess : fixed_excess;
    Spacing sum = {0};
    for (uint32_t i = 0; i < first->size.count; i++) {
        const double size = first->size.bits[i];
        const Excess excess = excess_of(size, bits * slowness, exponential);
        /* The mean of the product is exact for fixed sizes, and for links of one speed. */
        sum.gaining += first->size.probability[i] *
                       sqrt(excess.square * excess_of(size, bits, exponential).square);
        sum.bunched += first->size.probability[i] * slowness * excess.with_size;
        sum.spaced += first->size.probability[i] * excess.square / 2;
    }
    return sum;
}

Spacing spacing_between(const SourceLaw *first, const SourceLaw *second, double slowness) {
    Spacing sum = {0};
    for (uint32_t j = 0; j < second->size.count; j++) {
        const Spacing part =
            spacing_behind(first, second->size.bits[j], has_exponential_sizes(second), slowness);
        add_spacing(&sum, second->size.probability[j], part);
    }
    return sum;
}
