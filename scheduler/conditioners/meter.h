/* Token-bucket meters, colour-blind: one bucket, the single-rate three-colour marker (RFC 2697) and
 * the two-rate one (RFC 2698). Tokens accrue continuously, and a lone bucket gives no yellow. */
#ifndef WEIR_SCHEDULER_CONDITIONERS_METER_H
#define WEIR_SCHEDULER_CONDITIONERS_METER_H

#include "base/diffserv.h"

/* All in bits. */
typedef struct {
    double tokens;     /* below 0 after an oversized packet was shaped */
    double highest;    /* of the tokens so far */
    double break_even; /* the tokens that it began with, plus the packets that it did not cover */
} Bucket;

typedef struct {
    MeterSpec spec;
    Bucket committed, second;
    double updated; /* a shaper's lies ahead while it holds packets */
} Meter;

/* Whether more is offered to a bucket than its rate, in the steady state. */
typedef enum { NOT_DRAINED, DRAINED, MAYBE_DRAINED } Drainage;

static inline Drainage drainage_at(double offered, double rate) {
    return offered > rate ? DRAINED : NOT_DRAINED;
}

/* With full buckets, at time 0. */
Meter meter_start(MeterSpec spec);
/* Readies a full bucket for a warm-up. One that may be drained keeps at most `few` tokens, since a
 * deep one would hide its losses for most of a run. */
void bucket_begin_warm_up(Bucket *bucket, Drainage drainage, double few);
/* A bucket that was MAYBE_DRAINED, and has been offered less than its rate, gets the tokens that it
 * would have by now if it had started full. */
void meter_end_warm_up(Meter *meter);
/* Colours a packet and takes its tokens. Times must not fall. */
Colour meter_mark(Meter *meter, double now, double bits);
/* Returns how long the packet is held: behind those before it, and until it would not be red. One
 * that is larger than the bucket leaves when that is full, and puts it in debt. */
double meter_shape(Meter *meter, double now, double bits, Colour *colour);

#endif
