/* When to start measuring and when to stop. */
#include "sim/simulate.h"

#include "base/units.h"
#include "model/methods.h"
#include "model/propagation.h"
#include "sim/conclusion.h"
#include "sim/stats/estimates.h"
#include "sim/stats/percentiles.h"
#include "sim/stats/summarize.h"
#include "sim/stats/timeline.h"

#include <gsl/gsl_statistics_double.h>

/* The first two are in packets per replication. */
enum { MIN_WARM_UP = 512, MIN_BATCH = 4096, FIXED_BATCHES = 64 };
#define UNSTABLE_BUDGET 1e6 /* packets for a run that is known to have no steady state */
#define BRIEF_BUDGET 1e7    /* packets for a run whose bursts are too slow for it to converge */
#define BUCKET_BUDGET 2e6   /* packets per replication, to see which buckets are drained */
#define LONGEST_ROUND 2e9   /* tallies count in 32 bits */

static void run_free(Run *run) {
    testbed_free(&run->testbed);
}

static bool halted(const Run *run) {
    return run->testbed.replicas.overflow || run->testbed.replicas.interrupted;
}

static Status discard(Run *run, double packets, double *backlog, Context *cx) {
    while (packets >= 1 && !halted(run)) {
        const double part = floor(min(packets, LONGEST_ROUND));
        TRY(replicas_run(&run->testbed.replicas, (uint64_t)part, NULL, backlog, cx));
        packets -= part;
    }
    return OK;
}

/* Whether queues were longer in the later period by more than 2% and more than chance explains. */
static bool still_filling(const double *earlier, const double *later, size_t count) {
    double rise[MAX_REPLICATIONS];
    for (size_t r = 0; r < count; r++)
        rise[r] = later[r] - earlier[r];
    const double noise = count > 1 ? gsl_stats_sd(rise, 1, count) / sqrt((double)count) : 0;
    return gsl_stats_mean(rise, 1, count) >
           max(2.5 * noise, 0.02 * gsl_stats_mean(later, 1, count));
}

/* Runs on while a deep bucket may yet be full or empty, up to `most` packets in all. */
static Status settle_buckets(Run *run, double most, Context *cx) {
    const Replicas *replicas = &run->testbed.replicas;
    most = min(most, (double)replicas->count * BUCKET_BUDGET);
    while (!(run->buckets_settled = replicas_buckets_are_settled(replicas)) && !halted(run) &&
           spent(run) + 1 <= most)
        TRY(discard(run, min(ceil(spent(run) / 2) + 1, most - spent(run)), NULL, cx));
    return OK;
}

static double needed_warm_up(const Testbed *testbed) {
    return (double)testbed->replicas.count *
           (testbed->timescale.pipeline + RELAXATIONS * testbed->timescale.relaxation);
}

Status least_warm_up(const Scenario *scenario, const Plan *plan, const SimulationSettings *settings,
                     double *packets, Context *cx) {
    SCOPED(testbed_free) Testbed testbed;
    TRY(testbed_build(&testbed, scenario, plan, &(TestbedOptions){.settings = *settings}, cx));
    *packets = needed_warm_up(&testbed);
    return OK;
}

/* Runs for a few relaxation times, then on until the backlog stops rising and the buckets have
 * settled. Uses at most half the budget. */
static Status warm_up(Run *run, Context *cx) {
    const size_t count = run->testbed.replicas.count;
    const double most = floor(run->budget / 2);
    const double needed = needed_warm_up(&run->testbed);
    /* A floor that ignores the plan lets paired runs measure the same packets. */
    const double usual = max((double)count * MIN_WARM_UP, (double)run->packets / 64);
    const double least = max(needed, min(usual, most / 2));
    double earlier[MAX_REPLICATIONS] = {0}, later[MAX_REPLICATIONS] = {0};
    run->testbed.replicas.expected = run->packets ? run->budget : min(8 * least, run->budget);
    const double planned = min(least, most);
    /* The delays of the last part show how much of each tail is worth recording. */
    replicas_record_delays(&run->testbed.replicas, false);
    TRY(discard(run, planned / 2, NULL, cx));
    TRY(discard(run, planned / 4, earlier, cx));
    replicas_record_delays(&run->testbed.replicas, true);
    TRY(discard(run, planned - spent(run), later, cx));
    if (least > most || run->too_slow)
        return OK;
    while (!halted(run) && still_filling(earlier, later, count)) {
        if (1.5 * spent(run) > most)
            return OK;
        memcpy(earlier, later, sizeof later);
        TRY(discard(run, ceil(spent(run) / 2), later, cx));
    }
    TRY(settle_buckets(run, most, cx));
    run->warm = !halted(run);
    return OK;
}

static double shortest_round(const Run *run) {
    const double paths = (double)run->testbed.layout.plan->paths.count;
    const double memory = max(run->testbed.timescale.relaxation, run->testbed.alignment);
    return (double)run->testbed.replicas.count * max(max(MIN_BATCH, paths), RELAXATIONS * memory);
}

static Status measure_fixed(Run *run, Context *cx) {
    const double left = run->budget - spent(run);
    const double wanted = clamp(floor(left / shortest_round(run)), 1,
                                ceil(FIXED_BATCHES / (double)run->testbed.replicas.count));
    const uint64_t rounds = (uint64_t)max(wanted, ceil(left / LONGEST_ROUND));
    for (uint64_t done = 0; done < rounds && spent(run) < run->budget && !halted(run); done++)
        TRY(replicas_run(&run->testbed.replicas,
                         (uint64_t)(run->budget - spent(run)) / (rounds - done), &run->batches,
                         NULL, cx));
    return OK;
}

/* About how many packets the whole timeline takes. */
static double timeline_packets(const Run *run) {
    return (double)run->testbed.replicas.count * run->testbed.timescale.packet_rate *
           run->options->settings.duration;
}

/* Each replication is one batch, as no part of it is like another. */
static Status measure_timeline(Run *run, Context *cx) {
    Replicas *replicas = &run->testbed.replicas;
    replicas->expected = spent(run) + timeline_packets(run);
    const double most = clamp(run->budget - spent(run), 0, LONGEST_ROUND * (double)replicas->count);
    return replicas_run(replicas, (uint64_t)most, &run->batches, NULL, cx);
}

/* Returns the widest relative interval of any class, divided by the precision asked for. */
static double widest_interval(const Run *run, const Measurement *measurement,
                              DelayMeasure measure) {
    double widest = 0;
    for (size_t c = 0; c < class_count(run->testbed.layout.scenario); c++) {
        const ClassMeasurement *of_class = &measurement->classes[c];
        const Estimate *estimate = &of_class->estimate;
        if (run->testbed.layout.plan->class_rate[c] == 0 || is_starved(estimate))
            continue;
        const Interval ratio = of_class->ratios[measure];
        const double relative = relative_width(estimate, measure);
        widest = max(widest, run->options->only_ratios && isfinite(relative) ? 0 : relative);
        if (run->options->precise_ratios && measure == run->testbed.experiment.measure)
            widest = fmax(widest, ratio.half_width / ratio.value);
    }
    return widest / run->options->settings.precision;
}

/* Finds how far the run is from its precision; `*error` is at most 1 once it is there. */
static Status find_error(const Run *run, DelayMeasure measure, Measurement *measurement,
                         double *error, Context *cx) {
    TRY(estimate_classes(&run->batches, measurement, cx));
    *error = widest_interval(run, measurement, measure);
    if (!has_pair_scope(run) || measure != run->testbed.experiment.measure)
        return OK;
    TRY(estimate_pairs(&run->batches, measurement, cx));
    estimate_tails(&run->quantiles, measurement);
    *error = max(*error, shortfall_of(run, measurement).error);
    return OK;
}

/* Measures until the means of `measure` have the precision, or `budget` packets have been
 * generated. Each round adds a quarter to what has been measured, so batches lengthen with the run.
 */
static Status measure_until(Run *run, DelayMeasure measure, double budget, Measurement *measurement,
                            bool *precise, Context *cx) {
    for (double error = INFINITY;; run->rounds++) {
        if (run->rounds >= MIN_ROUNDS)
            TRY(find_error(run, measure, measurement, &error, cx));
        *precise = error <= 1;
        run->foreseen = (double)measurement->warm_up + run->batches.length * error * error;
        if (*precise || spent(run) >= budget || halted(run) ||
            (run->rounds >= MIN_ROUNDS && run->testbed.sources.phases_locked))
            return OK;
        const double wanted = min(max(shortest_round(run), run->batches.length / 4), LONGEST_ROUND);
        const double packets = ceil(min(wanted, budget - spent(run)));
        const double foreseen =
            isfinite(error) ? run->foreseen : (double)measurement->warm_up + MIN_ROUNDS * packets;
        run->testbed.replicas.expected = min(max(foreseen, spent(run) + packets), budget);
        TRY(replicas_run(&run->testbed.replicas, (uint64_t)packets, &run->batches, NULL, cx));
    }
}

static Status measure_to_precision(Run *run, Measurement *measurement, Context *cx) {
    const DelayMeasure measure = run->testbed.experiment.measure;
    TRY(measure_until(run, measure, run->budget, measurement, &run->precise, cx));
    measurement->extended = run->options->extend_for_sojourns && run->precise &&
                            measure == MEASURE_TOTAL &&
                            measurement->overall.sojourn < measurement->overall.delay / 2;
    if (!measurement->extended)
        return OK;
    const double budget =
        (double)measurement->warm_up + (double)run->options->settings.sojourn_packets;
    TRY(measure_until(run, MEASURE_SOJOURN, min(budget, run->budget), measurement,
                      &measurement->sojourns_precise, cx));
    /* The longer run can have widened an interval of the delays again. */
    return measure_until(run, measure, run->budget, measurement, &run->precise, cx);
}

/* A run that cannot converge is kept short, unless its length is given. Queues that are still
 * filling come nearer to the truth with every packet, but sources begin in their steady state. */
static void set_budget(Run *run) {
    const Testbed *testbed = &run->testbed;
    const SimulationSettings *settings = &run->options->settings;
    const bool timed = has_timeline(testbed->layout.scenario);
    run->packets = timed ? 0 : settings->packets;
    run->budget = (double)(run->packets ? run->packets : settings->max_packets);
    if (run->packets || timed)
        return;
    if (has_unstable_shaper(run))
        run->budget = min(run->budget, UNSTABLE_BUDGET);
    const double brief = BRIEF_BUDGET + 2 * shortest_run(testbed, 0);
    run->too_slow =
        brief < run->budget && run->budget < shortest_run(testbed, testbed->timescale.of_sources);
    run->budget = run->too_slow ? brief : run->budget;
}

static Status prepare(Run *run, const Scenario *scenario, const Plan *plan, Context *cx) {
    const SimOptions *options = run->options;
    const bool timed = has_timeline(scenario);
    Testbed *testbed = &run->testbed;
    TRY(testbed_build(
        testbed, scenario, plan,
        &(TestbedOptions){options->settings, options->purpose, options->feeds,
                          .adapts = timed && scenario->settings.routing.method->adapts},
        cx));
    set_budget(run);
    if (timed && timeline_packets(run) > run->budget)
        return FAIL(cx, ERR_INPUT,
                    "a simulation.duration of %s takes about %.3g packets in %zu replication%s; "
                    "shorten it, "
                    "lower simulation.replications, or raise simulation.max_packets",
                    readable(options->settings.duration, DIM_TIME).text, timeline_packets(run),
                    testbed->replicas.count, plural(testbed->replicas.count));
    TRY(batches_init(&run->batches, &testbed->arena, &testbed->experiment, &testbed->monitored,
                     testbed->replicas.count, cx));
    if (options->tails == TAILS_NONE && !has_pair_scope(run))
        return OK;
    testbed->replicas.quantiles = &run->quantiles;
    return quantiles_init(&run->quantiles, &testbed->arena, &testbed->experiment,
                          testbed->timescale.relaxation,
                          has_pair_scope(run)                ? INFINITY
                          : options->tails == TAILS_OF_PAIRS ? run->budget
                                                             : 0,
                          cx);
}

static Status estimate_all(const Run *run, Measurement *measurement, Context *cx) {
    const Replicas *replicas = &run->testbed.replicas;
    measurement->replications = (uint32_t)replicas->count;
    measurement->batches = (uint32_t)run->batches.list.count;
    measurement->generated = replicas->generated;
    measurement->in_flight = replicas_in_flight(replicas);
    measurement->delivered = replicas->delivered;
    measurement->dropped = replicas->dropped;
    measurement->packet_hops = replicas->packet_hops;
    TRY(estimate_classes(&run->batches, measurement, cx));
    TRY(estimate_details(&run->batches, measurement, cx));
    TRY(estimate_flows(run->batches.flows, &run->testbed.experiment, measurement, cx));
    widen_tcp_throughputs(&run->batches.spans, run->testbed.layout.scenario,
                          run->testbed.layout.plan, measurement);
    if (replicas->quantiles)
        estimate_tails(&run->quantiles, measurement);
    TRY(allow_tails_for_lag(&run->batches, measurement, cx));
    TRY(summarize_tallies(replicas->tallies, replicas->count, measurement, cx));
    TRY(estimate_percentiles(replicas->tallies, replicas->count, measurement, cx));
    return estimate_timeline(replicas->tallies, replicas->count, measurement, cx);
}

Status simulate(const Scenario *scenario, const Plan *plan, const SimOptions *options,
                Measurement *measurement, Context *cx) {
    *measurement = (Measurement){0};
    measurement->classes = NEW(&measurement->arena, ClassMeasurement, class_count(scenario));
    TRY(arena_check(&measurement->arena, cx));
    SCOPED(run_free) Run run = {.options = options};
    TRY(prepare(&run, scenario, plan, cx));
    TRY(warm_up(&run, cx));
    measurement->warm_up = run.testbed.replicas.generated;
    replicas_end_warm_up(&run.testbed.replicas);
    TRY(has_timeline(scenario) ? measure_timeline(&run, cx)
        : run.packets          ? measure_fixed(&run, cx)
                               : measure_to_precision(&run, measurement, cx));
    testbed_end_measurement(&run.testbed);
    TRY(estimate_all(&run, measurement, cx));
    TRY(conclude(&run, measurement, cx));
    TRY(least_delays(scenario, plan, &measurement->least_delays, &measurement->arena, cx));
    return arena_check(&measurement->arena, cx);
}
