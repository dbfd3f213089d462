/* A source that is silent while off, and sends at its peak rate while on: as a Poisson process, or
 * at equal intervals. The periods are exponential or Pareto. */
#include "base/compiler.h"
#include "sim/traffic/arrivals.h"

#include <math.h>

enum {
    MAX_CYCLES_PER_PACKET = 1000,
    /* Sources differ in their cycles, and the slow ones keep batches correlated well beyond the
     * mean cycle. */
    RELAXATION_CYCLES = 4,
};

#define MIN_PARETO_VARIATION 0.3

struct ArrivalState {
    const SourceLaw *law;
    Periods periods;
    double peak_gap; /* the mean time between packets while on */
    double on_until;
};

static double draw_period(const SourceLaw *law, double mean, Draws *draws) {
    const double x = next_exponential(&draws->exponentials);
    if (law->periods == PERIODS_EXPONENTIAL)
        return mean * x;
    return mean * (law->shape - 1) / law->shape * exp(x / law->shape);
}

/* The residual life: what is left of the period that covers a random instant. */
static double draw_residual(const SourceLaw *law, double mean, Draws *draws) {
    const double x = next_exponential(&draws->exponentials);
    if (law->periods == PERIODS_EXPONENTIAL)
        return mean * x;
    const double shortest = mean * (law->shape - 1) / law->shape;
    if (random_uniform(&draws->uniforms) < shortest / mean)
        return shortest * random_uniform(&draws->uniforms);
    return shortest * exp(min(x / (law->shape - 1), 200));
}

/* The time at which the source has been on for `gaps` more of its peak gaps. Its clock stands still
 * while it is off, so its rate is exact however short the periods are. */
static double advance(ArrivalState *state, double previous, double gaps, Draws *draws) {
    double time = previous + state->peak_gap * gaps;
    while (time > state->on_until) {
        const double off = draw_period(state->law, state->periods.off, draws);
        time += off;
        state->on_until += off + draw_period(state->law, state->periods.on, draws);
    }
    return time;
}

static double next_packet(ArrivalState *state, double previous, Draws *draws) {
    const bool constant = state->law->on_arrivals == ON_CONSTANT;
    return advance(state, previous, constant ? 1 : next_exponential(&draws->exponentials), draws);
}

static double start(ArrivalState *state, const SourceLaw *law, double gap, Draws *draws) {
    const Periods mean = mean_periods(law, gap);
    *state = (ArrivalState){law, mean, gap * mean.on / (mean.on + mean.off), 0};
    double on_from = 0;
    if (random_uniform(&draws->uniforms) < mean.on / (mean.on + mean.off)) {
        state->on_until = draw_residual(law, mean.on, draws);
    } else {
        on_from = draw_residual(law, mean.off, draws);
        state->on_until = on_from + draw_period(law, mean.on, draws);
    }
    return law->on_arrivals == ON_CONSTANT
               ? advance(state, on_from, random_uniform(&draws->uniforms), draws)
               : next_packet(state, on_from, draws);
}

static Status check(const SourceLaw *law, double gap, Context *cx) {
    const Periods mean = mean_periods(law, gap);
    if (gap <= MAX_CYCLES_PER_PACKET * (mean.on + mean.off))
        return OK;
    return FAIL(cx, ERR_INPUT,
                "a source sends a packet every %g s, which is over %d on-off cycles; lengthen 'on' "
                "and 'off', or use poisson arrivals",
                gap, MAX_CYCLES_PER_PACKET);
}

static void shift_origin(ArrivalState *state, double seconds) {
    state->on_until -= seconds;
}

/* The dispersion is that of exponential periods and Poisson arrivals; constant ones have less. */
static Burstiness burstiness(const SourceLaw *law, double gap) {
    const Periods mean = mean_periods(law, gap);
    const double cycle = mean.on + mean.off;
    return (Burstiness){2 * mean.off * mean.off / (cycle * gap), RELAXATION_CYCLES * cycle,
                        law->periods == PERIODS_PARETO && law->shape <= 2};
}

static double peak_ratio(const SourceLaw *law, double gap) {
    const Periods mean = mean_periods(law, gap);
    return 1 + mean.off / mean.on;
}

/* The squared coefficient of variation of Pareto periods, counting none beyond `longest` means. */
static double pareto_variation(double shape, double longest) {
    const double shortest = (shape - 1) / shape, span = log(max(longest / shortest, 1)),
                 power = 2 - shape,
                 growth = fabs(power) < 1e-6 ? span : expm1(power * span) / power;
    return max(shortest * shortest * (1 + 2 * growth) - 1, MIN_PARETO_VARIATION);
}

/* With exponential periods, the rate's autocorrelation decays exponentially. Other periods stretch
 * that decay as they do the variance in the long run. */
static double excess_dispersion(const SourceLaw *law, double gap, double window) {
    const Periods mean = mean_periods(law, gap);
    double correlation_time = mean.on * mean.off / (mean.on + mean.off);
    if (law->periods == PERIODS_PARETO)
        correlation_time *= pareto_variation(law->shape, window / (2 * correlation_time));
    const double peak = peak_ratio(law, gap), x = window / correlation_time,
                 reached = x < 1e-5 ? x / 2 : 1 + expm1(-x) / x,
                 bursts = 2 * (peak - 1) * correlation_time / gap * reached;
    return bursts +
           (law->on_arrivals == ON_CONSTANT ? periodic_dispersion(window * peak / gap) : 0);
}

static const ArrivalOps OPS = {
    sizeof(ArrivalState),    start, next_packet, .check = check, .shift_origin = shift_origin,
    .burstiness = burstiness};

const ArrivalProcess ON_OFF_ARRIVALS = {
    {"on-off", "on-off"}, .alternates = true, .ops = &OPS, excess_dispersion, peak_ratio};
