#include "predict/tails/mixture.h"

#include "base/compiler.h"

#include <float.h>

enum { MAX_STEPS = 300 };

#define TOLERANCE 1e-9

/* The quantile lies above `low` and at or below `high`. */
typedef struct {
    ClassModel *model;
    PathLaw *laws; /* those whose survival is not constant between the two */
    size_t count;
    double beyond;  /* packets of the others that exceed `high` */
    double allowed; /* packets that may exceed the quantile */
    double low, high;
} Search;

/* The logarithm of the packets that exceed `delay` over those allowed. It is nearly linear in a
 * tail. Drops the paths that no longer matter. */
static double log_excess(Search *search, double delay) {
    double packets = 0;
    size_t kept = 0;
    for (size_t i = 0; i < search->count; i++) {
        PathLaw *law = &search->laws[i];
        if (law->shift > search->high) {
            search->beyond += law->packets;
        } else if (law->end > search->low) {
            packets += law->packets * path_survival(search->model, law, delay);
            const PathLaw active = *law;
            *law = search->laws[kept];
            search->laws[kept++] = active;
        }
    }
    search->count = kept;
    return log((search->beyond + packets) / search->allowed);
}

/* False position with the Anderson-Bjorck rule. It bisects where that is slow, as at a jump or
 * between paths whose propagation differs by far more than their queueing. */
static double find_root(Search *search, double resolution) {
    double at_low = log_excess(search, search->low), at_high = -INFINITY, width = INFINITY;
    if (at_low <= 0)
        return search->low;
    for (int step = 1, last_side = 0; step <= MAX_STEPS; step++) {
        const double gap = search->high - search->low;
        if (gap <= max(resolution, 2 * DBL_EPSILON * search->high))
            break;
        const bool slow = step % 4 == 0 && gap > width / 2;
        width = step % 4 == 0 ? gap : width;
        const double share = isinf(at_high) ? 0.25
                             : slow         ? 0.5
                                            : at_low / (at_low - at_high),
                     delay = search->low + gap * share, value = log_excess(search, delay);
        if (fabs(value) < TOLERANCE)
            return delay;
        const int side = value > 0 ? -1 : 1;
        double *same = value > 0 ? &at_low : &at_high, *other = value > 0 ? &at_high : &at_low;
        if (side == last_side && isfinite(*same)) {
            const double factor = 1 - value / *same;
            *other *= factor > 0.1 ? factor : 0.5;
        }
        *same = value;
        *(value > 0 ? &search->low : &search->high) = delay;
        last_side = side;
    }
    return search->high;
}

double mixture_quantile(ClassModel *model, PathLaw *laws, size_t count, double tail) {
    Search search = {.model = model, .laws = laws, .count = count, .low = INFINITY};
    double packets = 0, unbounded = 0, narrowest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const PathLaw *law = &laws[i];
        packets += law->packets;
        if (isinf(law->shift)) {
            unbounded += law->packets;
            continue;
        }
        search.low = min(search.low, law->shift);
        search.high = max(search.high, law->end);
        narrowest = min(narrowest, law->end - law->shift);
    }
    if (!(packets > 0))
        return NAN;
    search.allowed = tail * packets;
    return unbounded >= search.allowed ? INFINITY : find_root(&search, TOLERANCE / 10 * narrowest);
}
