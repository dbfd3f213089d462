/* The M/G/1/K queue, exactly, from the chain embedded at departures. */
#ifndef WEIR_PREDICT_ANALYTIC_FINITE_H
#define WEIR_PREDICT_ANALYTIC_FINITE_H

#include "model/traffic.h"

/* A Poisson stream into the queue. */
typedef struct {
    const SourceLaw *law;
    double rate; /* bit/s */
} Inflow;

typedef struct {
    double loss, wait; /* the wait is of admitted packets, before transmission */
} FiniteQueue;

/* `room` is K, which counts the packet in service. O(room) up to 50,000 places; further places only
 * add to the wait of an overloaded queue, which keeps them full. */
Status solve_finite_queue(const Inflow *inflows, size_t count, double capacity, double room,
                          FiniteQueue *queue, Context *cx);

#endif
