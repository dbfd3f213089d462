#include "predict/tails/learned.h"

#include "base/compiler.h"

#include <math.h>
#include <string.h>

/* Each has an input of its own. WFQ is the one without. */
static const char *const SCHEDULERS[] = {"wf2q", "wf2q+", "gps", "scfq", "drr", "virtual-clock"};

bool has_learned_shape(const Discipline *discipline) {
    bool found = strcmp(discipline->descriptor.name, "wfq") == 0;
    for (size_t s = 0; s < COUNT_OF(SCHEDULERS); s++)
        found |= strcmp(discipline->descriptor.name, SCHEDULERS[s]) == 0;
    return found;
}

/* Half the logarithm of a ratio near 1, and never beyond 2 either way. */
static double bounded_log(double ratio) {
    const double half = log(clamp(ratio, 1e-9, 1e9)) / 2;
    return half / sqrt(1 + half * half / 4);
}

/* 1 for a class whose load equals its weight, and so drains slowest when it gets no more. */
static double criticality(ClassLoad own) {
    return 1 / hypot(1, 8 * log(own.load / own.weight));
}

/* Sums over the other classes, weighted by their loads. */
typedef struct {
    double weight;     /* not weighted; a class counts as far as it can use its weight */
    double slower;     /* how far they wait longer than this class */
    double overtaking; /* how far they wait less, squared */
    double shorter;    /* how far their packets advance a finish tag less */
    double indebted;   /* how far they exceed their weights, and by more than this class */
    double critical;
} Rivals;

static Rivals rivals_of(const LinkState *state, size_t cls, double share) {
    const ClassLoad own = state->classes[cls];
    const double own_tag = own.service / own.weight, own_debt = max(own.load / own.weight, 1);
    Rivals sum = {0};
    for (size_t c = 0; c < state->count; c++) {
        const ClassLoad other = state->classes[c];
        if (c == cls || !(other.load > 0))
            continue;
        const double ratio = clamp(state->wait[c] / max(state->wait[cls], 1e-300), 1e-9, 1e9),
                     lead = (ratio - 1) / (ratio + 1), fraction = other.load / state->load,
                     debt = max(other.load / other.weight, 1);
        sum.weight += 1 / hypot(1 / other.weight, share / (4 * other.load * own.weight));
        sum.slower += fraction * lead;
        sum.overtaking += fraction * min(lead, 0) * lead;
        sum.shorter += fraction * own_tag / (own_tag + other.service / other.weight);
        sum.critical += fraction * criticality(other);
        sum.indebted += fraction * tanh(5 * log(debt / own_debt));
    }
    return sum;
}

/* A class is no worse off than if some rivals always went first and the others always took their
 * shares. These are roughly the moments of the wait then. A rival is of the first kind if its load
 * is under about `level` times its weight. */
static Moments bounding_wait(const LinkState *state, size_t cls, double level) {
    const ClassLoad own = state->classes[cls];
    Stream first = {0};
    double weight = own.weight;
    for (size_t c = 0; c < state->count; c++) {
        const ClassLoad other = state->classes[c];
        if (c == cls || !(other.load > 0))
            continue;
        const double use = other.load / (other.weight * level),
                     part = 1 / (1 + use * use * use * use);
        add_stream(&first, state, c, part);
        weight += (1 - part) * other.weight;
    }
    const double slowing = max(min(weight / own.weight, (0.999 - first.load) / own.load), 1);
    const Moments residual = scaled_moments(state->sizes[cls].residual, 1 / state->link->capacity),
                  service = {own.service, 2 * own.service * residual.first,
                             3 * own.service * residual.second};
    Stream ahead = first;
    ahead.load += slowing * own.load;
    mix_moments(&ahead.work, slowing * own.load, scaled_moments(residual, slowing));
    const Moments blocking = scaled_moments(state->residual, max(1 - ahead.load / state->load, 0));
    return delay_cycle_moments(
        sum_moments(sum_moments(fifo_moments(ahead), scaled_moments(service, slowing - 1)),
                    blocking),
        first);
}

/* Roughly the 99th percentile. */
static double tail_of(Moments moments) {
    return gamma_reach(match_moments(moments), 0.01);
}

/* Under accumulating priority, classes whose waits are in a ratio r treat a share r of each other's
 * packets as their own. The rest of the quicker one's go first. */
static Moments accumulating_wait(const LinkState *state, size_t cls) {
    Stream first = {0}, both = {0};
    for (size_t c = 0; c < state->count; c++) {
        const double ratio = state->wait[c] / max(state->wait[cls], 1e-300);
        add_stream(&first, state, c, max(1 - ratio, 0));
        add_stream(&both, state, c, 1 / max(ratio, 1));
    }
    return delay_cycle_moments(sum_moments(fifo_moments(both), state->residual), first);
}

enum { LOAD_FEATURES = 18, REFERENCE_FEATURES = 8 };
_Static_assert(LOAD_FEATURES + REFERENCE_FEATURES + COUNT_OF(SCHEDULERS) == SHAPE_INPUTS,
               "one feature for each input");

/* Here and below, the constants only bring each feature to about -1 to 1. */
static void load_features(const LinkState *state, size_t cls, double share, double *features) {
    const Discipline *discipline = state->link->discipline;
    const ClassLoad own = state->classes[cls];
    const double load = min(state->load, 0.95), wait = state->wait[cls],
                 residual = state->residual.first, usage = min(own.load / share, 0.999),
                 alone = (usage * own.residual / (1 - usage) + own.service) / share;
    const Rivals rivals = rivals_of(state, cls, share);
    const double values[LOAD_FEATURES] = {
        2 * load - 1,
        -log(1 - load) - 1,
        3 * own.load / state->load - 1,
        bounded_log(wait / state->fifo_wait) * 2,
        bounded_log(wait / (state->load * residual)) - 0.5,
        bounded_log((wait + own.service) / (alone + state->load * residual)) * 4,
        3 * usage - 1,
        3 * own.weight / (own.weight + rivals.weight) - 1.5,
        bounded_log(own.load / own.weight),
        bounded_log(own.residual / residual) * 2,
        2 * min(own.residual / own.service, 1.5) - 1.5,
        2 * min(state->residual.second / (residual * residual), 4) - 4,
        discipline->sharing == SHARING_RESERVED ? 2 * rivals.indebted : 3 * rivals.slower,
        4 * rivals.overtaking - 0.5,
        3 * rivals.shorter - 1,
        discipline->uses_quantum ? bounded_log(own.quantum / own.service) : 0,
        3 * criticality(own) - 1,
        4 * rivals.critical - 0.5,
    };
    memcpy(features, values, sizeof values);
}

/* How the wait compares with those under disciplines that can be solved. */
static void reference_features(const LinkState *state, size_t cls, double share, double *features) {
    const Moments guaranteed = bounding_wait(state, cls, 1e-30),
                  last = bounding_wait(state, cls, INFINITY),
                  between = bounding_wait(state, cls, share / state->classes[cls].weight),
                  accumulating = accumulating_wait(state, cls);
    const double busy_wait = state->wait[cls] / state->load;
    const double values[REFERENCE_FEATURES] = {
        2 * bounded_log(tail_of(guaranteed) / (5 * busy_wait)) - 1,
        2 * bounded_log(tail_of(last) / (5 * busy_wait)) - 1,
        2 * bounded_log(tail_of(between) / (5 * busy_wait)) - 1,
        4 * bounded_log(tail_of(last) / (6 * last.first)),
        4 * bounded_log(tail_of(between) / (6 * between.first)),
        6 * bounded_log(tail_of(accumulating) / (5 * accumulating.first)),
        4 * bounded_log(accumulating.first / busy_wait),
        6 * bounded_log(accumulating.third * accumulating.first /
                        (1.5 * accumulating.second * accumulating.second)),
    };
    memcpy(features, values, sizeof values);
}

void shape_features(const LinkState *state, size_t cls, double features[SHAPE_INPUTS]) {
    const Discipline *discipline = state->link->discipline;
    const char *name = has_learned_shape(discipline) ? discipline->descriptor.name : "wf2q+";
    const double share =
        max(backlogged_share(state->classes, state->count, SHARING_WEIGHTED, cls), MIN_WEIGHT);
    load_features(state, cls, share, features);
    reference_features(state, cls, share, &features[LOAD_FEATURES]);
    for (size_t s = 0; s < COUNT_OF(SCHEDULERS); s++)
        features[LOAD_FEATURES + REFERENCE_FEATURES + s] = strcmp(name, SCHEDULERS[s]) == 0;
}

const Perceptron SHAPE_NET = {{SHAPE_INPUTS, SHAPE_HIDDEN, SHAPE_HIDDEN, SHAPE_OUTPUTS},
                              SHAPE_COEFFICIENTS};
const Perceptron WARP_NET = {{WARP_INPUTS, WARP_HIDDEN, WARP_HIDDEN, WARP_OUTPUTS},
                             WARP_COEFFICIENTS};

void learned_shape(const LinkState *state, size_t cls, DelayMeasure measure,
                   double shape[SHAPE_COUNT]) {
    double features[SHAPE_INPUTS];
    Activations activations;
    shape_features(state, cls, features);
    const double *output = perceptron_run(&SHAPE_NET, features, &activations);
    const bool wait = measure == MEASURE_WAIT;
    shape[SHAPE_OWN_SIZE] = 0;
    memcpy(shape, &output[wait ? SHAPE_COUNT : 0], (SHAPE_COUNT - wait) * sizeof *shape);
}

void learned_warp(const double features[WARP_INPUTS], DelayMeasure measure,
                  double warp[WARP_COUNT]) {
    Activations activations;
    const double *output = perceptron_run(&WARP_NET, features, &activations);
    memcpy(warp, &output[measure == MEASURE_WAIT ? WARP_COUNT : 0], WARP_COUNT * sizeof *warp);
}
