#include "base/diffserv.h"

#include "base/units.h"

#include <math.h>

#define USUAL_PEAK 2 /* times the committed rate */

const char *const COLOUR_NAMES[COLOUR_COUNT] = {"green", "yellow", "red"};
const char *const LOSS_CAUSE_NAMES[LOSS_CAUSE_COUNT] = {"buffer", "red",   "codel",
                                                        "limit",  "meter", "failure"};

static double or_default(double value, double usual) {
    return isnan(value) ? usual : value;
}

double limit_burst(const ClassService *service, double mean_bits) {
    return or_default(service->limit_burst, USUAL_LIMIT_BURST * mean_bits);
}

double limit_starting_tokens(const ClassService *service, double mean_bits) {
    return fmin(limit_burst(service, mean_bits), USUAL_LIMIT_BURST * mean_bits);
}

static double absolute_rate(MeterRate own, double demand) {
    return own.relative ? own.value * demand : own.value;
}

MeterSpec resolve_meter(const MeterSettings *settings, double rate, double mean_bits) {
    const double cir = absolute_rate(settings->cir, rate),
                 cbs = or_default(settings->cbs, USUAL_METER_BURST * mean_bits);
    return (MeterSpec){
        settings->kind,
        settings->exceed,
        cir,
        cbs,
        or_default(absolute_rate(settings->pir, rate), USUAL_PEAK * cir),
        or_default(settings->kind == METER_TRTCM ? settings->pbs : settings->ebs, cbs)};
}

Status check_meter(const MeterSpec *meter, Context *cx) {
    if (meter->kind != METER_TRTCM || meter->pir >= meter->cir)
        return OK;
    return FAIL(cx, ERR_INPUT, "pir is %s, which is below the cir of %s",
                readable(meter->pir, DIM_RATE).text, readable(meter->cir, DIM_RATE).text);
}

Status check_dropper(const Dropper *dropper, Context *cx) {
    for (Colour colour = 0; colour < COLOUR_COUNT && dropper->kind == DROPPER_RED; colour++)
        if (!(dropper->red_min.of[colour] < dropper->red_max.of[colour]))
            return FAIL(cx, ERR_INPUT,
                        "red_min is %g for %s packets, which is not below their red_max of %g",
                        dropper->red_min.of[colour], COLOUR_NAMES[colour],
                        dropper->red_max.of[colour]);
    return OK;
}
