#include "study/survival/survival.h"

#include "optimize/optimize.h"
#include "optimize/weights/target.h"
#include "predict/scope.h"
#include "study/calibration/refusal.h"
#include "study/survival/conflict.h"
#include "study/survival/growth.h"
#include "study/survival/review.h"

enum { MAX_REVIEWS = 5 };
/* After so many reviews, weights that hold are kept. A correction that was measured at them can
 * hide an overload at others, so that a search for better ones would go back and forth. */
enum { BOLD_REVIEWS = 2 };
/* Rounding that changes weights by less than this share needs no review. */
#define SAME_WEIGHT 1e-5

/* A correction that was measured in a class's overload stays large at weights that end it. So if it
 * leaves no better weights, the classes that miss get all that the others can spare, and the next
 * review measures it there. */
static Status search_again(WeightSearch *search, const Review *review, const uint32_t *reviewed,
                           Context *cx) {
    TRY(improve_weights(search, cx));
    if (search->growth >= 1 || review->simulated == 0 || !are_best_steps(search, reviewed))
        return OK;
    bool met;
    TRY(mend_for_today(search, search->steps, &met, cx));
    return measure_growth(search, cx);
}

/* Reviews the weights and searches again, until a review changes nothing. The search's growth and
 * the review are then both of the same weights. */
static Status settle(WeightSearch *search, Review *review, Context *cx) {
    for (int round = 1;; round++) {
        TRY(review_weights(search, review, cx));
        if (!review->revised)
            break;
        SCRATCH(scratch);
        const uint32_t *reviewed = copy_steps(search, &scratch);
        TRY(arena_check(&scratch, cx));
        if (round > BOLD_REVIEWS)
            TRY(measure_growth(search, cx));
        if (round <= BOLD_REVIEWS || (round < MAX_REVIEWS && search->growth < 1))
            TRY(search_again(search, review, reviewed, cx));
        if (are_best_steps(search, reviewed))
            break;
    }
    return search->growth >= 1 ? OK : refuse_weights(search, cx);
}

static Status check_applicable(const Scenario *scenario, Context *cx) {
    const Scenario steady = steady_scenario(scenario);
    if (beyond_models(&steady))
        return FAIL(cx, ERR_INPUT,
                    "the search under weights.failures is led by the models, and none applies to "
                    "%s; give the weights yourself, and try them with weir failures --simulate",
                    beyond_models(&steady));
    if (controls_admission(scenario))
        return FAIL(cx, ERR_INPUT,
                    "weights.failures cannot be combined with routing.admission, which answers a "
                    "failure by refusing traffic");
    return require_targets(scenario, cx);
}

static void note_gaps(const Conditions *conditions, const Review *review, Context *cx) {
    size_t cuts = 0, first = 0;
    for (size_t i = 0; i < conditions->list.count; i++)
        if (conditions->list.at[i].cuts_off && cuts++ == 0)
            first = i;
    if (cuts > 0)
        note(cx,
             "%zu failure%s, from %s, leave%s some traffic without a route. No weights help that, "
             "so they are chosen for the rest, and weir failures calls its objectives missed",
             cuts, plural(cuts), conditions->list.at[first].what.name, cuts == 1 ? "s" : "");
    SCRATCH(scratch);
    if (review->unshown > 0)
        note(cx,
             "in %zu of %zu cases the objectives hold only by the model's values, which may be "
             "wrong. The least is "
             "to spare %s; weir failures --simulate may decide",
             review->unshown, conditions->list.count,
             condition_phrase(&conditions->list.at[review->nearest], &scratch));
}

static Survival describe_survival(const WeightSearch *search, const Review *review, Arena *arena) {
    const Conditions *conditions = &search->conditions;
    Survival survival = {
        conditions->list.count,      search->growth, "", "", .simulated = review->simulated,
        .undecided = review->unshown};
    for (size_t i = 0; i < conditions->list.count; i++)
        survival.cutting += conditions->list.at[i].cuts_off;
    if (search->limit_target == NONE)
        return survival;
    Text key = {.arena = arena};
    add_key(&key, &conditions->scenario, conditions->targets.at[search->limit_target]);
    survival.objective = text_string(&key);
    survival.failure = arena_string(arena, conditions->list.at[search->limit_condition].what.name);
    return survival;
}

Status plan_for_failures(const Scenario *scenario, Plan *plan, Context *cx) {
    TRY(check_applicable(scenario, cx));
    Scenario start = *scenario;
    start.settings.weights.method = weight_method_named("fixed");
    TRY(optimize(&start, plan, cx));
    SCOPED(weight_search_free) WeightSearch search;
    TRY(weight_search_init(&search, scenario, plan, cx));
    TRY(improve_weights(&search, cx));
    Review review;
    TRY(settle(&search, &review, cx));
    set_weights_in_steps(scenario, search.steps, plan);
    plan->survival = describe_survival(&search, &review, &plan->arena);
    note_gaps(&search.conditions, &review, cx);
    return arena_check(&plan->arena, cx);
}

Status round_to_targets(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(weight_search_free) WeightSearch search;
    TRY(weight_search_init(&search, scenario, plan, cx));
    set_weights_in_steps(scenario, search.steps, plan);
    const double *tuned = search.conditions.plan.weight;
    bool same = true;
    for (size_t q = 0; q < queue_count(scenario); q++)
        same &= fabs(plan->weight[q] - tuned[q]) <= SAME_WEIGHT * tuned[q];
    if (same)
        return OK;
    /* The model is corrected first, since its error can be larger than that of the rounding. */
    TRY(scenario->settings.weights.refine ? measure_growth(&search, cx)
                                          : improve_weights(&search, cx));
    Review review;
    TRY(settle(&search, &review, cx));
    set_weights_in_steps(scenario, search.steps, plan);
    return OK;
}
