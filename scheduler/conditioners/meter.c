#include "scheduler/conditioners/meter.h"

#include "base/compiler.h"

/* A packet conforms if it lacks no more than this share of its tokens, so that a source at exactly
 * the rate is not dropped for the rounding of times. The debt is kept. */
#define TOLERANCE 1e-6

Meter meter_start(MeterSpec spec) {
    return (Meter){spec, spec.cbs, spec.second_size, 0};
}

static void refill(Meter *meter, double seconds) {
    const MeterSpec *spec = &meter->spec;
    const double committed = meter->committed + seconds * spec->cir;
    const double gain =
        spec->kind == METER_TRTCM ? seconds * spec->pir : max(committed - spec->cbs, 0);
    meter->committed = min(committed, spec->cbs);
    meter->second = min(meter->second + gain, spec->second_size);
}

static void advance(Meter *meter, double now) {
    refill(meter, max(now - meter->updated, 0));
    meter->updated = max(now, meter->updated);
}

static bool covers(double tokens, double bits) {
    return tokens >= bits * (1 - TOLERANCE);
}

static Colour colour_for(const Meter *meter, double bits) {
    if (meter->spec.kind == METER_TRTCM && !covers(meter->second, bits))
        return COLOUR_RED;
    if (covers(meter->committed, bits))
        return COLOUR_GREEN;
    return meter->spec.kind != METER_TOKEN_BUCKET && covers(meter->second, bits) ? COLOUR_YELLOW
                                                                                 : COLOUR_RED;
}

static Colour take_tokens(Meter *meter, double bits, Colour colour) {
    if (colour == COLOUR_GREEN)
        meter->committed -= bits;
    if (colour == COLOUR_YELLOW || (colour == COLOUR_GREEN && meter->spec.kind == METER_TRTCM))
        meter->second -= bits;
    return colour;
}

Colour meter_mark(Meter *meter, double now, double bits) {
    advance(meter, now);
    return take_tokens(meter, bits, colour_for(meter, bits));
}

double meter_shape(Meter *meter, double now, double bits, Colour *colour) {
    const MeterSpec *spec = &meter->spec;
    advance(meter, now);
    *colour = colour_for(meter, bits);
    if (*colour == COLOUR_RED) {
        const bool by_peak = spec->kind == METER_TRTCM;
        const double lacking = by_peak ? min(bits, spec->second_size) - meter->second
                                       : min(bits, spec->cbs) - meter->committed;
        const double seconds = max(lacking, 0) / red_rate(spec);
        refill(meter, seconds);
        meter->updated += seconds;
        *colour = by_peak && !covers(meter->committed, bits) ? COLOUR_YELLOW : COLOUR_GREEN;
    }
    take_tokens(meter, bits, *colour);
    return meter->updated - now;
}
