/* Weights, and routing, that meet the classes' ratios and bounds under delay_model.
 *
 * `bias` is [class]: simulated delay over the model's, which lets a caller that can simulate
 * remove the model's error. Null means 1. Neither function fails for missing the targets; it
 * comes as near as it can, and the caller judges with worst_miss. */
#ifndef WEIR_OPTIMIZE_WEIGHTS_TARGET_H
#define WEIR_OPTIMIZE_WEIGHTS_TARGET_H

#include "model/plan.h"

/* Bounds are aimed at from this far inside, so that noise does not carry a measurement over. */
#define BOUND_MARGIN 0.992

/* One weight per class, the same on every link, for the plan's routing. */
Status aim_weights(const Scenario *scenario, const double *bias, Plan *plan, Context *cx);
/* Routing and weights together, starting from the plan's. */
Status steer_plan(const Scenario *scenario, const double *bias, Plan *plan, Context *cx);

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
/* Fills `log_weight`, [class], with the strict priority that makes the target's value highest
 * (`direction` 1) or lowest (-1); directions in between give equal weights at 0. */
void tilt_weights(const Scenario *scenario, Target target, double direction, double *log_weight);

/* A target that delay_model puts beyond a strict priority. */
typedef struct {
    Target target;
    double direction; /* as for tilt_weights; 0 if there is no such target */
    double factor;    /* by which it is missed there */
} Shortfall;

/* Finds the worst, and leaves the plan with the weights of that strict priority; if there is none,
 * the plan's weights are undefined. */
Status find_shortfall(const Scenario *scenario, Plan *plan, Shortfall *shortfall, Context *cx);

bool has_targets(const Scenario *scenario);
/* The largest relative miss of a ratio or a bound, and the class that has it. */
double worst_miss(const Scenario *scenario, const double *delay, size_t *cls);
/* Gives every link the weights exp(log_weight[class]), normalized. */
void set_uniform_weights(const Scenario *scenario, const double *log_weight, double *weight);
/* Fills `delay`, [class], from delay_model. */
Status model_delays(const Scenario *scenario, const Plan *plan, double *delay, Context *cx);

#endif
