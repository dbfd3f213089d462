/* NewReno's window (RFC 5681): one segment more per round trip, and half at a loss. */
#include "sim/tcp/congestion.h"

static void grow(Window *window, double now, double rtt) {
    (void)now, (void)rtt;
    window->cwnd += 1 / window->cwnd;
}

static double reduce(Window *window, const TcpSettings *settings, double flight, bool timeout) {
    (void)window, (void)settings, (void)timeout;
    return flight / 2;
}

const CongestionControl NEWRENO = {{"newreno", "NewReno with SACK"}, grow, reduce, NULL};
