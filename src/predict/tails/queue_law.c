#include "predict/tails/queue_law.h"

#include "base/compiler.h"
#include "predict/tails/truncation.h"

#include <math.h>

static double residual_share(const QueueLaw *law, size_t cls) {
    const double factor = cls < law->cls ? law->before : cls == law->cls ? law->own : law->after;
    return law->state->classes[cls].load * factor;
}

/* Before `stretch`. */
static Moments residual_moments(const QueueLaw *law) {
    Moments sum = {0};
    for (size_t c = 0; c < law->state->count; c++)
        add_residual(&sum, law->state, c, residual_share(law, c));
    return sum;
}

typedef struct {
    double mean, variance, third;
} Cumulants;

static Cumulants cumulants_of(Moments m) {
    return (Cumulants){m.first, m.second - m.first * m.first,
                       m.third - 3 * m.first * m.second + 2 * m.first * m.first * m.first};
}

static Moments moments_of(Cumulants k) {
    return (Moments){k.mean, k.variance + k.mean * k.mean,
                     k.third + 3 * k.mean * k.variance + k.mean * k.mean * k.mean};
}

/* Takacs's recurrence for the wait in an M/G/1 queue. `work` is the load times the moments of the
 * residual transmission time. */
static Moments takacs_wait(Moments work, double idle) {
    const double first = work.first / idle, second = (work.second + 2 * work.first * first) / idle;
    return (Moments){first, second,
                     (work.third + 3 * work.second * first + 3 * work.first * second) / idle};
}

/* Under priority, a packet that must wait meets a residual transmission and the M/G/1 wait of the
 * classes down to its own. The busy periods of the classes before it then stretch that sum. Sets
 * the residual's shares, and returns the moments of all but the residual. */
static Moments priority_backlog(QueueLaw *law) {
    const LinkState *state = law->state;
    Moments work = {0};
    double left = 1;
    for (size_t c = 0; c < law->cls; c++) {
        add_residual(&work, state, c, state->classes[c].load);
        left -= state->classes[c].load;
    }
    const double idle = max(left - state->classes[law->cls].load, 1 - state->load),
                 c1 = 1 / max(left, idle), c2 = 2 * work.first * c1 * c1 * c1,
                 c3 = 3 * work.second * c1 * c1 * c1 * c1 + 3 * c2 * c2 / c1;
    add_residual(&work, state, law->cls, state->classes[law->cls].load);
    law->after = 1 / (state->load * idle);
    law->before = law->own = (1 - state->load) * law->after;
    const Cumulants r = cumulants_of(residual_moments(law)),
                    w = cumulants_of(takacs_wait(work, idle)),
                    x = {r.mean + w.mean, r.variance + w.variance, r.third + w.third};
    const double more = (1 - left) * c1; /* c1 - 1, without the cancellation */
    return moments_of((Cumulants){
        w.mean + more * x.mean, w.variance + more * (c1 + 1) * x.variance + c2 * x.mean,
        w.third + more * (c1 * c1 + c1 + 1) * x.third + 3 * c1 * c2 * x.variance + c3 * x.mean});
}

static Moments fifo_backlog(const LinkState *state) {
    const Moments r = state->residual;
    const double load = state->load;
    return takacs_wait((Moments){load * r.first, load * r.second, load * r.third}, 1 - load);
}

/* The gamma term with these three moments. If none has them, that with the first two which is
 * never 0. */
static GammaTerm match_moments(Moments m) {
    const double biased = max(m.second / m.first, m.first * (1 + 1e-6)),
                 scale = max(m.third / m.second - biased, biased / 20),
                 shape = max(biased / scale - 1, m.first / (biased - m.first));
    return (GammaTerm){min(m.first * (shape + 1) / (shape * biased), 1), shape,
                       biased / (shape + 1)};
}

/* A term of that mean, which is more by `excess` when it is not 0. */
static GammaTerm term_with(double mean, double excess, double shape) {
    return (GammaTerm){mean > 0 ? mean / (mean + excess) : 0, shape, (mean + excess) / shape};
}

static double excess_of(GammaTerm term) {
    return (1 - term.probability) * term.shape * term.scale;
}

/* Takes the residual out of a mean wait, and returns the mean backlog of a packet that waits. */
static double backlog_mean(QueueLaw *law, double wait) {
    const double residual = law->stretch * residual_moments(law).first;
    law->busy = min(law->busy, wait / residual);
    return law->busy > 0 ? max(wait / law->busy - residual, 0) : 0;
}

static void set_exact_shape(QueueLaw *law) {
    const LinkState *state = law->state;
    const Moments moments = state->link->discipline->sharing == SHARING_PRIORITY
                                ? priority_backlog(law)
                                : fifo_backlog(state);
    if (!(moments.first > 0 && moments.second > 0))
        return;
    const GammaTerm exact = match_moments(moments);
    law->backlog[law->terms++] =
        term_with(backlog_mean(law, state->wait[law->cls]), excess_of(exact), exact.shape);
}

static double logistic(double x) {
    return 1 / (1 + exp(-x));
}

/* From 0 for a class that is alone, and so meets an M/G/1 queue, to nearly 1. */
static double rivalry(const LinkState *state, size_t cls) {
    const ClassLoad own = state->classes[cls];
    const double fraction = own.load / state->load,
                 rivals = max(2 - fraction - fraction * own.residual / state->residual.first, 0);
    return rivals / (rivals + 0.15);
}

/* Under a fluid, a packet is also held up by rivals that arrive while it is being sent. */
static double fluid_busy(const LinkState *state, size_t cls) {
    const SizeLaw *size = &state->sizes[cls];
    const SizeMix *mix = &size->law->size;
    double arrivals = 0, undisturbed = 0; /* per bit sent */
    for (size_t c = 0; c < state->count; c++)
        arrivals += c == cls ? 0 : state->classes[c].load / state->sizes[c].mean;
    for (uint32_t s = 0; s < mix->count; s++)
        undisturbed += mix->probability[s] * (size->exponential ? 1 / (1 + arrivals * size->mean)
                                                                : exp(-arrivals * mix->bits[s]));
    return max(1 - (1 - state->load) * undisturbed, state->load);
}

/* A fluid has no transmission to wait for, so the class's own stands in, at a fitted scale. */
static void set_fluid_residual(QueueLaw *law, double wait, double gate, double output) {
    const LinkState *state = law->state;
    const ClassLoad own = state->classes[law->cls];
    const double share = (1 - gate) * (1 - state->load) + gate * logistic(output - 1);
    law->before = law->after = 0;
    law->own = 1 / own.load;
    law->busy = fluid_busy(state, law->cls);
    law->stretch = max(share * wait / (law->busy * own.residual), 1e-9);
}

static void set_learned_shape(QueueLaw *law, DelayMeasure measure, const double *shape) {
    const LinkState *state = law->state;
    const SizeLaw *size = &state->sizes[law->cls];
    const bool fluid = state->link->discipline->sharing == SHARING_FLUID;
    const double gate = rivalry(state, law->cls), residual = state->residual.first;
    double wait = state->wait[law->cls];
    if (measure != MEASURE_WAIT) {
        const double sized = gate * logistic(shape[SHAPE_OWN_SIZE] - 2) *
                             min(size->deviation / size->mean, 1) *
                             (fluid ? wait : max(wait - law->busy * residual, 0));
        law->per_bit = sized / size->mean;
        wait -= sized;
    }
    if (fluid)
        set_fluid_residual(law, wait, gate, shape[SHAPE_RESIDUAL]);
    const GammaTerm fifo = match_moments(fifo_backlog(state));
    const double mean = backlog_mean(law, wait),
                 unit = fluid ? state->wait[law->cls] / law->busy : residual,
                 excess = (1 - gate) * excess_of(fifo) + gate * unit * exp(shape[SHAPE_EXCESS]),
                 slow_share = gate * logistic(shape[SHAPE_SLOW_SHARE] - 1),
                 slow_scale = (mean + excess) * (1 + exp(shape[SHAPE_SLOW_SCALE] - 1));
    if (!(mean > 0))
        return;
    const GammaTerm slow = {slow_share * mean / slow_scale, 1, slow_scale};
    GammaTerm fast =
        term_with((1 - slow_share) * mean / (1 - slow.probability), excess,
                  pow(fifo.shape, 1 - gate) * exp(gate * 2 * tanh(shape[SHAPE_GAMMA] / 2)));
    fast.probability *= 1 - slow.probability;
    law->backlog[law->terms++] = fast;
    law->backlog[law->terms++] = slow;
}

void queue_law_init(QueueLaw *law, const LinkState *state, uint32_t cls, TailQuery query,
                    const double shape[SHAPE_COUNT]) {
    /* Arrivals that are lost found the link busy; those spaced out upstream do so less often. */
    const double loss = state->queues[cls].loss, load = state->load,
                 busy = max(load - loss, load * load / 2) / (1 - loss);
    law->state = state;
    law->cls = cls;
    law->busy = min(busy, 1) * pow(min(state->smoothing, 1), 1 - load);
    law->before = law->own = law->after = 1 / load;
    law->stretch = 1;
    law->per_bit = 0;
    law->truncated = loss > query.tail / 100;
    law->terms = 0;
    if (needs_learned_shape(state))
        set_learned_shape(law, query.measure, shape);
    else
        set_exact_shape(law);
    truncate_backlog(law, query.tail);
}

Lattice queue_lattice(const QueueLaw *law, double step) {
    const LinkState *state = law->state;
    const double per_bit = law->stretch / state->link->capacity;
    StopLoss residual = {.step = step}, backlog = {.step = step};
    for (size_t c = 0; c < state->count; c++) {
        const SizeLaw *size = &state->sizes[c];
        const SizeMix *mix = &size->law->size;
        const double share = residual_share(law, c);
        if (size->exponential)
            stop_loss_add_exponential(&residual, share, size->mean * per_bit);
        for (uint32_t s = 0; !size->exponential && share > 0 && s < mix->count; s++)
            stop_loss_add_uniform(&residual,
                                  share * mix->probability[s] * mix->bits[s] / size->mean,
                                  mix->bits[s] * per_bit);
    }
    for (size_t t = 0; t < law->terms; t++)
        stop_loss_add_gamma(&backlog, law->backlog[t]);
    Lattice sum = lattice_from(&backlog);
    const Lattice rest = lattice_from(&residual);
    lattice_convolve(&sum, &rest);
    for (int j = 0; j < LATTICE_CELLS; j++)
        sum.survival[j] *= law->busy;
    sum.blur *= law->busy;
    return sum;
}

double queue_variance(const QueueLaw *law) {
    const Moments residual = scaled_moments(residual_moments(law), law->stretch);
    double first = 0, second = 0;
    for (const GammaTerm *term = law->backlog; term < law->backlog + law->terms; term++) {
        const double mean = term->probability * term->shape * term->scale;
        first += mean;
        second += mean * (term->shape + 1) * term->scale;
    }
    const double mean = law->busy * (first + residual.first);
    return max(law->busy * (second + 2 * first * residual.first + residual.second) - mean * mean,
               0);
}

static double gamma_reach(GammaTerm term, double chance) {
    const double odds = term.probability / chance, depth = log1p(odds);
    return term.scale * (depth + (term.shape - 1) * odds / (1 + odds) +
                         (sqrt(term.shape) - 1) * sqrt(depth) * odds / (1 + odds));
}

double queue_reach(const QueueLaw *law, double chance) {
    const LinkState *state = law->state;
    double bits = 0, backlog = 0;
    for (size_t c = 0; c < state->count; c++) {
        const SizeLaw *size = &state->sizes[c];
        const SizeMix *mix = &size->law->size;
        for (uint32_t s = 0; s < mix->count; s++) {
            const double odds = law->busy * residual_share(law, c) * mix->probability[s] *
                                mix->bits[s] / (size->mean * chance);
            bits = max(bits, mix->bits[s] * (size->exponential ? log1p(odds) : odds / (1 + odds)));
        }
    }
    for (size_t t = 0; t < law->terms && law->busy > 0; t++)
        backlog = max(backlog, gamma_reach(law->backlog[t], chance / law->busy));
    return hypot(bits * law->stretch / state->link->capacity, backlog);
}

bool is_mm1(const QueueLaw *law) {
    const LinkState *state = law->state;
    if (law->truncated || (state->present > 1 && state->link->discipline->sharing != SHARING_FIFO))
        return false;
    for (size_t c = 0; c < state->count; c++)
        if (state->classes[c].load > 0 &&
            !(state->sizes[c].exponential && state->sizes[c].mean == state->sizes[law->cls].mean))
            return false;
    return true;
}
