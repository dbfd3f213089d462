/* Short simulations, made precise by twins. The fit gains more from many of these than from a few
 * long ones. */
#ifndef WEIR_TOOLS_FIT_PROBE_H
#define WEIR_TOOLS_FIT_PROBE_H

#include "tools/fit/cases.h"

typedef struct {
    double value, noise; /* the standard error; either is NaN if there were too few packets */
} Reading;

/* `delays` is [discipline that uses weights][class]. The twins are FIFO and priority, whose means
 * are known. */
Status probe_link(const Case *made, uint64_t seed, Reading *delays, Context *cx);
/* `factors` is [link][class]: the queue's wait over what it would be with Poisson arrivals. */
Status probe_network(const Case *made, uint64_t seed, Reading *factors, Context *cx);

#endif
