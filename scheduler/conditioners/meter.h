/* Token-bucket meters, colour-blind: one bucket, the single-rate three-colour marker (RFC 2697) and
 * the two-rate one (RFC 2698). Tokens accrue continuously, and a lone bucket gives no yellow. */
#ifndef WEIR_SCHEDULER_CONDITIONERS_METER_H
#define WEIR_SCHEDULER_CONDITIONERS_METER_H

#include "base/diffserv.h"

typedef struct {
    MeterSpec spec;
    double committed, second; /* tokens, in bits; below 0 after an oversized packet was shaped */
    double updated;           /* a shaper's lies ahead while it holds packets */
} Meter;

/* With full buckets, at time 0. */
Meter meter_start(MeterSpec spec);
/* Colours a packet and takes its tokens. Times must not fall. */
Colour meter_mark(Meter *meter, double now, double bits);
/* Returns how long the packet is held: behind those before it, and until it would not be red. One
 * that is larger than the bucket leaves when that is full, and puts it in debt. */
double meter_shape(Meter *meter, double now, double bits, Colour *colour);

#endif
