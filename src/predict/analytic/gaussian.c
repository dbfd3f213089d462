/* Each integral is a sum over windows that double, which is accurate to about 0.01%. */
#include "predict/analytic/gaussian.h"

#include "base/compiler.h"

#include <math.h>

enum { MAX_DOUBLINGS = 100 };

#define FIRST_WINDOW (1.0 / 256) /* of the time in which a Poisson queue forgets its state */
#define NEGLIGIBLE 5.5           /* standard deviations */
#define PEAK_DENSITY 0.3989422804014327
#define ROOT_SERIES (1 / (M_SQRT2 - 1)) /* the sum of 2^(-k/2) from k = 1 */

double curve_at(const Curve *curve, double window) {
    int octave;
    const double part = 2 * frexp(window / curve->shortest, &octave) - 1;
    if (octave < 1 || window == 0)
        return curve->at[0];
    if (octave >= TIME_SCALES || isinf(window))
        return curve->at[TIME_SCALES - 1];
    return curve->at[octave - 1] + part * (curve->at[octave] - curve->at[octave - 1]);
}

static double density(double z) {
    return PEAK_DENSITY * exp(-z * z / 2);
}

/* The variance per second in a window. */
static double variance_rate(const GaussianQueue *queue, double window, double burst_factor) {
    const double excess = queue->excess ? curve_at(queue->excess, window + queue->lag) : 0;
    return max(queue->variance + excess * (excess > 0 ? burst_factor : 1),
               MIN_VARIANCE * queue->variance);
}

static double relaxation_time(const GaussianQueue *queue, double variance) {
    return 1 /
           (queue->spare * queue->spare / variance + 4 * variance / (queue->room * queue->room));
}

/* E[X; 0 < X < room] for a normal X. */
static double partial_mean(double mean, double deviation, double room) {
    const double low = -mean / deviation, high = (room - mean) / deviation;
    if (low > NEGLIGIBLE || high < -NEGLIGIBLE)
        return 0;
    const bool cut = high < NEGLIGIBLE;
    return deviation * (density(low) - (cut ? density(high) : 0)) +
           mean * (erfc(low * M_SQRT1_2) - (cut ? erfc(high * M_SQRT1_2) : 0)) / 2;
}

/* The mean of a backlog with no limit, cut off at the room, for input that drifts at this rate.
 * Sets `time_scale`. */
static double cut_backlog(const GaussianQueue *queue, double drift, double *time_scale) {
    const double initial = variance_rate(queue, 0, 1),
                 first = FIRST_WINDOW * relaxation_time(queue, initial);
    double window = first,
           sum = PEAK_DENSITY * sqrt(initial * first) * ROOT_SERIES + drift * first / 2,
           octaves = 0;
    for (int k = 0; k < MAX_DOUBLINGS; k++, window *= 2) {
        const double deviation = sqrt(variance_rate(queue, window, 1) * window),
                     term = partial_mean(drift * window, deviation, queue->room);
        sum += term;
        octaves += k * term;
        if (term < 1e-4 * sum)
            break;
    }
    *time_scale = 2 * first * exp2(octaves / sum);
    return min(sum * M_LN2, queue->room);
}

/* The mean of a Brownian backlog that drifts down, as a share of the room, from its fullness. */
static double reflected_mean(double fullness) {
    return fullness - exp(-1 / fullness) * (1 + (M_E / 2 - 1) * fullness * fullness * fullness);
}

GaussianBacklog gaussian_backlog(GaussianQueue queue) {
    const double spare = fabs(queue.spare);
    GaussianBacklog backlog = {.time_scale = relaxation_time(&queue, queue.variance)};
    /* Toward the end that the input drifts away from, and toward the other. */
    double against = queue.variance / (2 * spare), along = queue.room, unused;
    if (queue.excess)
        against = cut_backlog(&queue, -spare, &backlog.time_scale);
    else if (isfinite(queue.room))
        against = spare > 0 ? -against * expm1(-queue.room / against) : queue.room;
    backlog.time_scale += queue.lag;
    if (isinf(queue.room))
        return (GaussianBacklog){against, 0, 1, backlog.time_scale};
    if (queue.excess && against > 0.01 * queue.room)
        along = max(cut_backlog(&queue, spare, &unused), against);
    backlog.fullness = (queue.spare > 0 ? against : along) / queue.room;
    backlog.emptiness = (queue.spare > 0 ? along : against) / queue.room;
    /* Each end gives an estimate, which is good if the queue is mostly near that end. */
    const double near_full = pow(backlog.fullness, 8), near_empty = pow(backlog.emptiness, 8);
    backlog.mean = queue.room *
                   (near_empty * reflected_mean(backlog.fullness) +
                    near_full * (1 - reflected_mean(backlog.emptiness))) /
                   (near_empty + near_full);
    return backlog;
}

/* The integral of (room / t)^2 f(room, t): the chance of reaching the top, times the speed at which
 * it is reached. */
static GaussianOverflow crossing_rate(const GaussianQueue *queue, double burst_factor) {
    const double spare = fabs(queue->spare), room = queue->room;
    double highest = queue->variance, sum = 0, octaves = 0;
    for (int s = 0; s < TIME_SCALES; s++)
        highest = max(highest, queue->variance + burst_factor * queue->excess->at[s]);
    const double first = 1 / (64 * highest / (room * room) + 8 * spare / room);
    double window = first;
    for (int k = 0; k < MAX_DOUBLINGS; k++, window *= 2) {
        const double deviation = sqrt(variance_rate(queue, window, burst_factor) * window),
                     term = room * room / window * density((room + spare * window) / deviation) /
                            deviation;
        sum += term;
        octaves += k * term;
        if (term <= 1e-4 * sum && (spare * window > room || deviation > room))
            break;
    }
    return (GaussianOverflow){sum * M_LN2, sum > 0 ? first * exp2(octaves / sum) : room / spare};
}

GaussianOverflow gaussian_overflow(GaussianQueue queue, double poisson_factor,
                                   double burst_factor) {
    queue.variance *= poisson_factor;
    const double spare = fabs(queue.spare),
                 depth = max(2 * spare * queue.room / queue.variance, 1e-9);
    GaussianOverflow overflow = {
        queue.variance / (2 * queue.room) * depth / expm1(depth),
        1 / (spare / queue.room + queue.variance / (queue.room * queue.room))};
    if (queue.excess) {
        overflow = crossing_rate(&queue, burst_factor);
        overflow.rate /=
            (1 + 2 / depth) * -expm1(-depth); /* which makes it exact for Brownian input */
    }
    overflow.time_scale += queue.lag;
    return overflow;
}
