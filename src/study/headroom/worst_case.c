/* Each failure is a scenario of its own, with its own search on the model. Only those that come out
 * least are then simulated. */
#include "study/headroom/worst_case.h"

#include "study/planning.h"

enum {
    MAX_NEAR = 3
}; /* later failures are simulated only if the model puts them below the least */
#define MODEL_ERROR 1.03 /* a failure with a scale this near the least may be the real limit */

typedef struct {
    const Scenario *as_read;
    Scenario today;
    Plan plan; /* of today */
    HeadroomOptions options;
    RecoveryKind kind;
} Search;

/* A scenario that a search for headroom may rescale, and what it finds. It must stay where it is.
 */
typedef struct {
    DegradedScenario degraded;
    Headroom headroom;
} Attempt;

static void search_free(Search *search) {
    plan_free(&search->plan);
    scenario_free(&search->today);
}

static void attempt_free(Attempt *attempt) {
    headroom_free(&attempt->headroom);
    degraded_free(&attempt->degraded);
}

static Status copy_rates(const Scenario *scenario, Scenario *copy, Context *cx) {
    *copy = *scenario;
    copy->arena = (Arena){0};
    copy->traffic.demands.at =
        COPY(&copy->arena, scenario->traffic.demands.at, demand_count(scenario));
    copy->candidates.at = COPY(&copy->arena, scenario->candidates.at, scenario->candidates.count);
    copy->traffic.demands.room = demand_count(scenario);
    copy->candidates.room = scenario->candidates.count;
    return arena_check(&copy->arena, cx);
}

static Status plan_today(Search *search, Context *cx) {
    const Scenario *scenario = search->as_read;
    double full;
    TRY(scale_of_full_load(scenario, &full, cx));
    search->options.unit = search->options.by_load ? full : 0;
    TRY(copy_rates(scenario, &search->today, cx));
    scenario_rescale(&search->today, isnan(scenario->wanted_load) ? scenario->settings.traffic.scale
                                                                  : scenario->wanted_load * full);
    search->today.wanted_load = NAN;
    return locate(cx, make_plan(&search->today, &search->plan, cx),
                  "today's plan, which the failures are of");
}

/* The search scales the demands as read, including any part that today's plan refuses. */
static void restore_rates(const Search *search, DegradedScenario *degraded) {
    Scenario *scenario = &degraded->scenario;
    for (size_t p = 0; p < scenario->candidates.count; p++) {
        Path *path = &scenario->candidates.at[p];
        path->rate *= demand_at(search->as_read, degraded->intact_demand[path->demand])->rate /
                      demand_at(scenario, path->demand)->rate;
    }
    for (size_t d = 0; d < demand_count(scenario); d++)
        scenario->traffic.demands.at[d].rate =
            demand_at(search->as_read, degraded->intact_demand[d])->rate;
    scenario->settings.traffic.scale = search->today.scale;
    scenario->scale = 1;
}

static Status prepare(const Search *search, FailureHeadroom *own, DegradedScenario *degraded,
                      Context *cx) {
    if (own->what.down.count == 0)
        return copy_rates(search->as_read, &degraded->scenario, cx);
    TRY(apply_failure(degraded, &search->today, &search->plan, &own->what, search->kind, cx));
    own->cut_off = 0;
    for (size_t c = 0; c < class_count(&degraded->scenario); c++)
        own->cut_off += degraded->cut_off[c];
    restore_rates(search, degraded);
    return OK;
}

static Status attempt_failure(const Search *search, FailureHeadroom *own, bool simulate,
                              Attempt *attempt, Context *cx) {
    HeadroomOptions options = search->options;
    options.simulate = simulate;
    TRY(prepare(search, own, &attempt->degraded, cx));
    own->scale = own->model_scale = INFINITY;
    own->demand = NONE;
    own->caveat = "";
    if (demand_count(&attempt->degraded.scenario) == 0)
        return OK;
    const Headroom *headroom = &attempt->headroom;
    TRY(locate(cx, find_headroom(&attempt->degraded.scenario, options, &attempt->headroom, cx),
               "%s", own->what.cause));
    own->model_scale = headroom->model_scale;
    own->scale = attempt->degraded.scenario.scale;
    own->cause = headroom->limit.cause;
    own->basis = headroom->outcome->simulated ? BY_SIMULATION : BY_MODEL;
    if (headroom->limit.objective == NONE)
        return OK;
    const uint32_t *intact_demand = attempt->degraded.intact_demand,
                   demand = headroom->limit.demand;
    own->objective = headroom->objectives[headroom->limit.objective];
    own->demand = demand != NONE && intact_demand ? intact_demand[demand] : demand;
    own->caveat = arena_string(&own->arena, value_caveat(headroom->outcome, own->objective));
    return arena_check(&own->arena, cx);
}

static Status search_on_models(const Search *search, WorstCaseHeadroom *worst_case, Context *cx) {
    Status status = OK;
    size_t done = 0, first_failed = SIZE_MAX;
#pragma omp parallel for schedule(dynamic) num_threads(cx->threads) if (cx->threads > 1)
    for (size_t i = 0; i < worst_case->list.count; i++) {
        Context own = {.threads = 1};
        SCOPED(attempt_free) Attempt attempt = {0};
        const Status outcome =
            attempt_failure(search, &worst_case->list.at[i], false, &attempt, &own);
#pragma omp critical(worst_case)
        {
            if (outcome != OK && i < first_failed)
                first_failed = i, status = FAIL(cx, outcome, "%s", own.message);
            progress(cx, "searching each failure", (double)++done / (double)worst_case->list.count);
        }
    }
    return status;
}

static int by_scale(const void *left, const void *right) {
    const FailureHeadroom *a = left, *b = right;
    return a->scale != b->scale ? COMPARE(a->scale, b->scale)
           : a->what.down.count != b->what.down.count
               ? COMPARE(a->what.down.count, b->what.down.count)
               : strcmp(a->what.cause, b->what.cause);
}

/* Repeats the search for the least, with its notes and any simulation, and for those near it. The
 * one that then comes out least is moved to the front. */
static Status confirm_least(const Search *search, WorstCaseHeadroom *worst_case, Context *cx) {
    FailureHeadroom *list = worst_case->list.at;
    Attempt *kept = NULL;
    for (size_t i = 0; i < worst_case->list.count; i++) {
        const double reach = list[0].scale * (i < MAX_NEAR ? MODEL_ERROR : 1);
        if (kept && (!kept->headroom.outcome->simulated || !(list[i].scale < reach)))
            break;
        Attempt *attempt = NEW(&worst_case->arena, Attempt, 1);
        TRY(arena_check(&worst_case->arena, cx));
        const Status status =
            attempt_failure(search, &list[i], search->options.simulate, attempt, cx);
        if (kept && (status != OK || !(list[i].scale < list[0].scale))) {
            attempt_free(attempt);
            TRY(status);
            continue;
        }
        if (kept)
            attempt_free(kept);
        kept = attempt;
        worst_case->degraded = &kept->degraded;
        worst_case->headroom = &kept->headroom;
        TRY(status);
        const FailureHeadroom least = list[i];
        list[i] = list[0];
        list[0] = least;
    }
    return OK;
}

Status find_worst_case(const Scenario *scenario, FailureCases cases, RecoveryKind kind,
                       HeadroomOptions options, WorstCaseHeadroom *worst_case, Context *cx) {
    *worst_case = (WorstCaseHeadroom){.intact = scenario, .kind = kind};
    PUSH(&worst_case->arena, worst_case->list,
         (FailureHeadroom){.what = {"the intact network", NONE, .reverse = NONE}});
    for (size_t i = 0; i < cases.count; i++)
        if (cases.at[i].down.count > 0)
            PUSH(&worst_case->arena, worst_case->list, (FailureHeadroom){.what = cases.at[i]});
    TRY(arena_check(&worst_case->arena, cx));

    SCOPED(search_free) Search search = {scenario, .options = options, .kind = kind};
    TRY(plan_today(&search, cx));
    TRY(search_on_models(&search, worst_case, cx));
    SORT(worst_case->list, by_scale);
    return confirm_least(&search, worst_case, cx);
}

void worst_case_free(WorstCaseHeadroom *worst_case) {
    for (size_t i = 0; i < worst_case->list.count; i++)
        arena_free(&worst_case->list.at[i].arena);
    if (worst_case->headroom) {
        headroom_free(worst_case->headroom);
        degraded_free(worst_case->degraded);
    }
    arena_free(&worst_case->arena);
}
