/* Every arrival process, in the order in which help lists them. */
#include "model/traffic.h"

#define TABLE(ROW)         \
    ROW(POISSON_ARRIVALS)  \
    ROW(CONSTANT_ARRIVALS) \
    ROW(ON_OFF_ARRIVALS)   \
    ROW(TRACE_ARRIVALS)    \
    ROW(TCP_ARRIVALS)

#define DECLARE(name) extern const ArrivalProcess name;
TABLE(DECLARE)

const Descriptor *const ARRIVAL_PROCESSES[] = {TABLE(DESCRIPTOR_ROW) NULL};
