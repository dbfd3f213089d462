/* Every congestion control, in the order in which help lists them. */
#include "sim/tcp/congestion.h"

#define TABLE(ROW) \
    ROW(NEWRENO)   \
    ROW(CUBIC)

#define DECLARE(name) extern const CongestionControl name;
TABLE(DECLARE)

const Descriptor *const CONGESTION_CONTROLS[] = {TABLE(DESCRIPTOR_ROW) NULL};
