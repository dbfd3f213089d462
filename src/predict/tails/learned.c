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

/* Sums over the other classes, weighted by their loads. */
typedef struct {
    double weight;     /* not weighted; a class counts as far as it can use its weight */
    double slower;     /* how far they wait longer than this class */
    double overtaking; /* how far they wait less, squared */
    double shorter;    /* how far their packets advance a finish tag less */
    double indebted;   /* how far they exceed their weights, and by more than this class */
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
        sum.indebted += fraction * tanh(5 * log(debt / own_debt));
    }
    return sum;
}

void shape_features(const LinkState *state, size_t cls, double features[SHAPE_INPUTS]) {
    const Discipline *discipline = state->link->discipline;
    const ClassLoad own = state->classes[cls];
    const double load = min(state->load, 0.95), wait = state->wait[cls] / state->smoothing,
                 residual = state->residual.first,
                 share = max(backlogged_share(state->classes, state->count, SHARING_WEIGHTED, cls),
                             MIN_WEIGHT),
                 usage = min(own.load / share, 0.999),
                 alone = (usage * own.residual / (1 - usage) + own.service) / share;
    const Rivals rivals = rivals_of(state, cls, share);
    const double values[] = {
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
    };
    _Static_assert(COUNT_OF(values) + COUNT_OF(SCHEDULERS) == SHAPE_INPUTS, "one for each input");
    memcpy(features, values, sizeof values);
    const char *name = has_learned_shape(discipline) ? discipline->descriptor.name : "wf2q+";
    for (size_t s = 0; s < COUNT_OF(SCHEDULERS); s++)
        features[COUNT_OF(values) + s] = strcmp(name, SCHEDULERS[s]) == 0;
}

void learned_shape(const LinkState *state, size_t cls, DelayMeasure measure,
                   double shape[SHAPE_COUNT]) {
    static const Perceptron NET = {SHAPE_INPUTS, SHAPE_HIDDEN, SHAPE_OUTPUTS, SHAPE_COEFFICIENTS};
    double features[SHAPE_INPUTS], activation[SHAPE_HIDDEN], output[2 * SHAPE_COUNT] = {0};
    shape_features(state, cls, features);
    perceptron_run(&NET, features, activation, output);
    memcpy(shape, &output[measure == MEASURE_WAIT ? SHAPE_COUNT : 0], SHAPE_COUNT * sizeof *shape);
}

void learned_warp(const double features[WARP_INPUTS], DelayMeasure measure,
                  double warp[WARP_COUNT]) {
    static const Perceptron NET = {WARP_INPUTS, WARP_HIDDEN, WARP_OUTPUTS, WARP_COEFFICIENTS};
    double activation[WARP_HIDDEN], output[WARP_OUTPUTS];
    perceptron_run(&NET, features, activation, output);
    memcpy(warp, &output[measure == MEASURE_WAIT ? WARP_COUNT : 0], WARP_COUNT * sizeof *warp);
}
