/* A queue whose input is known only by its mean and by its variance at every time scale.
 *
 * Let X(t) be the work that arrives in t seconds less what the server could do, taken as normal.
 * The mean backlog is the integral of E max(X(t), 0) / t (Spitzer 1956), and the chance of a
 * backlog above x is that of x f(x, t) / t, where f is the density of X(t) (Kendall 1957). Both are
 * exact when the increments are independent, and when the rate changes so slowly that the queue
 * follows it, so they serve between these extremes too. Work is counted in seconds of the link. */
#ifndef WEIR_PREDICT_ANALYTIC_GAUSSIAN_H
#define WEIR_PREDICT_ANALYTIC_GAUSSIAN_H

#include <stdbool.h>

enum { TIME_SCALES = 40 };

#define MIN_VARIANCE 0.02 /* of Poisson's, however regular the arrivals */

/* A function of the length of a window. */
typedef struct {
    double shortest;        /* seconds */
    double at[TIME_SCALES]; /* for windows of `shortest` times 1, 2, 4 and so on */
} Curve;

/* Linear between the points, and level outside them. */
double curve_at(const Curve *curve, double window);

typedef struct {
    double spare;        /* the rate of service less the load; negative in overload */
    double variance;     /* per second, of Poisson arrivals */
    const Curve *excess; /* what the real arrivals add to that; null for Poisson ones */
    double lag;  /* added to each window: whole packets remember more than a diffusion does */
    double room; /* INFINITY needs `spare` above 0 */
} GaussianQueue;

typedef struct {
    double mean;
    /* The mean backlog and the mean free room, each as if the buffer's other end were not there,
     * and cut off at 1 room. */
    double fullness, emptiness;
    double time_scale; /* the window whose variance matters most to the mean */
} GaussianBacklog;

typedef struct {
    double rate; /* of work lost, beyond the overload */
    double time_scale;
} GaussianOverflow;

GaussianBacklog gaussian_backlog(GaussianQueue queue);
/* Overflows are rare events, which skew makes likelier. The two factors on the variance, and on the
 * excess where it is positive, allow for that. The room must be finite. */
GaussianOverflow gaussian_overflow(GaussianQueue queue, double poisson_factor, double burst_factor);

#endif
