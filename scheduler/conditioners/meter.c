#include "scheduler/conditioners/meter.h"

#include "base/compiler.h"

#include <math.h>

/* A packet conforms if it lacks no more than this share of its tokens, so that a source at exactly
 * the rate is not dropped for the rounding of times. The debt is kept. */
#define TOLERANCE 1e-6

static Bucket bucket_with(double tokens) {
    return (Bucket){tokens, tokens, tokens};
}

Meter meter_start(MeterSpec spec) {
    return (Meter){spec, bucket_with(spec.cbs), bucket_with(spec.second_size), 0};
}

void bucket_begin_warm_up(Bucket *bucket, Drainage drainage, double few) {
    if (drainage != NOT_DRAINED)
        *bucket = bucket_with(min(bucket->tokens, few));
    if (drainage == DRAINED)
        bucket->break_even = INFINITY;
}

static bool is_filling(const Bucket *bucket) {
    return bucket->tokens > bucket->break_even;
}

static void top_up(Bucket *bucket, double size) {
    bucket->tokens += size - bucket->highest;
    bucket->highest = size;
}

void meter_end_warm_up(Meter *meter) {
    /* The excess bucket of an srTCM gets the tokens that overflow from a full committed one. */
    const bool overflows = meter->spec.kind == METER_SRTCM && is_filling(&meter->committed);
    if (is_filling(&meter->second) || overflows)
        top_up(&meter->second, meter->spec.second_size);
    if (is_filling(&meter->committed))
        top_up(&meter->committed, meter->spec.cbs);
}

static void fill(Bucket *bucket, double tokens, double size) {
    bucket->tokens = min(tokens, size);
    bucket->highest = max(bucket->highest, bucket->tokens);
}

static void refill(Meter *meter, double seconds) {
    const MeterSpec *spec = &meter->spec;
    const double committed = meter->committed.tokens + seconds * spec->cir;
    const double gain =
        spec->kind == METER_TRTCM ? seconds * spec->pir : max(committed - spec->cbs, 0);
    fill(&meter->committed, committed, spec->cbs);
    fill(&meter->second, meter->second.tokens + gain, spec->second_size);
}

static void advance(Meter *meter, double now) {
    refill(meter, max(now - meter->updated, 0));
    meter->updated = max(now, meter->updated);
}

static bool covers(double tokens, double bits) {
    return tokens >= bits * (1 - TOLERANCE);
}

static Colour colour_for(const Meter *meter, double bits) {
    if (meter->spec.kind == METER_TRTCM && !covers(meter->second.tokens, bits))
        return COLOUR_RED;
    if (covers(meter->committed.tokens, bits))
        return COLOUR_GREEN;
    return meter->spec.kind != METER_TOKEN_BUCKET && covers(meter->second.tokens, bits)
               ? COLOUR_YELLOW
               : COLOUR_RED;
}

static Colour take_tokens(Meter *meter, double bits, Colour colour) {
    if (colour == COLOUR_GREEN)
        meter->committed.tokens -= bits;
    if (colour == COLOUR_YELLOW || (colour == COLOUR_GREEN && meter->spec.kind == METER_TRTCM))
        meter->second.tokens -= bits;
    return colour;
}

static Colour colour_on_arrival(Meter *meter, double now, double bits) {
    advance(meter, now);
    const Colour colour = colour_for(meter, bits);
    meter->committed.break_even += colour == COLOUR_GREEN ? 0 : bits;
    meter->second.break_even += colour == COLOUR_RED ? bits : 0;
    return colour;
}

Colour meter_mark(Meter *meter, double now, double bits) {
    return take_tokens(meter, bits, colour_on_arrival(meter, now, bits));
}

double meter_shape(Meter *meter, double now, double bits, Colour *colour) {
    const MeterSpec *spec = &meter->spec;
    *colour = colour_on_arrival(meter, now, bits);
    if (*colour == COLOUR_RED) {
        const bool by_peak = spec->kind == METER_TRTCM;
        const double lacking = by_peak ? min(bits, spec->second_size) - meter->second.tokens
                                       : min(bits, spec->cbs) - meter->committed.tokens;
        const double seconds = max(lacking, 0) / red_rate(spec);
        refill(meter, seconds);
        meter->updated += seconds;
        *colour = by_peak && !covers(meter->committed.tokens, bits) ? COLOUR_YELLOW : COLOUR_GREEN;
    }
    take_tokens(meter, bits, *colour);
    return meter->updated - now;
}
