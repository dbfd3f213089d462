#include "sim/stats/estimates.h"

#include "base/compiler.h"
#include "sim/stats/lag.h"
#include "sim/stats/regression.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum { BATCHES_FOR_CONTROLS = 32, MIN_PACKETS_FOR_INTERVAL = 30 };
#define NOTABLE_LAG 0.1  /* of an interval */
#define SKEW_FACTOR 1.08 /* (z^4 + 2 z^2 - 3) / 18 at z = 1.96 */

static const DelayMeasure SOJOURN_FIRST[MEASURE_COUNT] = {MEASURE_SOJOURN, MEASURE_WAIT,
                                                          MEASURE_TOTAL};

/* As many equal batches as would tell as much about the variance (Satterthwaite). */
static double effective_batches(const Batches *batches) {
    return batches->length_squares > 0 ? batches->length * batches->length / batches->length_squares
                                       : 0;
}

static double student(double freedom) {
    return freedom >= 0.999 ? gsl_cdf_tdist_Pinv(0.975, freedom) : NAN;
}

/* Returns [k] the factor that turns the root of k batches' squared residuals into a half-width. */
static double *interval_factors(const Batches *batches, Arena *arena) {
    double *factor = NEW(arena, double, batches->list.count + 1);
    for (size_t k = 0; factor && k <= batches->list.count; k++) {
        const double count = min((double)k, effective_batches(batches));
        factor[k] = count > 1 ? student(count - 1) * sqrt(count / (count - 1)) : NAN;
    }
    return factor;
}

/* What is known of a sample besides its own sums. */
typedef struct {
    double propagation; /* its mean */
    double clump;       /* packets */
    double lag;         /* seconds; see lag.h */
} Foreseen;

static Foreseen foreseen_of_class(const Experiment *experiment, const Lags *lags, size_t cls) {
    return (Foreseen){experiment->propagation.classes[cls],
                      clump_at(experiment->clumps.classes, cls), lag_at(lags->classes, cls)};
}

/* Delays are skewed: a sample that missed the long ones has a low mean and a low variance, so
 * Student's interval `half` is too short above. The allowance is the larger of the second-order
 * term of an interval on the log scale, and the delay of three `typical` clumps that may not have
 * been seen. */
static double allow_for_skew(double half, double mean, double typical, double packets) {
    if (packets < MIN_PACKETS_FOR_INTERVAL)
        return NAN;
    return half + max(mean > 0 ? half * half / max(mean, half) : 0, 3 * typical / packets);
}

/* Stores a mean and its interval, widened for skew. `mean` excludes the planned propagation. The
 * sojourn must be set before the other measures. */
static void set_mean(Estimate *estimate, DelayMeasure measure, double mean, double half,
                     Foreseen foreseen) {
    const double sojourn = measure == MEASURE_SOJOURN ? mean : estimate->sojourn;
    half = allow_for_skew(half, measure == MEASURE_WAIT ? mean : sojourn, foreseen.clump * sojourn,
                          (double)estimate->delivered) +
           foreseen.lag;
    if (measure == MEASURE_TOTAL)
        estimate->delay = foreseen.propagation + mean, estimate->delay_ci = half;
    else if (measure == MEASURE_SOJOURN)
        estimate->sojourn = mean, estimate->sojourn_ci = half;
    else
        estimate->wait = mean, estimate->wait_ci = half;
}

static Estimate estimate_from(MomentTable table, size_t row, const double *factors,
                              double least_burst, Foreseen foreseen) {
    const Moments *m = &table.at[row];
    const DropMoments *lost = &table.drops[row];
    Estimate estimate = NO_ESTIMATE;
    estimate.delivered = (uint64_t)m->n;
    estimate.dropped = (uint64_t)lost->d;
    const double factor = factors[m->batches], offered = m->n + lost->d,
                 burst = max(least_burst, foreseen.clump);
    const bool spread = m->nn < m->n * m->n; /* deliveries in more than one batch */
    for (size_t i = 0; i < MEASURE_COUNT && m->n > 0; i++) {
        const DelayMeasure k = SOJOURN_FIRST[i];
        const double mean = m->s[k] / m->n,
                     squares = max(m->ss[k] - 2 * mean * m->sn[k] + mean * mean * m->nn, 0);
        set_mean(&estimate, k, mean, spread ? factor * sqrt(squares) / m->n : NAN, foreseen);
    }
    if (offered > 0) {
        const double p = estimate.loss = lost->d / offered, q = 1 - p;
        estimate.bit_loss = lost->bits / (m->bits + lost->bits);
        const double variance = max(q * q * lost->dd - 2 * p * q * lost->dn + p * p * m->nn, 0);
        /* Seeing few bursts says little about how many there are: the rule of three, in bursts. */
        const double unseen = 3 * max(variance / max(lost->d, burst), burst);
        if (!isnan(factor))
            estimate.loss_ci = min((factor * sqrt(variance) + unseen) / offered, 1);
    }
    return estimate;
}

/* Fits time = mean * count + controls, and leaves each batch's influence on the mean. */
static Fit fit_class(const Batches *batches, size_t cls, DelayMeasure measure, Observation *rows,
                     double *influence) {
    const bool all = cls == class_count(batches->experiment->scenario);
    uint32_t controls = 0;
    for (size_t b = 0; b < batches->list.count; b++) {
        const Batch *batch = &batches->list.at[b];
        rows[b] =
            (Observation){.y = batch->totals[cls].time[measure], .x = {batch->totals[cls].count}};
        controls = controls_for(&batch->controls, batches->monitored, all ? NONE : (uint32_t)cls,
                                rows[b].x + 1);
    }
    /* A class that sends a handful of packets per batch says too little about the coefficients. */
    if (batches->list.count < BATCHES_FOR_CONTROLS ||
        batches->classes.at[cls].n < 100.0 * (double)batches->list.count)
        controls = 0;
    const Fit fit = fit_mean(rows, batches->list.count, controls, influence);
    /* Only the total can be below 0, where packets on long paths are lost. */
    const bool possible = measure == MEASURE_TOTAL
                              ? fit.mean > -batches->experiment->propagation.classes[cls]
                              : fit.mean > 0;
    return controls == 0 || possible ? fit : fit_mean(rows, batches->list.count, 0, influence);
}

/* A class's mean of one measure, and how far it moves when each batch is left out. */
typedef struct {
    Fit fit;
    double mean;       /* with any propagation */
    double *influence; /* [batch] */
    double lag;
} Jackknife;

/* The half-width for a's mean less `factor` times b's. It is widened by the skewness term of the
 * Edgeworth expansion for a two-sided interval, which bursts make large. */
static double jackknife_interval(const Batches *batches, const Jackknife *a, const Jackknife *b,
                                 double factor) {
    double squares = 0, cubes = 0;
    for (size_t i = 0; i < batches->list.count; i++) {
        const double change = a->influence[i] - factor * b->influence[i];
        squares += change * change;
        cubes += change * change * change;
    }
    const double count = min(effective_batches(batches), min(a->fit.rows, b->fit.rows));
    const double skewness = squares > 0 ? cubes / squares / sqrt(squares) : 0;
    return student(count - 1 - a->fit.controls) * (1 + SKEW_FACTOR * skewness * skewness) *
           sqrt(squares * (count - 1) / count);
}

static Interval estimate_ratio(const Batches *batches, size_t cls, const Jackknife *own,
                               const Jackknife *first) {
    const double ratio = first->mean > 0 ? own->mean / first->mean : NAN,
                 packets = min(batches->classes.at[0].n, batches->classes.at[cls].n);
    const double half = jackknife_interval(batches, own, first, ratio) / first->mean;
    /* Unseen packets can move only the part of the mean that is measured. */
    const double uncertain = cls > 0 && own->mean > 0 ? ratio * fabs(own->fit.mean) / own->mean : 0;
    const double lag = cls > 0 ? (own->lag + ratio * first->lag) / first->mean : 0;
    return (Interval){ratio, allow_for_skew(half, ratio, uncertain, packets) + lag};
}

/* Sums by replication the influences on a's mean less `factor` times b's, over `unit`. */
static void sum_errors(const Batches *batches, const Jackknife *a, const Jackknife *b,
                       double factor, double unit, Numbers *errors, Arena *arena) {
    errors->count = 0;
    for (size_t i = 0; i < batches->list.count; i++) {
        const uint32_t replication = batches->list.at[i].replication;
        while (errors->count <= replication && !arena->failed)
            PUSH(arena, *errors, 0);
        if (!arena->failed)
            errors->at[replication] += (a->influence[i] - factor * b->influence[i]) / unit;
    }
}

static void add_weighted(const Batches *batches, Jackknife *sum, const Jackknife *own,
                         double weight) {
    sum->mean += weight * own->mean;
    sum->fit = (Fit){sum->fit.mean + weight * own->fit.mean,
                     (uint32_t)max(sum->fit.controls, own->fit.controls),
                     (uint32_t)min(sum->fit.rows, own->fit.rows)};
    for (size_t i = 0; i < batches->list.count; i++)
        sum->influence[i] += weight * own->influence[i];
}

/* Returns the interval of the cost-weighted delay. It includes each class's allowance for skew, and
 * so is NaN unless every class with traffic has an interval. */
static Interval weighted_interval(const Batches *batches, const Jackknife *sum, double bare_widths,
                                  const Measurement *measurement) {
    const Experiment *experiment = batches->experiment;
    double widths = 0;
    for (size_t c = 0; c < class_count(experiment->scenario); c++)
        if (experiment->plan->class_rate[c] > 0)
            widths += class_at(experiment->scenario, c)->cost_weight *
                      measurement->classes[c].estimate.delay_ci;
    return (Interval){sum->mean, jackknife_interval(batches, sum, sum, 0) + widths - bare_widths};
}

static Status estimate_measure(const Batches *batches, const Lags *lags, DelayMeasure measure,
                               Measurement *measurement, Context *cx) {
    const size_t all = class_count(batches->experiment->scenario), count = batches->list.count;
    SCRATCH(scratch);
    Observation *rows = NEW(&scratch, Observation, count);
    Jackknife first = {.influence = NEW(&scratch, double, count)},
              other = {.influence = NEW(&scratch, double, count)},
              weighted = {.fit.rows = (uint32_t)count, .influence = NEW(&scratch, double, count)};
    TRY(arena_check(&scratch, cx));
    double bare_widths = 0;
    for (size_t c = 0; c <= all; c++) {
        const Foreseen foreseen = foreseen_of_class(batches->experiment, lags, c);
        Jackknife *own = c ? &other : &first;
        own->fit = fit_class(batches, c, measure, rows, own->influence);
        own->mean = own->fit.mean + (measure == MEASURE_TOTAL ? foreseen.propagation : 0);
        own->lag = foreseen.lag;
        measurement->controlled |= own->fit.controls > 0;
        const double half = jackknife_interval(batches, own, own, 0);
        set_mean(c == all ? &measurement->overall : &measurement->classes[c].estimate, measure,
                 own->fit.mean, half, foreseen);
        if (c == all)
            break;
        ClassMeasurement *out = &measurement->classes[c];
        out->ratios[measure] = estimate_ratio(batches, c, own, &first);
        if (measure == batches->experiment->measure)
            sum_errors(batches, own, &first, out->ratios[measure].value, first.mean,
                       &out->ratio_errors, &measurement->arena);
        if (measure != MEASURE_TOTAL || !(batches->experiment->plan->class_rate[c] > 0))
            continue;
        sum_errors(batches, own, own, 0, 1, &out->delay_errors, &measurement->arena);
        const double weight = class_at(batches->experiment->scenario, c)->cost_weight;
        add_weighted(batches, &weighted, own, weight);
        bare_widths += weight * half;
    }
    if (measure == MEASURE_TOTAL)
        measurement->weighted_delay =
            weighted_interval(batches, &weighted, bare_widths, measurement);
    return arena_check(&measurement->arena, cx);
}

Status estimate_classes(const Batches *batches, Measurement *measurement, Context *cx) {
    const Experiment *experiment = batches->experiment;
    const size_t all = class_count(experiment->scenario);
    SCRATCH(scratch);
    const double *factors = interval_factors(batches, &scratch),
                 burst = experiment->clumps.least_burst;
    const Lags lags = find_lags(batches, &scratch);
    TRY(arena_check(&scratch, cx));
    for (size_t c = 0; c <= all; c++) {
        Estimate *estimate = c == all ? &measurement->overall : &measurement->classes[c].estimate;
        *estimate = estimate_from(batches->classes, c, factors, burst,
                                  foreseen_of_class(experiment, &lags, c));
        if (c < all)
            measurement->classes[c].plain_delay = estimate->delay;
    }
    for (size_t i = 0; i < MEASURE_COUNT; i++)
        TRY(estimate_measure(batches, &lags, SOJOURN_FIRST[i], measurement, cx));
    measurement->lags = false;
    for (size_t c = 0; c < all; c++) {
        ClassMeasurement *out = &measurement->classes[c];
        measurement->lags |= lag_at(lags.classes, c) > NOTABLE_LAG * out->estimate.wait_ci;
        out->ratio = out->ratios[experiment->measure].value;
        out->ratio_ci = out->ratios[experiment->measure].half_width;
    }
    return OK;
}

/* The largest of the pair's paths in use. A plan lists only some of a forwarding table's. */
static double pair_lag(const Experiment *experiment, const Lags *lags, uint32_t demand) {
    const Paths *paths = &experiment->plan->paths;
    double most = 0;
    for (size_t p = lags->queues ? paths_begin(paths, demand) : paths->count;
         p < paths->count && paths->at[p].demand == demand; p++)
        if (paths->at[p].rate > 0)
            most = max(most, path_lag(lags, experiment->scenario, &paths->at[p]));
    return most;
}

Status estimate_pairs(const Batches *batches, Measurement *measurement, Context *cx) {
    const Experiment *experiment = batches->experiment;
    const size_t demands = demand_count(experiment->scenario);
    if (!measurement->pairs) {
        measurement->pairs = NEW(&measurement->arena, Estimate, demands);
        measurement->pair_jitters = NEW(&measurement->arena, double, demands);
    }
    TRY(arena_check(&measurement->arena, cx));
    SCRATCH(scratch);
    const double *factors = interval_factors(batches, &scratch);
    const Lags lags = find_lags(batches, &scratch);
    TRY(arena_check(&scratch, cx));
    for (size_t d = 0; d < demands; d++) {
        measurement->pairs[d] = estimate_from(
            batches->pairs, d, factors, experiment->clumps.least_burst,
            (Foreseen){experiment->propagation.pairs[d], clump_at(experiment->clumps.pairs, d),
                       pair_lag(experiment, &lags, (uint32_t)d)});
        const double packets = batches->pairs.at[d].n, mean = batches->spreads[d].sum / packets;
        measurement->pair_jitters[d] =
            packets > 1 ? sqrt(max(batches->spreads[d].squares / packets - mean * mean, 0)) : NAN;
    }
    return OK;
}

/* A wait is taken as exponential, whose quantile moves this many times as far as its mean. */
static double tail_factor(const Scenario *scenario, size_t cls) {
    return max(-log1p(-class_at(scenario, cls)->tail), 1);
}

Status allow_tails_for_lag(const Batches *batches, Measurement *measurement, Context *cx) {
    const Scenario *scenario = batches->experiment->scenario;
    SCRATCH(scratch);
    const Lags lags = find_lags(batches, &scratch);
    for (size_t c = 0; lags.classes && c < class_count(scenario); c++)
        measurement->classes[c].estimate.tail_ci += tail_factor(scenario, c) * lags.classes[c];
    for (uint32_t d = 0; lags.queues && d < demand_count(scenario); d++)
        measurement->pairs[d].tail_ci += tail_factor(scenario, demand_at(scenario, d)->cls) *
                                         pair_lag(batches->experiment, &lags, d);
    return arena_check(&scratch, cx);
}

Status estimate_details(const Batches *batches, Measurement *measurement, Context *cx) {
    const Scenario *scenario = batches->experiment->scenario;
    const Plan *plan = batches->experiment->plan;
    const size_t paths = plan->paths.count;
    const Propagation *propagation = &batches->experiment->propagation;
    const Clumps *clumps = &batches->experiment->clumps;
    Arena *arena = &measurement->arena;
    const double *factors = interval_factors(batches, arena), burst = clumps->least_burst;
    const Lags lags = find_lags(batches, arena);
    TRY(estimate_pairs(batches, measurement, cx));
    measurement->paths = NEW(arena, Estimate *, paths);
    measurement->partial_paths.at = NEW(arena, Estimate, partial_path_count(plan));
    measurement->queues = NEW(arena, Estimate, queue_count(scenario));
    measurement->links = NEW(arena, LinkMeasurement, link_count(scenario));
    TRY(arena_check(arena, cx));
    for (size_t e = 0; e < link_count(scenario); e++) {
        const Estimate windows =
            estimate_from(batches->windows, e, factors, 1, (Foreseen){0, 1, 0});
        measurement->links[e].overload = (Interval){windows.loss, windows.loss_ci};
    }
    for (size_t p = 0; p < paths; p++) {
        if (is_sole_path(plan, p)) {
            measurement->paths[p] = &measurement->pairs[plan->paths.at[p].demand];
            continue;
        }
        const size_t own = measurement->partial_paths.count++;
        measurement->paths[p] = &measurement->partial_paths.at[own];
        *measurement->paths[p] =
            demand_table(plan, plan->paths.at[p].demand)
                ? NO_ESTIMATE
                : estimate_from(batches->paths, own, factors, burst,
                                (Foreseen){propagation->paths[p],
                                           clump_at(clumps->pairs, plan->paths.at[p].demand),
                                           path_lag(&lags, scenario, &plan->paths.at[p])});
    }
    for (size_t q = 0; q < queue_count(scenario); q++)
        measurement->queues[q] =
            estimate_from(batches->queues, q, factors, burst,
                          (Foreseen){link_at(scenario, q / class_count(scenario))->delay,
                                     clump_at(clumps->queues, q), lag_at(lags.queues, q)});
    return OK;
}
