/* Short simulations, made precise by control variates. Training gains more from many of these than
 * from a few long ones. */
#ifndef WEIR_TOOLS_FIT_SIMULATION_PROBE_H
#define WEIR_TOOLS_FIT_SIMULATION_PROBE_H

#include "tools/fit/cases/cases.h"

typedef struct {
    double value, noise; /* the standard error; either is NaN if there were too few packets */
} Reading;

/* `delays` is [row of CORRECTIONS][class]. The control variates are the same packets under FIFO and
 * priority, whose mean waits are known. */
Status probe_link(const Case *made, uint64_t seed, Reading *delays, Context *cx);
/* `factors` is [link][class]: the queue's wait over what it would be with Poisson arrivals. */
Status probe_network(const Case *made, uint64_t seed, Reading *factors, Context *cx);

#endif
