/* The limits on classes and buffers that scenarios, schedulers and formulas share. */
#ifndef WEIR_BASE_QUEUEING_H
#define WEIR_BASE_QUEUEING_H

#include "base/context.h"

#include <math.h>

enum { MAX_CLASSES = 256 };

/* Both limits count the packet in service. INFINITY means none; at most one is finite. */
typedef struct {
    double packets, bits;
} Buffer;

static inline bool is_unlimited(Buffer buffer) {
    return isinf(buffer.packets) && isinf(buffer.bits);
}

/* "32", "32 packets", "64 kB" or "inf". */
Status parse_buffer(const char *text, Buffer *buffer, Context *cx);

#endif
