/* Rough figures of a plan's TCP traffic, from which the simulator sizes its warm-up and batches. */
#ifndef WEIR_SIM_TCP_TIMESCALE_H
#define WEIR_SIM_TCP_TIMESCALE_H

#include "model/plan.h"

typedef struct {
    double packet_rate; /* segments per second */
    double relaxation;  /* seconds: a sawtooth of the windows, or a busy period of the flows */
    double opening;     /* seconds until all endless connections are under way */
} TcpTimescale;

Status tcp_timescale(const Scenario *scenario, const Plan *plan, TcpTimescale *scale, Context *cx);
/* The time over which a demand's endless connections open, if it has this path. */
double opening_time(const Scenario *scenario, const Path *path);

#endif
