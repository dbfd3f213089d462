/* Simulates a case as `weir run` would. */
#ifndef WEIR_TOOLS_FIT_SIMULATION_MEASURE_H
#define WEIR_TOOLS_FIT_SIMULATION_MEASURE_H

#include "tools/fit/cases/cases.h"

typedef struct {
    double delay, interval, packets;
} Measured;

typedef struct {
    const char *cache;
    double precision;
    uint64_t max_packets;
} Effort;

/* `out` is [link][class], then [class]. `key` names the case in the cache, and seeds its run. */
Status measure_case(const Case *made, const char *key, Effort effort, Measured *out, Context *cx);

#endif
