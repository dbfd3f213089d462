#include "sim/stats/ratio.h"

#include "base/compiler.h"

enum { MIN_DELAYS = 30 };

/* Student's 97.5% point, to 1% from one degree of freedom and 0.1% from three: the expansion of
 * Fisher and Cornish. There can be millions of these, for which GSL's would take seconds. */
static double student(double freedom) {
    const double u = 1 / freedom;
    return 1.959964 + u * (2.372272 + u * (2.822499 + u * (2.555850 + u * (1.589534 + 1.406 * u))));
}

Interval ratio_estimate(const RatioSums *sums) {
    if (!(sums->x > 0))
        return (Interval){NAN, NAN};
    const double ratio = sums->y / sums->x, batches = sums->x * sums->x / sums->xx,
                 squares = max(sums->yy - 2 * ratio * sums->xy + ratio * ratio * sums->xx, 0);
    return (Interval){ratio, batches < 1.9 ? NAN
                                           : student(batches - 1) *
                                                 sqrt(squares * batches / (batches - 1)) / sums->x};
}

Interval mean_delay_estimate(const RatioSums *sums) {
    const Interval mean = ratio_estimate(sums);
    const double skew = mean.value > 0 ? mean.half_width * min(mean.half_width / mean.value, 1) : 0;
    return (Interval){mean.value, sums->x < MIN_DELAYS ? NAN : mean.half_width + skew};
}
