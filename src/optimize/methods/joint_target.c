/* Routing and weights together under delay_model: the least mean delay that meets the classes'
 * ratios and bounds, or without any, the least weighted delay.
 *
 * The search models each link in isolation. The effects of upstream links and finite buffers enter
 * as one correction factor per class, which is updated between searches. */
#include "optimize/methods/joint_target.h"

#include "optimize/classes/search.h"
#include "optimize/methods/methods.h"
#include "optimize/weights/target.h"

#include <math.h>

enum { MAX_CORRECTIONS = 4 };
#define FEASIBILITY_TOLERANCE 5e-4

/* Sets these weights on every link. Returns the change in the goal from when the class delays were
 * `before`. */
static double try_weights(Descent *descent, const double *log_weight, const double *before) {
    const Scenario *scenario = descent->routing.scenario;
    double change[MAX_CLASSES], term[MAX_CLASSES];
    set_uniform_weights(scenario, log_weight, descent->model.weight);
    for (size_t c = 0; c < class_count(scenario); c++)
        change[c] = -before[c];
    for (size_t e = 0; e < link_count(scenario); e++) {
        if (!link_delay_terms(&descent->model, e, &descent->flow[e * class_count(scenario)], term))
            return INFINITY;
        for (size_t c = 0; c < class_count(scenario); c++)
            change[c] += term[c];
    }
    return goal_change(&descent->goal, before, change);
}

/* A pattern search on the log weights. Its first steps are long, since near strict priority the
 * delays hardly depend on the weights. */
static void adjust_weights(Search *search) {
    Descent *descent = &search->descent;
    const size_t classes = descent->goal.count;
    double log_weight[MAX_CLASSES], least = 0;
    for (size_t c = 0; c < classes; c++)
        log_weight[c] = log(descent->model.weight[c]);
    for (int level = 0; level < 7; level++) {
        for (size_t move = classes == 2 ? 2 : 0; move < 2 * classes; move++) {
            const double before = log_weight[move / 2];
            log_weight[move / 2] += (move % 2 ? 4 : -4) * pow(3, -level);
            const double change = try_weights(descent, log_weight, descent->delay);
            if (change < least - 1e-7 * goal_objective(&descent->goal, descent->delay))
                least = change;
            else
                log_weight[move / 2] = before;
        }
    }
    set_uniform_weights(descent->routing.scenario, log_weight, descent->model.weight);
    descent_refresh(descent);
}

/* Sets the correction factors so that the search's class delays for the plan equal the full model's
 * times the bias. `error` is the largest relative change in a factor. */
static Status update_corrections(Search *search, const double *bias, double *error, Context *cx) {
    Descent *descent = &search->descent;
    double delay[MAX_CLASSES];
    TRY(descent_load(descent, &search->plan->paths, cx));
    Scenario view = *descent->routing.scenario;
    view.settings.delay.measure = descent->model.measure;
    TRY(model_delays(&view, search->plan, delay, cx));
    *error = 0;
    for (size_t c = 0; c < descent->goal.count; c++) {
        if (!(descent->delay[c] > 0))
            continue;
        const double factor = delay[c] * (bias ? bias[c] : 1) / descent->delay[c];
        descent->model.per_rate[c] *= factor;
        *error = fmax(*error, fabs(factor - 1));
    }
    return OK;
}

/* Adds a start in which the classes' delays already differ, class-weighted with cost weights
 * derived from the ratios, and then the random restarts. The plan must still hold the paths of
 * `optimal`. */
static Status search_globally(Search *search, const Scenario *scenario, Context *cx) {
    SCOPED(plan_free) Plan start = {0};
    Scenario reweighted = *scenario;
    reweighted.traffic.classes.at =
        COPY(&search->descent.routing.arena, scenario->traffic.classes.at, class_count(scenario));
    TRY(routing_check(&search->descent.routing, cx));
    for (size_t c = 0; c < class_count(scenario) && has_targets(scenario); c++) {
        Class *cls = &reweighted.traffic.classes.at[c];
        cls->cost_weight =
            search->plan->class_rate[c] * pow(isnan(cls->ratio) ? 1 : cls->ratio, -3);
    }
    TRY(plan_class_weighted(&reweighted, &search->plan->paths, &start, cx));
    TRY(search_from(search, &start.paths, cx));
    return search_restarts(search, cx);
}

static Status optimize_for_targets(const Scenario *scenario, const double *bias, bool globally,
                                   Plan *plan, Context *cx) {
    const Goal goal = has_targets(scenario) ? constrained_goal(scenario, plan, BOUND_MARGIN)
                                            : weighted_goal(scenario, true);
    SCOPED(search_free) Search search;
    TRY(search_init(&search, scenario, REAL_SCHEDULER, &goal, plan, cx));
    if (has_targets(scenario))
        search.descent.model.measure = scenario->settings.delay.measure;
    search.adjust = adjust_weights;
    search.feasibility_tolerance = FEASIBILITY_TOLERANCE;
    search.rounds = 10;
    for (int i = 0;; i++) {
        double error;
        TRY(update_corrections(&search, bias, &error, cx));
        if (i > 0 &&
            (error < 2 * FEASIBILITY_TOLERANCE || i == MAX_CORRECTIONS || goal.penalty_weight == 0))
            break;
        search.best_objective = search.best_violation = INFINITY;
        TRY(search_from(&search, &plan->paths, cx));
        if (globally && i == 0)
            TRY(search_globally(&search, scenario, cx));
        TRY(search_finish(&search, cx));
    }
    descent_refresh(&search.descent);
    plan_record(plan, plan->history.count, descent_objective(&search.descent), NAN);
    return OK;
}

Status reoptimize_for_targets(const Scenario *scenario, const double *bias, Plan *plan,
                              Context *cx) {
    return optimize_for_targets(scenario, bias, false, plan, cx);
}

static Status route_joint_target(const Scenario *scenario, Plan *plan, Context *cx) {
    plan_free(plan);
    TRY(plan_by(route_optimal, scenario, plan, cx));
    plan->history.count = 0;
    set_uniform_weights(scenario, (const double[MAX_CLASSES]){0}, plan->weight);
    if (has_targets(scenario))
        TRY(fit_weights(scenario, NULL, plan, cx));
    return optimize_for_targets(scenario, NULL, true, plan, cx);
}

const RoutingMethod JOINT_TARGET_ROUTING = {
    {"joint-target", "routing and weights that meet real ratios or bounds"},
    route_joint_target,
    .own_weights = &TARGET_WEIGHTS,
    .by_class = true};
