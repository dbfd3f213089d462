#include "predict/tails/queue_law.h"

#include "base/compiler.h"

#include <math.h>

/* Before `stretch`. */
static Moments residual_moments(const QueueLaw *law) {
    Moments sum = {0};
    for (size_t c = 0; c < law->state->count; c++)
        add_residual(&sum, law->state, c, law->residual_share[c]);
    return sum;
}

/* What a packet that follows one of the class's sizes waits for it. An exact size gives a term of
 * infinite shape, whose `scale` holds the time itself. */
static GammaTerm following_term(const QueueLaw *law, size_t cls, uint32_t index) {
    const LinkState *state = law->state;
    const SizeLaw *size = &state->sizes[cls];
    const double bits = size->law->size.bits[index], capacity = state->link->capacity,
                 lead = state->sizes[law->cls].mean * state->origins[law->cls].speedup / bits,
                 share = state->classes[cls].load / state->load *
                         size->law->size.probability[index] * bits / size->mean;
    if (size->exponential)
        return (GammaTerm){share * (1 + lead) * exp(-lead), (2 + lead) / (1 + lead),
                           bits / capacity};
    return (GammaTerm){share, INFINITY, max(1 - lead, 0) * bits / capacity};
}

/* The first two. */
static Moments following_moments(const QueueLaw *law) {
    Moments sum = {0};
    for (size_t c = 0; c < law->state->count; c++)
        for (uint32_t s = 0; s < law->state->sizes[c].law->size.count; s++) {
            const GammaTerm term = following_term(law, c, s);
            const double mean = isinf(term.shape) ? term.scale : term.shape * term.scale;
            mix_moments(&sum, term.probability,
                        (Moments){mean, mean * mean * (1 + 1 / term.shape), 0});
        }
    return sum;
}

/* The first two moments of the wait for the transmission in progress, following or not. */
static Moments blocking_moments(const QueueLaw *law) {
    Moments sum = {0};
    mix_moments(&sum, 1 - law->following, scaled_moments(residual_moments(law), law->stretch));
    if (law->following > 0)
        mix_moments(&sum, law->following, following_moments(law));
    return sum;
}

/* Of each class's packets, the share that is served before a packet of ours that comes after them,
 * and the share that is even if they come later. */
typedef struct {
    double ahead[MAX_CLASSES], overtaking[MAX_CLASSES];
} Precedence;

/* Under priorities, a packet that must wait meets a residual transmission and the M/G/1 wait of the
 * traffic that stays ahead. The busy periods of what overtakes then stretch that sum. Sets the
 * residual's shares, and returns the moments of the rest. */
static Moments priority_backlog(QueueLaw *law, const Precedence *precedence, Stream *ahead) {
    const LinkState *state = law->state;
    Stream overtaking = {0};
    *ahead = (Stream){0};
    for (size_t c = 0; c < state->count; c++) {
        add_stream(ahead, state, c, precedence->ahead[c]);
        add_stream(&overtaking, state, c, precedence->overtaking[c]);
    }
    const double scale = state->load * max(1 - ahead->load, 1 - state->load);
    for (size_t c = 0; c < state->count; c++)
        law->residual_share[c] =
            state->classes[c].load * (1 - state->load * precedence->ahead[c]) / scale;
    const Moments residual = residual_moments(law);
    return remainder_moments(
        delay_cycle_moments(sum_moments(residual, fifo_moments(*ahead)), overtaking), residual);
}

static Moments fifo_backlog(const LinkState *state) {
    Stream all = {.load = state->load};
    mix_moments(&all.work, state->load, state->residual);
    return fifo_moments(all);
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
    const double residual = blocking_moments(law).first;
    law->busy = min(law->busy, wait / residual);
    return law->busy > 0 ? max(wait / law->busy - residual, 0) : 0;
}

static void set_exact_shape(QueueLaw *law) {
    const LinkState *state = law->state;
    const bool fifo = state->link->discipline->sharing != SHARING_PRIORITY;
    Precedence precedence;
    for (size_t c = 0; c < state->count; c++) {
        const bool ahead = can_precede(state->classes, fifo, c, law->cls);
        precedence.ahead[c] = ahead;
        precedence.overtaking[c] = ahead && !can_precede(state->classes, fifo, law->cls, c);
    }
    Stream ahead;
    const Moments moments = priority_backlog(law, &precedence, &ahead);
    if (!(moments.first > 0 && moments.second > 0))
        return;
    const GammaTerm exact = match_moments(moments);
    law->backlog.terms[law->backlog.count++] =
        term_with(backlog_mean(law, law->mean), excess_of(exact), exact.shape);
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
    for (size_t c = 0; c < state->count; c++)
        law->residual_share[c] = c == law->cls;
    law->busy = fluid_busy(state, law->cls);
    law->stretch = max(share * wait / (law->busy * own.residual), 1e-9);
}

/* A weighted scheduler is taken as a partial priority, which follows the ratios of the waits. */
static Moments weighted_backlog(QueueLaw *law, const double *shape, Stream *ahead) {
    const LinkState *state = law->state;
    const double yielding = exp(shape[SHAPE_YIELDING] - 1);
    Precedence precedence;
    for (size_t c = 0; c < state->count; c++) {
        const double ratio = min(state->wait[c] / max(state->wait[law->cls], 1e-300), 1e9);
        precedence.ahead[c] = c == law->cls ? 1 : 1 / (1 + yielding * ratio * ratio);
        precedence.overtaking[c] =
            c == law->cls ? 0 : precedence.ahead[c] / (1 + 4 * ratio * ratio);
    }
    return priority_backlog(law, &precedence, ahead);
}

static void set_learned_shape(QueueLaw *law, DelayMeasure measure, const double *shape) {
    const LinkState *state = law->state;
    const SizeLaw *size = &state->sizes[law->cls];
    const bool fluid = state->link->discipline->sharing == SHARING_FLUID;
    Stream ahead;
    const Moments partial = weighted_backlog(law, shape, &ahead);
    const double gate = rivalry(state, law->cls), residual = residual_moments(law).first;
    double wait = law->mean;
    if (measure != MEASURE_WAIT) {
        const double sized =
            gate * logistic(shape[SHAPE_OWN_SIZE] - 2) * min(size->deviation / size->mean, 1) *
            (fluid ? wait : max(wait - law->busy * blocking_moments(law).first, 0));
        law->per_bit = sized / size->mean;
        wait -= sized;
    }
    if (fluid)
        set_fluid_residual(law, wait, gate, shape[SHAPE_RESIDUAL]);
    else
        law->stretch +=
            gate * logistic(shape[SHAPE_RESIDUAL] - 2) * backlog_mean(law, wait) / residual;
    const GammaTerm fifo = match_moments(fifo_backlog(state)),
                    near = match_moments(ahead.load > 0 ? fifo_moments(ahead) : partial);
    const double mean = backlog_mean(law, wait),
                 unit = fluid ? law->mean / law->busy : ahead.work.first / ahead.load,
                 excess = (1 - gate) * excess_of(fifo) + gate * unit * exp(shape[SHAPE_EXCESS]),
                 slow_share = gate * logistic(shape[SHAPE_SLOW_SHARE] - 1),
                 spread = max(partial.second / partial.first - partial.first, unit / 10),
                 slow_scale = mean + (fluid ? mean + unit : sqrt(spread * (mean + unit))) *
                                         exp(shape[SHAPE_SLOW_SCALE] - 0.5);
    if (!(mean > 0))
        return;
    const GammaTerm slow = {slow_share * mean / slow_scale, 1, slow_scale};
    GammaTerm fast = term_with((1 - slow_share) * mean / (1 - slow.probability), excess,
                               pow(fifo.shape, 1 - gate) * pow(fluid ? 1 : near.shape, gate) *
                                   exp(gate * 3 * tanh(shape[SHAPE_GAMMA] / 3)));
    fast.probability *= 1 - slow.probability;
    law->backlog.terms[law->backlog.count++] = fast;
    law->backlog.terms[law->backlog.count++] = slow;
}

/* Fed packets that wait less than fresh ones find the link busy less often. Those that wait more
 * do so first of all by following another. */
static void adjust_for_feeders(QueueLaw *law) {
    const LinkState *state = law->state;
    const Origins origins = state->origins[law->cls];
    const double fresh = origins.fresh_wait, residual = state->residual.first;
    if (law->mean < fresh) {
        law->busy *= pow(law->mean / fresh, min(law->busy * residual / fresh, 1));
        return;
    }
    const double gain = following_moments(law).first + max(fresh / law->busy - residual, 0) - fresh;
    if (!(gain > 0) || (state->present > 1 && state->link->discipline->sharing == SHARING_FLUID))
        return;
    const double chance =
        min((law->mean - fresh) / gain, origins.following * min(4 * gain / residual, 1));
    law->busy += chance * (1 - law->busy);
    law->following = chance / law->busy;
}

void queue_law_init(QueueLaw *law, const LinkState *state, uint32_t cls, bool fed, TailQuery query,
                    const double shape[SHAPE_COUNT], double *shares) {
    /* The arrivals that are lost are among those that find the link busy. */
    const double loss = state->queues[cls].loss, load = state->load;
    law->state = state;
    law->cls = cls;
    law->mean = fed ? state->origins[cls].fed_wait : state->origins[cls].fresh_wait;
    law->busy = min(max(load - loss, load * load / 2) / (1 - loss), 1);
    law->following = 0;
    if (fed)
        adjust_for_feeders(law);
    law->residual_share = shares;
    law->stretch = 1;
    law->per_bit = 0;
    law->truncated = loss > query.tail / 100;
    law->backlog.count = 0;
    /* A priority that does not pre-empt is solved exactly, whatever serves the others. */
    if (needs_learned_shape(state) &&
        (!state->classes[cls].priority || state->link->discipline->sharing == SHARING_FLUID))
        set_learned_shape(law, query.measure, shape);
    else
        set_exact_shape(law);
    law->truncated |= truncate_backlog(&law->backlog, state, cls, query.tail);
}

static void add_following(StopLoss *sum, const QueueLaw *law) {
    for (size_t c = 0; c < law->state->count; c++)
        for (uint32_t s = 0; s < law->state->sizes[c].law->size.count; s++) {
            GammaTerm term = following_term(law, c, s);
            term.probability *= law->following;
            if (isinf(term.shape))
                stop_loss_add_constant(sum, term.probability, term.scale);
            else
                stop_loss_add_gamma(sum, term);
        }
}

Lattice queue_lattice(const QueueLaw *law, double step) {
    const LinkState *state = law->state;
    const double per_bit = law->stretch / state->link->capacity;
    StopLoss residual = {.step = step}, backlog = {.step = step};
    for (size_t c = 0; c < state->count; c++) {
        const SizeLaw *size = &state->sizes[c];
        const SizeMix *mix = &size->law->size;
        const double share = (1 - law->following) * law->residual_share[c];
        if (size->exponential)
            stop_loss_add_exponential(&residual, share, size->mean * per_bit);
        for (uint32_t s = 0; !size->exponential && share > 0 && s < mix->count; s++)
            stop_loss_add_uniform(&residual,
                                  share * mix->probability[s] * mix->bits[s] / size->mean,
                                  mix->bits[s] * per_bit);
    }
    if (law->following > 0)
        add_following(&residual, law);
    for (size_t t = 0; t < law->backlog.count; t++)
        stop_loss_add_gamma(&backlog, law->backlog.terms[t]);
    Lattice sum = lattice_from(&backlog);
    const Lattice rest = lattice_from(&residual);
    lattice_convolve(&sum, &rest);
    for (int j = 0; j < LATTICE_CELLS; j++)
        sum.survival[j] *= law->busy;
    sum.blur *= law->busy;
    return sum;
}

double queue_variance(const QueueLaw *law) {
    const Moments residual = blocking_moments(law);
    double first = 0, second = 0;
    for (const GammaTerm *term = law->backlog.terms; term < law->backlog.terms + law->backlog.count;
         term++) {
        const double mean = term->probability * term->shape * term->scale;
        first += mean;
        second += mean * (term->shape + 1) * term->scale;
    }
    const double mean = law->busy * (first + residual.first);
    return max(law->busy * (second + 2 * first * residual.first + residual.second) - mean * mean,
               0);
}

double queue_reach(const QueueLaw *law, double chance) {
    const LinkState *state = law->state;
    double bits = 0, backlog = 0;
    for (size_t c = 0; c < state->count; c++) {
        const SizeLaw *size = &state->sizes[c];
        const SizeMix *mix = &size->law->size;
        for (uint32_t s = 0; s < mix->count; s++) {
            const double odds = law->busy * law->residual_share[c] * mix->probability[s] *
                                mix->bits[s] / (size->mean * chance);
            bits = max(bits, mix->bits[s] * (size->exponential ? log1p(odds) : odds / (1 + odds)));
        }
    }
    for (size_t t = 0; t < law->backlog.count && law->busy > 0; t++)
        backlog = max(backlog, gamma_reach(law->backlog.terms[t], chance / law->busy));
    return hypot(bits * law->stretch / state->link->capacity, backlog);
}

bool is_mm1(const QueueLaw *law) {
    const LinkState *state = law->state;
    if (law->truncated || state->concentration > 0 ||
        (state->present > 1 && state->link->discipline->sharing != SHARING_FIFO))
        return false;
    for (size_t c = 0; c < state->count; c++)
        if (state->classes[c].load > 0 &&
            !(state->sizes[c].exponential && state->sizes[c].mean == state->sizes[law->cls].mean))
            return false;
    return true;
}
