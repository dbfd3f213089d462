#include "sim/stats/batches.h"

#include "base/compiler.h"
#include "sim/stats/regression.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum { BATCHES_FOR_CONTROLS = 32, MIN_PACKETS_FOR_INTERVAL = 30 };
#define SKEW_FACTOR 1.08 /* (z^4 + 2 z^2 - 3) / 18 at z = 1.96 */

Status batches_init(Batches *batches, Arena *arena, const Experiment *experiment,
                    const MonitoredLinks *monitored, Context *cx) {
    const Scenario *scenario = experiment->scenario;
    *batches = (Batches){.arena = arena,
                         .experiment = experiment,
                         .monitored = monitored,
                         .paths = NEW(arena, Moments, experiment->plan->paths.count),
                         .pairs = NEW(arena, Moments, demand_count(scenario)),
                         .queues = NEW(arena, Moments, queue_count(scenario)),
                         .classes = NEW(arena, Moments, class_count(scenario) + 1)};
    return arena_check(arena, cx);
}

static void add_moments(Moments *moments, Tally tally) {
    const double s = tally.delay, n = tally.count, d = tally.drops;
    moments->s += s;
    moments->n += n;
    moments->d += d;
    moments->ss += s * s;
    moments->sn += s * n;
    moments->nn += n * n;
    moments->dd += d * d;
    moments->dn += d * n;
    moments->batches += n + d > 0;
}

static void add_tally(Tally *sum, Tally tally) {
    sum->delay += tally.delay;
    sum->count += tally.count;
    sum->drops += tally.drops;
}

void batches_add(Batches *batches, const Tallies *tallies, ControlSums controls, uint64_t packets) {
    const Scenario *scenario = batches->experiment->scenario;
    const Paths *paths = &batches->experiment->plan->paths;
    const size_t classes = class_count(scenario);
    Tally of_class[MAX_CLASSES + 1] = {0};
    for (size_t first = 0, end; first < paths->count; first = end) {
        end = paths_end(paths, first);
        Tally pair = {0};
        for (size_t p = first; p < end; p++) {
            add_moments(&batches->paths[p], tallies->paths[p]);
            add_tally(&pair, tallies->paths[p]);
        }
        add_moments(&batches->pairs[paths->at[first].demand], pair);
        add_tally(&of_class[demand_at(scenario, paths->at[first].demand)->cls], pair);
        add_tally(&of_class[classes], pair);
    }
    for (size_t q = 0; q < queue_count(scenario); q++)
        add_moments(&batches->queues[q], tallies->queues[q]);
    Total *totals = NEW(batches->arena, Total, classes + 1);
    if (!totals)
        return;
    for (size_t c = 0; c <= classes; c++) {
        add_moments(&batches->classes[c], of_class[c]);
        totals[c] = (Total){of_class[c].delay, of_class[c].count};
    }
    PUSH(batches->arena, batches->list, (Batch){totals, controls});
    batches->length += (double)packets;
    batches->length_squares += (double)packets * (double)packets;
}

/* As many equal batches as would tell as much about the variance (Satterthwaite). */
static double effective_batches(const Batches *batches) {
    return batches->length_squares > 0 ? batches->length * batches->length / batches->length_squares
                                       : 0;
}

static double student(double freedom) {
    return freedom >= 0.999 ? gsl_cdf_tdist_Pinv(0.975, freedom) : NAN;
}

/* [k]: what turns the root of k batches' squared residuals into a half-width. */
static double *interval_factors(const Batches *batches, Arena *arena) {
    double *factor = NEW(arena, double, batches->list.count + 1);
    for (size_t k = 0; factor && k <= batches->list.count; k++) {
        const double count = min((double)k, effective_batches(batches));
        factor[k] = count > 1 ? student(count - 1) * sqrt(count / (count - 1)) : NAN;
    }
    return factor;
}

/* Losses come in bursts, of about 1 / (1 - load) packets on the busiest link. */
static double typical_burst(const Batches *batches) {
    const Experiment *experiment = batches->experiment;
    return 1 / (1 - min(plan_max_utilization(experiment->plan, experiment->scenario), 0.99));
}

/* Delays are skewed: a sample that missed the long ones has a low mean and a low variance, so
 * Student's interval `half` is too short above. The allowance is the larger of the second-order
 * term of an interval on the log scale, and three typical packets that may not have been seen. */
static double allow_for_skew(double half, double sojourn, double packets) {
    if (packets < MIN_PACKETS_FOR_INTERVAL)
        return NAN;
    return half + (sojourn > 0 ? max(half * half / sojourn, 3 * sojourn / packets) : 0);
}

static Estimate estimate_from(const Moments *m, const double *factors, double burst,
                              double propagation) {
    Estimate estimate = {NAN, NAN, NAN, NAN, (uint64_t)m->n, (uint64_t)m->d};
    const double factor = factors[m->batches], offered = m->n + m->d;
    if (m->n > 0) {
        const double mean = estimate.delay = m->s / m->n;
        const bool spread = m->nn < m->n * m->n; /* deliveries in more than one batch */
        if (spread)
            estimate.delay_ci = allow_for_skew(
                factor * sqrt(max(m->ss - 2 * mean * m->sn + mean * mean * m->nn, 0)) / m->n,
                mean - propagation, m->n);
    }
    if (offered > 0) {
        const double p = estimate.loss = m->d / offered, q = 1 - p;
        const double variance = max(q * q * m->dd - 2 * p * q * m->dn + p * p * m->nn, 0);
        /* Seeing few bursts says little about how many there are: the rule of three, in bursts. */
        const double unseen =
            3 * (m->d > 0 ? max(variance, burst * burst) / max(m->d, burst) : burst);
        if (!isnan(factor))
            estimate.loss_ci = min((factor * sqrt(variance) + unseen) / offered, 1);
    }
    return estimate;
}

/* Fits delay = mean * count + controls, and leaves each batch's influence on the mean. */
static Fit fit_class(const Batches *batches, size_t cls, Observation *rows, double *influence) {
    const bool all = cls == class_count(batches->experiment->scenario);
    uint32_t controls = 0;
    for (size_t b = 0; b < batches->list.count; b++) {
        const Batch *batch = &batches->list.at[b];
        rows[b] = (Observation){.y = batch->totals[cls].delay, .x = {batch->totals[cls].count}};
        controls = controls_for(&batch->controls, batches->monitored, all ? NONE : (uint32_t)cls,
                                rows[b].x + 1);
    }
    /* A class that sends a handful of packets per batch says too little about the coefficients. */
    if (batches->list.count < BATCHES_FOR_CONTROLS ||
        batches->classes[cls].n < 100.0 * (double)batches->list.count)
        controls = 0;
    const Fit fit = fit_mean(rows, batches->list.count, controls, influence);
    return controls == 0 || fit.mean > 0 ? fit : fit_mean(rows, batches->list.count, 0, influence);
}

/* The jackknife interval of a's relative error less b's; b may be null. It is widened by the
 * skewness term of the Edgeworth expansion for a two-sided interval, which bursts make large. */
static double relative_interval(const Batches *batches, Fit a, const double *of_a, Fit b,
                                const double *of_b) {
    double squares = 0, cubes = 0;
    for (size_t i = 0; i < batches->list.count; i++) {
        const double change = of_a[i] / a.mean - (of_b ? of_b[i] / b.mean : 0);
        squares += change * change;
        cubes += change * change * change;
    }
    const double count = min(effective_batches(batches), of_b ? min(a.rows, b.rows) : a.rows);
    const double skewness = squares > 0 ? cubes / (squares * sqrt(squares)) : 0;
    return student(count - 1 - a.controls) * (1 + SKEW_FACTOR * skewness * skewness) *
           sqrt(squares * (count - 1) / count);
}

Status estimate_classes(const Batches *batches, Measurement *measurement, Context *cx) {
    const size_t classes = class_count(batches->experiment->scenario), count = batches->list.count;
    SCRATCH(scratch);
    const double *factors = interval_factors(batches, &scratch), burst = typical_burst(batches);
    Observation *rows = NEW(&scratch, Observation, count);
    double *of_first = NEW(&scratch, double, count), *of_other = NEW(&scratch, double, count);
    TRY(arena_check(&scratch, cx));
    Fit first = {0};
    for (size_t c = 0; c <= classes; c++) {
        double *influence = c ? of_other : of_first;
        const Fit fit = fit_class(batches, c, rows, influence);
        const double propagation = batches->experiment->propagation.classes[c];
        Estimate estimate = estimate_from(&batches->classes[c], factors, burst, propagation);
        const double plain = estimate.delay;
        estimate.delay = fit.mean;
        estimate.delay_ci =
            allow_for_skew(fit.mean * relative_interval(batches, fit, influence, fit, NULL),
                           fit.mean - propagation, batches->classes[c].n);
        measurement->controlled |= fit.controls > 0;
        if (c == 0)
            first = fit;
        if (c == classes) {
            measurement->overall = estimate;
            break;
        }
        ClassMeasurement *out = &measurement->classes[c];
        out->estimate = estimate;
        out->plain_delay = plain;
        out->ratio = fit.mean / first.mean;
        const double packets = min(batches->classes[0].n, batches->classes[c].n);
        out->ratio_ci =
            allow_for_skew(out->ratio * relative_interval(batches, fit, influence, first, of_first),
                           c ? out->ratio : 0, packets);
    }
    return OK;
}

Status estimate_details(const Batches *batches, Measurement *measurement, Context *cx) {
    const Scenario *scenario = batches->experiment->scenario;
    const Plan *plan = batches->experiment->plan;
    const size_t paths = plan->paths.count;
    const Propagation *propagation = &batches->experiment->propagation;
    Arena *arena = &measurement->arena;
    const double *factors = interval_factors(batches, arena), burst = typical_burst(batches);
    measurement->paths = NEW(arena, Estimate, paths);
    measurement->pairs = NEW(arena, Estimate, demand_count(scenario));
    measurement->queues = NEW(arena, Estimate, queue_count(scenario));
    TRY(arena_check(arena, cx));
    for (size_t p = 0; p < paths; p++)
        measurement->paths[p] =
            demand_table(plan, plan->paths.at[p].demand)
                ? (Estimate){NAN, NAN, NAN, NAN, 0, 0}
                : estimate_from(&batches->paths[p], factors, burst, propagation->paths[p]);
    for (size_t d = 0; d < demand_count(scenario); d++)
        measurement->pairs[d] =
            estimate_from(&batches->pairs[d], factors, burst, propagation->pairs[d]);
    for (size_t q = 0; q < queue_count(scenario); q++) {
        measurement->queues[q] = estimate_from(&batches->queues[q], factors, burst, 0);
        measurement->queues[q].delay += link_at(scenario, q / class_count(scenario))->delay;
    }
    return OK;
}
