/* The effect of packets keeping their size along a path. It makes waits at successive links depend
 * on each other and on that size, which a convolution leaves out. */
#ifndef WEIR_PREDICT_TAILS_CORRELATION_H
#define WEIR_PREDICT_TAILS_CORRELATION_H

#include "predict/tails/hops.h"

#include <math.h>

/* A delay x becomes pivot * gain * (x / pivot)^power. None if `pivot` is 0. */
typedef struct {
    double pivot, gain, power;
} Warp;

/* Describes the path, whose hops must have been worked out, and returns a factor from 0 to 1 on
 * the network's outputs. */
double warp_features(const ClassModel *model, const uint32_t *links, uint32_t hops,
                     double features[WARP_INPUTS]);
/* `pivot` is a typical delay on the path. */
Warp path_warp(const ClassModel *model, const uint32_t *links, uint32_t hops, double pivot);

static inline Warp warp_from(double pivot, double gate, const double outputs[WARP_COUNT]) {
    return (Warp){pivot, exp(gate * outputs[WARP_GAIN] / 4), exp(gate * outputs[WARP_POWER] / 4)};
}

static inline double warped(Warp warp, double delay) {
    return warp.pivot > 0 ? warp.pivot * warp.gain * pow(delay / warp.pivot, warp.power) : delay;
}

static inline double unwarped(Warp warp, double delay) {
    return warp.pivot > 0 ? warp.pivot * pow(delay / (warp.pivot * warp.gain), 1 / warp.power)
                          : delay;
}

#endif
