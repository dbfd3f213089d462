/* An interrupted Poisson process: Poisson at its peak rate while on, and silent while off. The
 * periods are exponential or Pareto. */
#include "base/compiler.h"
#include "sim/traffic/arrivals.h"

#include <math.h>

enum {
    DEFAULT_PERIOD_GAPS = 10,
    MAX_CYCLES_PER_PACKET = 1000,
    /* Sources differ in their cycles, and the slow ones keep batches correlated well beyond the
     * mean cycle. */
    RELAXATION_CYCLES = 4,
};

typedef struct {
    double on, off; /* means, in seconds */
} Periods;

struct ArrivalState {
    const SourceLaw *law;
    Periods periods;
    double peak_gap; /* the mean time between packets while on */
    double on_until;
};

static Periods periods_of(const SourceLaw *law, double gap) {
    const double on = isnan(law->on) ? DEFAULT_PERIOD_GAPS * gap : law->on;
    return (Periods){on, isnan(law->off) ? on : law->off};
}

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

/* The Poisson clock stands still while the source is off. */
static double next_packet(ArrivalState *state, double previous, Draws *draws) {
    double time = previous + state->peak_gap * next_exponential(&draws->exponentials);
    while (time > state->on_until) {
        const double off = draw_period(state->law, state->periods.off, draws);
        time += off;
        state->on_until += off + draw_period(state->law, state->periods.on, draws);
    }
    return time;
}

static double start(ArrivalState *state, const SourceLaw *law, double gap, Draws *draws) {
    const Periods mean = periods_of(law, gap);
    *state = (ArrivalState){law, mean, gap * mean.on / (mean.on + mean.off), 0};
    double on_from = 0;
    if (random_uniform(&draws->uniforms) < mean.on / (mean.on + mean.off)) {
        state->on_until = draw_residual(law, mean.on, draws);
    } else {
        on_from = draw_residual(law, mean.off, draws);
        state->on_until = on_from + draw_period(law, mean.on, draws);
    }
    return next_packet(state, on_from, draws);
}

static Status check(const SourceLaw *law, double gap, Context *cx) {
    const Periods mean = periods_of(law, gap);
    if (gap <= MAX_CYCLES_PER_PACKET * (mean.on + mean.off))
        return OK;
    return FAIL(cx, ERR_INPUT,
                "a demand sends a packet every %g s, which is over %d on-off cycles; lengthen 'on' "
                "and 'off', or use poisson arrivals",
                gap, MAX_CYCLES_PER_PACKET);
}

static void shift_origin(ArrivalState *state, double seconds) {
    state->on_until -= seconds;
}

/* The dispersion is that of exponential periods. */
static Burstiness burstiness(const SourceLaw *law, double gap) {
    const Periods mean = periods_of(law, gap);
    const double cycle = mean.on + mean.off;
    return (Burstiness){2 * mean.off * mean.off / (cycle * gap), RELAXATION_CYCLES * cycle,
                        law->periods == PERIODS_PARETO && law->shape <= 2};
}

static const ArrivalOps OPS = {
    sizeof(ArrivalState),    start, next_packet, .check = check, .shift_origin = shift_origin,
    .burstiness = burstiness};

const ArrivalProcess ON_OFF_ARRIVALS = {{"on-off", "on-off"}, .ops = &OPS};
