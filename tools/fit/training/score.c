#include "tools/fit/training/score.h"

#include "base/compiler.h"

#include <math.h>

/* The relative error of a good prediction. A measurement with that much noise counts half. */
static const float USUAL_ERROR[TARGET_KINDS] = {
    [TARGET_SCHEDULING] = 0.02F, [TARGET_FEEDERS] = 0.015F,    [TARGET_SIZED_QUEUE] = 0.03F,
    [TARGET_TRAFFIC] = 0.05F,    [TARGET_LOSS] = 0.15F,        [TARGET_PAIR] = 0.02F,
    [TARGET_SIZED_PAIR] = 0.02F, [TARGET_BURSTY_PAIR] = 0.03F, [TARGET_LINK_TAIL] = 0.025F,
    [TARGET_PATH_TAIL] = 0.03F,  [TARGET_BURSTY_TAIL] = 0.04F};

/* An error beyond so many usual ones and so much noise pulls no harder, as in Huber's loss.
 * Otherwise a hundredth of the targets would decide the fit. */
#define OUTLYING_ERRORS 5
#define OUTLYING_NOISE 3

static double factor_of(const Target *target, const Term *terms, Outputs outputs) {
    float sum = 0;
    for (const Term *term = terms; term < terms + target->terms; term++)
        sum += term->gain * outputs.values[term->output];
    return expf(fminf(sum, 30));
}

static void add_derivative(const Target *target, const Term *terms, Outputs outputs, double slope) {
    for (const Term *term = terms; term < terms + target->terms; term++)
        outputs.derivatives[term->output] += (float)slope * term->gain;
}

/* Returns the derivative of the target's loss by the logarithm of its factor. */
static double score_target(const Target *target, double factor, const double *scales,
                           Score *score) {
    const double usual = USUAL_ERROR[target->kind], noise = target->noise,
                 weight = target->importance / (1 + noise * noise / (usual * usual)),
                 limit = OUTLYING_ERRORS * usual + OUTLYING_NOISE * noise,
                 scaled = target->base * factor, predicted = target->floor + scaled,
                 residual = 1 - target->measured / predicted, pull = clamp(residual, -limit, limit);
    score->squares[target->kind] += weight * pull * (2 * clamp(residual, -1 - limit, 1) - pull);
    score->weights[target->kind] += weight;
    return scales[target->kind] * weight * pull * scaled / predicted;
}

/* Returns the terms after the group's. */
static const Term *score_group(const Target *first, const Term *terms, Outputs outputs,
                               const double *scales, Score *score) {
    const Target *end = first + first->group;
    double mean = 0, total = 0;
    const Term *own = terms;
    for (const Target *target = first; target < end; own += target++->terms)
        mean += target->share * factor_of(target, own, outputs);
    own = terms;
    for (const Target *target = first; target < end; own += target++->terms) {
        const double slope =
            score_target(target, factor_of(target, own, outputs) / mean, scales, score);
        add_derivative(target, own, outputs, slope);
        total += slope;
    }
    own = terms;
    for (const Target *target = first; target < end; own += target++->terms)
        add_derivative(target, own, outputs,
                       -total * target->share * factor_of(target, own, outputs) / mean);
    return own;
}

void score_targets(const Targets *targets, const Outputs outputs[2], const double *scales,
                   Score *score) {
    const Term *terms = targets->terms.at;
    for (const Target *target = targets->list.at;
         target < targets->list.at + targets->list.count;) {
        const Outputs own = outputs[target->kind >= TARGET_PAIR];
        if (target->group > 0) {
            terms = score_group(target, terms, own, scales, score);
            target += target->group;
            continue;
        }
        add_derivative(target, terms, own,
                       score_target(target, factor_of(target, terms, own), scales, score));
        terms += target++->terms;
    }
}
