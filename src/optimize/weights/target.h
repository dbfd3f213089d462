/* Weights that meet the classes' targets, which are their delay ratios and bounds, under
 * delay_model. */
#ifndef WEIR_OPTIMIZE_WEIGHTS_TARGET_H
#define WEIR_OPTIMIZE_WEIGHTS_TARGET_H

#include "model/plan.h"

/* Plans are made for this share of a bound, so that sampling noise does not put a measurement above
 * it. */
#define BOUND_MARGIN 0.992

/* Fits one weight per class, the same on every link, to the targets by least squares. `bias` is
 * [class], simulated over predicted delay, and corrects the model; null means 1. Missing the
 * targets is not an error: see worst_miss. */
Status fit_weights(const Scenario *scenario, const double *bias, Plan *plan, Context *cx);

/* One ratio or bound of one class. */
typedef struct {
    size_t cls;
    bool is_bound;
} Target;

double target_wanted(const Scenario *scenario, Target target);
/* What the target limits: the class's ratio or its delay. */
double target_value(Target target, const double *delay);
/* Lists the scenario's targets, at most two per class, and returns their number. */
size_t list_targets(const Scenario *scenario, Target *targets);
/* Fills `log_weight`, [class]. `direction` 1 is the strict priority that makes the target's value
 * highest, -1 the one that makes it lowest, and 0 equal weights; values between interpolate. */
void priority_weights(const Scenario *scenario, Target target, double direction,
                      double *log_weight);

/* A target that even strict priority misses, according to delay_model. */
typedef struct {
    Target target;
    double direction; /* as for priority_weights; 0 if there is no such target */
    double factor;    /* by which it is missed there */
} Shortfall;

/* Finds the largest shortfall, and leaves the plan with the weights of that strict priority; if
 * there is none, the plan's weights are undefined. */
Status find_shortfall(const Scenario *scenario, Plan *plan, Shortfall *shortfall, Context *cx);

bool has_targets(const Scenario *scenario);
/* The largest relative miss of a ratio or a bound, and the class that has it. */
double worst_miss(const Scenario *scenario, const double *delay, size_t *cls);
/* Gives every link the weights exp(log_weight[class]), normalized. */
void set_uniform_weights(const Scenario *scenario, const double *log_weight, double *weight);
/* Fills `delay`, [class], from delay_model. */
Status model_delays(const Scenario *scenario, const Plan *plan, double *delay, Context *cx);

#endif
