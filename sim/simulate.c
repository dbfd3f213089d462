/* When to start measuring and when to stop. */
#include "sim/simulate.h"

#include "sim/footprint.h"
#include "sim/replicas.h"
#include "sim/stats/estimates.h"
#include "sim/stats/summarize.h"
#include "sim/timescale.h"

#include <gsl/gsl_statistics_double.h>

enum {
    RELAXATIONS = 4,   /* relaxation times in the least warm-up, and in the shortest batch */
    MIN_WARM_UP = 512, /* packets per replication, as is the next */
    MIN_BATCH = 4096,
    MIN_ROUNDS = 4,
    FIXED_BATCHES = 64,
    STARVED_AFTER = 10000, /* drops without one delivery */
};
#define LONGEST_ROUND 2e9 /* tallies count in 32 bits */

typedef struct {
    const SimOptions *options;
    Layout layout;
    Sources sources;
    Experiment experiment;
    Timescale timescale;
    MonitoredLinks monitored;
    Replicas replicas;
    Batches batches;
    Quantiles quantiles;
    uint32_t rounds; /* measured */
    double budget;
    bool warm;
    bool precise; /* delay.measure has reached the precision */
} Run;

static void run_free(Run *run) {
    replicas_free(&run->replicas);
}

static bool halted(const Run *run) {
    return run->replicas.overflowed || run->replicas.interrupted;
}

static double spent(const Run *run) {
    return (double)run->replicas.generated;
}

static Status discard(Run *run, double packets, double *backlog, Context *cx) {
    while (packets >= 1 && !halted(run)) {
        const double part = floor(min(packets, LONGEST_ROUND));
        TRY(replicas_run(&run->replicas, (uint64_t)part, NULL, backlog, cx));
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

/* Runs for a few relaxation times, then on until the backlog stops rising. Uses at most half the
 * budget. */
static Status warm_up(Run *run, Context *cx) {
    if (run->options->warm_up) {
        run->warm = true;
        return discard(run, (double)run->options->warm_up, NULL, cx);
    }
    const size_t count = run->replicas.count;
    const double most = floor(run->budget / 2);
    const double needed =
        (double)count * (run->timescale.pipeline + RELAXATIONS * run->timescale.relaxation);
    /* A floor that ignores the plan lets paired runs measure the same packets. */
    const double usual =
        max((double)count * MIN_WARM_UP, (double)run->options->settings.packets / 64);
    const double least = max(needed, min(usual, most / 2));
    double earlier[MAX_REPLICATIONS] = {0}, later[MAX_REPLICATIONS] = {0};
    run->replicas.expected =
        run->options->settings.packets ? run->budget : min(8 * least, run->budget);
    if (least > most)
        return discard(run, most, NULL, cx);
    TRY(discard(run, least / 2, NULL, cx));
    TRY(discard(run, least / 4, earlier, cx));
    TRY(discard(run, least - spent(run), later, cx));
    while (!halted(run) && still_filling(earlier, later, count)) {
        if (1.5 * spent(run) > most)
            return OK;
        memcpy(earlier, later, sizeof later);
        TRY(discard(run, ceil(spent(run) / 2), later, cx));
    }
    run->warm = !halted(run);
    return OK;
}

static double shortest_round(const Run *run) {
    const double paths = (double)run->layout.plan->paths.count;
    return (double)run->replicas.count *
           max(max(MIN_BATCH, paths), RELAXATIONS * run->timescale.relaxation);
}

static Status measure_fixed(Run *run, Context *cx) {
    const double left = run->budget - spent(run);
    const double wanted = clamp(floor(left / shortest_round(run)), 1,
                                ceil(FIXED_BATCHES / (double)run->replicas.count));
    const uint64_t rounds = (uint64_t)max(wanted, ceil(left / LONGEST_ROUND));
    for (uint64_t done = 0; done < rounds && !halted(run); done++)
        TRY(replicas_run(&run->replicas, (uint64_t)(run->budget - spent(run)) / (rounds - done),
                         &run->batches, NULL, cx));
    return OK;
}

/* The widest interval of a class, over the precision asked for. */
static double widest_interval(const Run *run, const Measurement *measurement,
                              DelayMeasure measure) {
    double widest = 0;
    for (size_t c = 0; c < class_count(run->layout.scenario); c++) {
        const ClassMeasurement *of_class = &measurement->classes[c];
        const Estimate *estimate = &of_class->estimate;
        const bool starved = estimate->delivered == 0 && estimate->dropped > STARVED_AFTER;
        if (run->layout.plan->class_rate[c] == 0 || starved)
            continue;
        const Interval mean = measured_mean(estimate, measure), ratio = of_class->ratios[measure];
        /* Where no packet ever waits, no number of them gives the wait a relative precision. */
        const double relative =
            mean.half_width /
            (mean.value < 1e-9 * estimate->sojourn ? estimate->sojourn : mean.value);
        widest = isnan(relative) ? INFINITY : max(widest, run->options->only_ratios ? 0 : relative);
        if (run->options->precise_ratios && measure == run->experiment.measure)
            widest = fmax(widest, ratio.half_width / ratio.value);
    }
    return widest / run->options->settings.precision;
}

/* Measures until the classes' means of `measure` have the precision, or `budget` packets have been
 * generated. Each round adds a quarter to what has been measured, so batches lengthen with the run.
 */
static Status measure_until(Run *run, DelayMeasure measure, double budget, Measurement *measurement,
                            bool *precise, Context *cx) {
    for (double error = INFINITY;; run->rounds++) {
        if (run->rounds >= MIN_ROUNDS) {
            TRY(estimate_classes(&run->batches, measurement, cx));
            error = widest_interval(run, measurement, measure);
        }
        *precise = error <= 1;
        if (*precise || spent(run) >= budget || halted(run) ||
            (run->rounds >= MIN_ROUNDS && run->sources.phases_locked))
            return OK;
        const double wanted = min(max(shortest_round(run), run->batches.length / 4), LONGEST_ROUND);
        const double packets = ceil(min(wanted, budget - spent(run)));
        const double foreseen =
            isfinite(error) ? run->batches.length * error * error : MIN_ROUNDS * packets;
        run->replicas.expected =
            min(max((double)measurement->warm_up + foreseen, spent(run) + packets), budget);
        TRY(replicas_run(&run->replicas, (uint64_t)packets, &run->batches, NULL, cx));
    }
}

static Status measure_to_precision(Run *run, Measurement *measurement, Context *cx) {
    const DelayMeasure measure = run->experiment.measure;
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

static void conclude(const Run *run, Measurement *out) {
    static const char *const OF_MEASURE[MEASURE_COUNT] = {"", " sojourn", " wait"};
    const SimulationSettings *settings = &run->options->settings;
    const uint32_t overloaded = run->timescale.overloaded;
    const bool saturated =
        overloaded != NONE && (out->dropped == 0 || out->links[overloaded].utilization > 0.999);
    out->status = SIM_NOT_CONVERGED;
    if (saturated) {
        out->status = SIM_UNSTABLE;
        out->reason = arena_format(
            &out->arena, "link %s is overloaded and has no buffer limit, so no mean delay exists",
            link_name(&run->layout.scenario->network, overloaded).text);
    } else if (run->replicas.overflowed) {
        out->status = SIM_UNSTABLE;
        out->reason = arena_format(&out->arena,
                                   "over %zu packets were waiting at once; limit scheduler.buffer",
                                   run->replicas.engines[0].pool.limit);
    } else if (run->replicas.interrupted && !run->precise) {
        out->reason = "it was interrupted";
    } else if (!run->warm) {
        out->reason = arena_format(
            &out->arena,
            "half of %s is too short a warm-up, so the means may be low and have no intervals",
            settings->packets ? "simulation.packets" : "simulation.max_packets");
    } else if (run->timescale.heavy_tailed) {
        out->reason = "Pareto periods of shape 2 or less have infinite variance, so the intervals "
                      "are too narrow";
    } else if (run->sources.phases_locked) {
        out->reason = "constant sources share a link and fill one exactly, so the delays depend on "
                      "their phases, which cannot be averaged; they have no intervals";
    } else if (settings->packets) {
        out->status = SIM_FIXED;
        out->reason = "it generated simulation.packets";
    } else if (run->precise) {
        out->status = SIM_CONVERGED;
        out->reason =
            arena_format(&out->arena, "every class's interval is within %g%% of its mean%s",
                         100 * settings->precision, OF_MEASURE[run->experiment.measure]);
    } else {
        out->reason = "simulation.max_packets ran out before the precision was reached";
    }
    if (out->status == SIM_UNSTABLE || !run->warm || run->sources.phases_locked)
        withhold_estimates(out, &run->experiment, out->status == SIM_UNSTABLE);
}

static Status prepare(Run *run, Arena *arena, const Scenario *scenario, const Plan *plan,
                      Context *cx) {
    const SimulationSettings *settings = &run->options->settings;
    TRY(check_footprint(scenario, plan, settings, cx));
    TRY(layout_build(&run->layout, arena, scenario, plan, run->options->feeds, cx));
    TRY(sources_build(&run->sources, arena, &run->layout, cx));
    TRY(experiment_init(&run->experiment, arena, scenario, plan, cx));
    run->timescale = timescale_of(&run->sources);
    run->budget = (double)(settings->packets ? settings->packets : settings->max_packets);
    const bool wanted = settings->controls == SWITCH_YES ||
                        (settings->controls == SWITCH_AUTO && !settings->packets);
    if (wanted && run->sources.timed.count == 0)
        TRY(monitor_busiest_links(&run->monitored, arena, scenario, plan, run->timescale.relaxation,
                                  cx));
    TRY(batches_init(&run->batches, arena, &run->experiment, &run->monitored, cx));
    TRY(replicas_init(&run->replicas, arena,
                      replication_count(scenario, settings, run->sources.packet_rate),
                      &run->sources, &run->experiment, &run->monitored,
                      random_start(settings->seed, run->options->purpose), cx));
    run->replicas.engines[0].traced = settings->trace;
    if (run->options->tails == TAILS_NONE)
        return OK;
    run->replicas.quantiles = &run->quantiles;
    return quantiles_init(&run->quantiles, arena, &run->experiment, run->timescale.relaxation,
                          run->options->tails == TAILS_OF_PAIRS ? run->budget : 0, cx);
}

Status simulate(const Scenario *scenario, const Plan *plan, const SimOptions *options,
                Measurement *measurement, Context *cx) {
    *measurement = (Measurement){0};
    measurement->classes = NEW(&measurement->arena, ClassMeasurement, class_count(scenario));
    TRY(arena_check(&measurement->arena, cx));
    SCRATCH(scratch);
    scratch.dense = is_large(plan);
    SCOPED(run_free) Run run = {.options = options};
    TRY(prepare(&run, &scratch, scenario, plan, cx));
    TRY(warm_up(&run, cx));
    measurement->warm_up = run.replicas.generated;
    for (size_t r = 0; r < run.replicas.count; r++)
        engine_end_warm_up(&run.replicas.engines[r]);
    if (run.replicas.quantiles)
        quantiles_end_warm_up(&run.quantiles);
    TRY(options->settings.packets ? measure_fixed(&run, cx)
                                  : measure_to_precision(&run, measurement, cx));

    measurement->replications = (uint32_t)run.replicas.count;
    measurement->batches = (uint32_t)run.batches.list.count;
    measurement->generated = run.replicas.generated;
    for (size_t r = 0; r < run.replicas.count; r++)
        measurement->in_flight += engine_in_flight(&run.replicas.engines[r]);
    measurement->delivered = run.replicas.delivered;
    measurement->dropped = run.replicas.dropped;
    measurement->packet_hops = run.replicas.packet_hops;
    TRY(estimate_classes(&run.batches, measurement, cx));
    TRY(estimate_details(&run.batches, measurement, cx));
    if (run.replicas.quantiles)
        estimate_tails(&run.quantiles, measurement);
    TRY(summarize_tallies(run.replicas.tallies, run.replicas.count, measurement, cx));
    conclude(&run, measurement);
    return arena_check(&measurement->arena, cx);
}
