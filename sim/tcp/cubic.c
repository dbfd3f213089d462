/* CUBIC (RFC 9438): after a loss the window follows W(t) = C (t - K)^3 + W_max, or Reno's if that
 * would be larger. */
#include "base/compiler.h"
#include "sim/tcp/congestion.h"

#include <math.h>

#define C 0.4
#define BETA 0.7
#define RENO_ALPHA (3 * (1 - BETA) / (1 + BETA)) /* gives Reno's mean window with this BETA */

static double cubic_window(const Window *window, double elapsed) {
    const double t = elapsed - window->k;
    return C * t * t * t + window->w_max;
}

static void begin_epoch(Window *window, double now) {
    window->epoch = now;
    window->w_est = window->cwnd;
    window->w_max = max(window->w_max, window->cwnd);
    window->k = cbrt((window->w_max - window->cwnd) / C);
}

static void grow(Window *window, double now, double rtt) {
    if (isnan(window->epoch))
        begin_epoch(window, now);
    const double elapsed = now - window->epoch, cwnd = window->cwnd;
    window->w_est += (window->w_est < window->cwnd_prior ? RENO_ALPHA : 1) / cwnd;
    if (cubic_window(window, elapsed) < window->w_est)
        window->cwnd = max(cwnd, window->w_est);
    else
        window->cwnd +=
            (clamp(cubic_window(window, elapsed + rtt), cwnd, 1.5 * cwnd) - cwnd) / cwnd;
}

static double reduce(Window *window, const TcpSettings *settings, double flight, bool timeout) {
    const double cwnd = window->cwnd;
    const bool yields = settings->fast_convergence && cwnd < window->w_max;
    window->w_max = timeout ? 0 : yields ? cwnd * (1 + BETA) / 2 : cwnd;
    window->cwnd_prior = cwnd;
    window->epoch = NAN;
    return flight * BETA;
}

static double period(double window) {
    return cbrt(window * (1 - BETA) / C);
}

const CongestionControl CUBIC = {{"cubic", "CUBIC with SACK"}, grow, reduce, period};
