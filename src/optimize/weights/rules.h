/* Scheduler weights for given flows. All arrays are [class], and `weight` comes to sum to 1. */
#ifndef WEIR_OPTIMIZE_WEIGHTS_RULES_H
#define WEIR_OPTIMIZE_WEIGHTS_RULES_H

#include "model/methods.h"

/* What the weight rules need to know of the classes. */
typedef struct {
    size_t count;
    double bits[MAX_CLASSES];
    double sqrt_coefficient[MAX_CLASSES];  /* sqrt(cost_weight * bits / class rate) */
    double ratio_coefficient[MAX_CLASSES]; /* bits / ratio */
    bool ratios_of_waits;                  /* rather than of sojourns */
} WeightRules;

WeightRules weight_rules(const Scenario *scenario, const double *class_rate);
/* The minimum of Susitaival (5.5): each class gets its flow, and slack in proportion to
 * sqrt_coefficient * sqrt(flow). A class that is absent gets 0. */
void sqrt_weights(const WeightRules *rules, double capacity, const double *flow, double *weight);
/* Solves (5.7): slack in proportion to `ratio_coefficient` puts the partitioned sojourns in the
 * classes' ratios. Under delay.measure = wait it does that for the waits. */
void ratio_weights(const WeightRules *rules, double capacity, const double *flow, double *weight);

/* ERR_INPUT unless some class has a ratio. `method` is for the message. */
Status require_ratios(const Scenario *scenario, const char *method, Context *cx);

/* A sentence to append to a refusal, which suggests delay.measure = sojourn if the ratios are of
 * total delays and propagation is most of them; otherwise "". */
const char *measure_advice(const Scenario *scenario, const Plan *plan);

typedef void WeightRule(const WeightRules *rules, double capacity, const double *flow,
                        double *weight);

/* Sets the weights of every link from its flows. */
void apply_rule(const Scenario *scenario, WeightRule *rule, Plan *plan);

/* The weight methods that routing methods use directly. */
extern const WeightMethod SQRT_WEIGHTS, LINK_RATIO_WEIGHTS, TARGET_WEIGHTS;

#endif
