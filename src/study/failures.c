#include "study/failures.h"

#include "base/text.h"
#include "model/methods.h"
#include "optimize/cap/capped.h"
#include "optimize/lp/concurrent_flow.h"
#include "optimize/solver/equilibrium.h"
#include "predict/scope.h"
#include "sim/simulate.h"
#include "study/purpose.h"

#include <math.h>
#include <string.h>

uint32_t busiest_link(const Outcome *intact) {
    uint32_t busiest = 0;
    for (uint32_t e = 1; e < link_count(intact->scenario); e++)
        if (intact->plan.flow[e] > intact->plan.flow[busiest])
            busiest = e;
    return busiest;
}

static bool is_hit(const Path *path, const Network *damaged) {
    for (uint32_t h = 0; h < path->hops; h++)
        if (damaged->links.at[path->links[h]].down)
            return true;
    return false;
}

/* The scenario after a failure: a shallow copy with only the demands that still have a path. */
typedef struct {
    Arena arena;
    Scenario scenario;
    Paths survivors;
    double cut_off;
} Damaged;

static void damaged_free(Damaged *damaged) {
    arena_free(&damaged->arena);
}

/* Copies the paths of one demand that are not hit, and moves `*next` past all of them. */
static size_t copy_unhit(Damaged *damaged, const Paths *from, size_t *next, uint32_t demand,
                         Paths *to) {
    size_t copied = 0;
    for (; *next < from->count && from->at[*next].demand == demand; ++*next) {
        Path path = from->at[*next];
        if (is_hit(&path, &damaged->scenario.network))
            continue;
        path.demand = (uint32_t)demand_count(&damaged->scenario);
        PUSH(&damaged->arena, *to, path);
        copied++;
    }
    return copied;
}

static Status damage(Damaged *damaged, const Outcome *intact, const Failure *failure,
                     bool new_paths, Context *cx) {
    const Scenario *whole = intact->scenario;
    Scenario *scenario = &damaged->scenario;
    Arena *arena = &damaged->arena;
    *damaged = (Damaged){.scenario = steady_scenario(whole)};
    scenario->network.links.at = COPY(arena, whole->network.links.at, link_count(whole));
    memset(&scenario->traffic.demands, 0, sizeof scenario->traffic.demands);
    scenario->candidates = (Paths){0};
    Tree tree = tree_create(&scenario->network, arena);
    const double *length = unit_lengths(&scenario->network, arena);
    TRY(arena_check(arena, cx));
    for (size_t i = 0; i < failure->down.count; i++)
        scenario->network.links.at[failure->down.at[i]].down = true;
    TRY(network_index(&scenario->network, arena, cx));
    /* With routing.method = given, routing.paths describes the traffic but does not restrict
     * rerouting. */
    const bool confined =
        whole->candidates.count > 0 && !whole->settings.routing.method->reads_rates;
    size_t path = 0, candidate = 0;
    for (uint32_t d = 0; d < demand_count(whole); d++) {
        Demand demand = *demand_at(whole, d);
        demand.rate = intact->plan.admitted[d];
        bool reachable =
            copy_unhit(damaged, &intact->plan.paths, &path, d, &damaged->survivors) > 0;
        if (new_paths && confined)
            reachable =
                copy_unhit(damaged, &whole->candidates, &candidate, d, &scenario->candidates) > 0;
        if (new_paths && !confined && !reachable) {
            if (tree.root != demand.from)
                tree_from(&tree, length, demand.from, NONE);
            reachable = isfinite(tree.distance[demand.to]);
        }
        if (reachable)
            PUSH(arena, scenario->traffic.demands, demand);
        else
            damaged->cut_off += demand.rate;
    }
    if (!new_paths)
        scenario->candidates = damaged->survivors;
    return arena_check(arena, cx);
}

static Status reset_weights(const Outcome *intact, const Scenario *scenario, Plan *plan,
                            Context *cx) {
    const WeightMethod *method = weight_method_of(scenario);
    if (method->model != ASSUMES_SCHEDULER)
        return method->set(scenario, plan, cx);
    memcpy(plan->weight, intact->plan.weight, queue_count(scenario) * sizeof *plan->weight);
    return OK;
}

static Status assess(const Outcome *intact, const Routing *routing, bool with_simulation,
                     Recovery *recovery, Context *cx) {
    const Scenario *scenario = routing->scenario;
    SCOPED(plan_free) Plan plan;
    TRY(plan_start(&plan, scenario, cx));
    TRY(routing_store(routing, &plan, false, cx));
    TRY(reset_weights(intact, scenario, &plan, cx));
    SCOPED(prediction_free) Prediction prediction;
    TRY(predict(scenario, &plan, &prediction, cx));
    withhold_predictions(scenario, &prediction);
    recovery->utilization = plan_max_utilization(&plan, scenario);
    recovery->feasible = recovery->utilization < 1;
    recovery->forecast = prediction.overall;
    if (!with_simulation)
        return OK;
    SimOptions options = {.settings = scenario->settings.simulation,
                          .purpose = PURPOSE_RESULT,
                          .feeds = &prediction.feeds};
    options.settings.trace = 0;
    SCOPED(measurement_free) Measurement measurement;
    TRY(simulate(scenario, &plan, &options, &measurement, cx));
    recovery->measured = measurement.overall;
    recovery->unconverged = measurement.status != SIM_CONVERGED && measurement.status != SIM_FIXED;
    return OK;
}

/* Keeps to routing.max_utilization if the links that are left allow it, and otherwise comes as near
 * as they do. */
static Status keep_to_cap(Routing *routing, Recovery *recovery, Plan *log, Context *cx) {
    const double cap = routing->scenario->settings.routing.max_utilization;
    if (!(routing_utilization(routing) > cap))
        return OK;
    SCOPED(routing_free) Routing least;
    ConcurrentFlow concurrent;
    TRY(routing_create(&least, routing->scenario, BY_PAIR, cx));
    TRY(minimize_utilization(&least, &concurrent, cx));
    recovery->above_cap = routing_utilization(&least) > cap * (1 + CAP_RESOLUTION);
    return solve_capped(routing, working_cap(&least), log, cx);
}

static Status recover(const Outcome *intact, const Damaged *damaged, bool with_simulation,
                      Recovery *recovery, Context *cx) {
    Scenario view = damaged->scenario;
    view.settings.routing.iterations = 0; /* it is meant for the intact plan's method */
    const Scenario *scenario = &view;
    *recovery = (Recovery){.feasible = true,
                           .cut_off = damaged->cut_off,
                           .forecast = NO_FORECAST,
                           .measured = NO_ESTIMATE};
    if (demand_count(scenario) == 0)
        return OK;
    SCOPED(routing_free) Routing routing;
    TRY(routing_create(&routing, scenario, BY_PAIR, cx));
    LinkCost *costs = link_costs(scenario, &routing.arena);
    TRY(routing_load(&routing, &damaged->survivors, cx));
    SCOPED(plan_free) Plan log = {0}; /* the solver reports progress only if it has a log */
    Stopping stopping = {.tolerance = scenario->settings.routing.tolerance,
                         .limit = 1000,
                         .patience = 30,
                         .plan = &log};
    const Status status = equilibrate(&routing, costs, &stopping, cx);

    ConcurrentFlow concurrent;
    TRY(status == ERR_INFEASIBLE ? minimize_utilization(&routing, &concurrent, cx) : status);
    if (status == OK)
        TRY(keep_to_cap(&routing, recovery, &log, cx));
    else
        recovery->above_cap = !isnan(scenario->settings.routing.max_utilization);
    return assess(intact, &routing, with_simulation, recovery, cx);
}

static Status study_one(const Outcome *intact, bool with_simulation, Failure *failure,
                        Context *cx) {
    SCOPED(damaged_free) Damaged on_backups;
    TRY(damage(&on_backups, intact, failure, false, cx));
    for (size_t p = 0; p < intact->plan.paths.count; p++) {
        const Path *path = &intact->plan.paths.at[p];
        if (!(path->rate > 0) || !is_hit(path, &on_backups.scenario.network))
            continue;
        failure->paths_hit++;
        failure->rate_hit += path->rate;
    }
    TRY(recover(intact, &on_backups, with_simulation, &failure->backup, cx));
    SCOPED(damaged_free) Damaged on_any_paths;
    TRY(damage(&on_any_paths, intact, failure, true, cx));
    return recover(intact, &on_any_paths, with_simulation, &failure->reoptimized, cx);
}

static int by_index(const void *first, const void *second) {
    return COMPARE(*(const uint32_t *)first, *(const uint32_t *)second);
}

static Failure failure_of(const Network *network, Indices links, bool one_way, Arena *arena) {
    Failure failure = {.link = links.at[0],
                       .reverse = one_way ? NONE : reverse_link(network, links.at[0])};
    failure.down.room = 2 * links.count;
    failure.down.at = arena_small(arena, NULL, failure.down.room * sizeof *failure.down.at);
    for (size_t i = 0; failure.down.at && i < links.count; i++) {
        PUSH(arena, failure.down, links.at[i]);
        if (!one_way && reverse_link(network, links.at[i]) != NONE)
            PUSH(arena, failure.down, reverse_link(network, links.at[i]));
    }
    SORT(failure.down, by_index);
    return failure;
}

static void list_failures(const Network *network, const FailureOptions *options, Failures *failures,
                          Arena *arena) {
    for (size_t i = 0; i < options->groups.count; i++)
        PUSH(arena, *failures, failure_of(network, options->groups.at[i], options->one_way, arena));
    for (uint32_t e = 0; options->groups.count == 0 && e < network->links.count; e++)
        if (options->one_way || e < reverse_link(network, e))
            PUSH(arena, *failures,
                 failure_of(network, (Indices){&e, 1, 1}, options->one_way, arena));
}

static void keep_finished(Failures *failures, const bool *finished, Context *cx) {
    size_t kept = 0;
    for (size_t i = 0; i < failures->count; i++)
        if (finished[i])
            failures->at[kept++] = failures->at[i];
    if (kept < failures->count)
        note(cx, "interrupted after %zu of %zu failure%s; the results cover only those", kept,
             failures->count, plural(failures->count));
    failures->count = kept;
}

static void warn(const Outcome *intact, const Failures *failures, Context *cx) {
    const RoutingMethod *method = intact->scenario->settings.routing.method;
    if (!method->least_cost)
        note(cx,
             "after a failure all traffic is rebalanced for the least routing.cost, so part of the "
             "change from the intact '%s' plan is due to that",
             method->descriptor.name);
    if (!isnan(intact->scenario->settings.routing.admission))
        note(cx, "after a failure the traffic that was admitted is rebalanced without the cap of "
                 "routing.admission");
    size_t above_on_backups = 0, above_on_any = 0;
    for (size_t i = 0; i < failures->count; i++) {
        above_on_backups += failures->at[i].backup.above_cap;
        above_on_any += failures->at[i].reoptimized.above_cap;
    }
    if (above_on_backups + above_on_any > 0)
        note(cx,
             "routing.max_utilization cannot be met after %zu of %zu failure%s on the plan's own "
             "paths, and after %zu with new paths; those get the least utilization possible",
             above_on_backups, failures->count, plural(failures->count), above_on_any);
    size_t unconverged = 0;
    for (size_t i = 0; i < failures->count; i++)
        unconverged +=
            failures->at[i].backup.unconverged || failures->at[i].reoptimized.unconverged;
    if (unconverged)
        note(cx,
             "the simulations of %zu failure%s did not converge; a mean with no interval may be "
             "far too low",
             unconverged, plural(unconverged));
}

/* Keeps the progress display alive during a long failure, and drops its notes. */
typedef struct {
    Observer observer; /* first, so that the callback can find the rest */
    Context *outer;
    size_t done, count; /* failures */
} ProgressRelay;

static void relay_progress(Observer *self, const char *task, double done) {
    const ProgressRelay *relay = (const ProgressRelay *)self;
#pragma omp critical(failures)
    {
        if (relay->count == 1)
            progress(relay->outer, task, done);
        else
            progress(relay->outer, "failing links", (double)relay->done / (double)relay->count);
    }
}

Status study_failures(const Outcome *intact, const FailureOptions *options, Failures *failures,
                      Arena *arena, Context *cx) {
    list_failures(&intact->scenario->network, options, failures, arena);
    bool *finished = NEW(arena, bool, failures->count);
    TRY(arena_check(arena, cx));
    const bool spread = failures->count > 1 && cx->threads > 1;
    Status status = OK;
    ProgressRelay relay = {
        .observer = {.progress = relay_progress,
                     .interrupted = cx->observer ? cx->observer->interrupted : NULL},
        .outer = cx,
        .count = failures->count};
    progress(cx, "failing links", 0);
    catch_interrupt(cx, true);
#pragma omp parallel for schedule(dynamic) num_threads(cx->threads) if (spread)
    for (size_t i = 0; i < failures->count; i++) {
        if (interrupted(cx))
            continue;
        Context own = {.observer = &relay.observer, .threads = spread ? 1 : cx->threads};
        const Status outcome = study_one(intact, options->simulate, &failures->at[i], &own);
        finished[i] = !options->simulate || !interrupted(cx);
#pragma omp critical(failures)
        {
            if (outcome != OK)
                status = FAIL(cx, outcome, "link %s: %s",
                              link_name(&intact->scenario->network, failures->at[i].link).text,
                              own.message);
            progress(cx, "failing links", (double)++relay.done / (double)failures->count);
        }
    }
    catch_interrupt(cx, false);
    keep_finished(failures, finished, cx);
    warn(intact, failures, cx);
    return status;
}
