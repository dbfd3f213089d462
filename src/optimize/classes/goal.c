#include "optimize/classes/goal.h"

#include "base/compiler.h"

#include <math.h>

Goal weighted_goal(const Scenario *scenario, bool weighted) {
    Goal goal = {.count = class_count(scenario)};
    for (size_t c = 0; c < goal.count; c++) {
        goal.weight[c] = weighted ? class_at(scenario, c)->cost_weight : 1;
        goal.ratio[c] = goal.bound[c] = NAN;
    }
    return goal;
}

Goal constrained_goal(const Scenario *scenario, const Plan *plan, double bound_margin) {
    Goal goal = {.count = class_count(scenario), .penalty_weight = 10};
    const double packets = traffic_packet_rate(&scenario->traffic);
    for (size_t c = 0; c < goal.count; c++) {
        const Class *cls = class_at(scenario, c);
        goal.weight[c] = plan->class_rate[c] / (mean_bits(&cls->source) * packets);
        goal.ratio[c] = c > 0 ? cls->ratio : NAN;
        goal.bound[c] = cls->bound * bound_margin;
    }
    return goal;
}

double goal_objective(const Goal *goal, const double *delay) {
    double sum = 0;
    for (size_t c = 0; c < goal->count; c++)
        sum += goal->weight[c] * delay[c];
    return sum;
}

static double ratio_miss(const Goal *goal, const double *delay, size_t c) {
    return (delay[c] / goal->ratio[c] - delay[0]) / goal->unit;
}

static double next_bound_multiplier(const Goal *goal, const double *delay, size_t c) {
    return goal->bound_multiplier[c] + goal->penalty_weight * (delay[c] / goal->bound[c] - 1);
}

double goal_change(const Goal *goal, const double *delay, const double *change) {
    double penalty = 0;
    for (size_t c = 0; c < goal->count && goal->penalty_weight > 0; c++) {
        if (!isnan(goal->ratio[c])) {
            const double step = ratio_miss(goal, change, c);
            penalty += step * (goal->ratio_multiplier[c] +
                               goal->penalty_weight * (ratio_miss(goal, delay, c) + step / 2));
        }
        if (!isnan(goal->bound[c])) {
            const double force = next_bound_multiplier(goal, delay, c),
                         step = goal->penalty_weight * change[c] / goal->bound[c];
            const double before = max(force, 0), after = max(force + step, 0);
            penalty += (before > 0 && after > 0 ? step : after - before) * (after + before) /
                       (2 * goal->penalty_weight);
        }
    }
    return goal_objective(goal, change) + goal->unit * penalty;
}

double goal_violation(const Goal *goal, const double *delay) {
    double worst = 0;
    for (size_t c = 0; c < goal->count; c++) {
        worst = fmax(worst, fabs(delay[c] / (goal->ratio[c] * delay[0]) - 1));
        worst = fmax(worst, delay[c] / goal->bound[c] - 1);
    }
    return worst;
}

void goal_update_multipliers(Goal *goal, const double *delay) {
    for (size_t c = 0; c < goal->count; c++) {
        if (!isnan(goal->ratio[c]))
            goal->ratio_multiplier[c] += goal->penalty_weight * ratio_miss(goal, delay, c);
        if (!isnan(goal->bound[c]))
            goal->bound_multiplier[c] = max(next_bound_multiplier(goal, delay, c), 0);
    }
}

void goal_reset_multipliers(Goal *goal) {
    for (size_t c = 0; c < goal->count; c++)
        goal->ratio_multiplier[c] = goal->bound_multiplier[c] = 0;
}
