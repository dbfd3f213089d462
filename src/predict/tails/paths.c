#include "predict/tails/paths.h"

#include "base/compiler.h"
#include "predict/tails/tandem.h"

/* Steps are powers of 2, so that paths share their queues' lattices. A path that needs more than
 * this share of one is blended with the next, lest its tail jump when the step does. */
#define BLEND_FROM 0.85
#define EXTRAPOLATED 6 /* a table is continued to this many times its length */
#define NEVER 1e-30

/* The paths whose tables include the time for a packet's bits share this. */
static const ExactSizes NO_EXACT_SIZES = {.nonzero = 1};

/* What a path's queues add up to. */
typedef struct {
    double per_bit, mean;
    double cubed_reach; /* beyond the means; the tails of a sum add roughly as cubes */
    double idle;        /* the chance of no wait at all */
    bool mm1;
    bool resampled;   /* each hop has a transmission time of its own */
    bool exact_sizes; /* the packet's size is one of a few, which the lattice would blur */
    double fewest_bits, most_bits; /* if so; otherwise the fewest are 0 */
} PathSums;

static bool is_resampled(const ClassModel *model, const PathLaw *law) {
    return model->scenario->settings.traffic.sizes == SIZES_RESAMPLE && law->hops > 1 &&
           own_size(model)->deviation > 0 && model->query.measure != MEASURE_WAIT;
}

static bool has_exact_sizes(const ClassModel *model, const PathLaw *law) {
    return model->query.measure == MEASURE_WAIT ||
           !(own_size(model)->exponential || is_resampled(model, law));
}

/* The hops must have been worked out. */
static PathSums sum_path(const ClassModel *model, const PathLaw *law) {
    const SizeLaw *size = own_size(model);
    const SizeMix *mix = &size->law->size;
    PathSums sums = {.idle = 1,
                     .mm1 = true,
                     .resampled = is_resampled(model, law),
                     .exact_sizes = has_exact_sizes(model, law)};
    sums.fewest_bits = sums.exact_sizes ? INFINITY : 0;
    for (uint32_t s = 0; s < mix->count; s++) {
        sums.fewest_bits = min(sums.fewest_bits, mix->bits[s]);
        sums.most_bits = max(sums.most_bits, mix->bits[s]);
    }
    for (uint32_t h = 0; h < law->hops; h++) {
        const Hop *hop = model->hops[law->links[h]];
        const double beyond = max(hop->reach - hop->mean, 0);
        sums.per_bit += hop->per_bit;
        sums.mean += hop->mean;
        sums.cubed_reach += beyond * beyond * beyond;
        sums.idle *= 1 - hop->law.busy;
        sums.mm1 &= hop->mm1;
    }
    return sums;
}

/* A sojourn in an M/M/1 queue is exponential, and so is a wait that is not 0. */
static void add_tandem(ClassModel *model, PathLaw law, PathLaws *laws) {
    double *means = arena_small(model->arena, NULL, law.hops * sizeof *means), longest = 0;
    if (!means)
        return;
    law.end = law.shift;
    for (uint32_t h = 0; h < law.hops; h++) {
        const Hop *hop = model->hops[law.links[h]];
        means[h] = model->query.measure == MEASURE_WAIT
                       ? hop->mean / max(hop->law.busy, NEVER)
                       : hop->mean + hop->per_bit * own_size(model)->mean;
        longest = max(longest, means[h]);
        law.end += 3 * means[h];
    }
    law.end += longest * (16 - log(model->query.tail));
    law.tandem = true;
    law.means = means;
    PUSH(model->arena, *laws, law);
}

/* The time that the path's lattice must span. */
static double span_of(const ClassModel *model, const PathLaw *law, const PathSums *sums) {
    const SizeLaw *size = own_size(model);
    if (sums->exact_sizes)
        return sums->mean + cbrt(sums->cubed_reach);
    const double bits = size->exponential ? size->mean * (log(REACH_MARGIN / model->query.tail) - 1)
                                          : sums->most_bits - size->mean,
                 beyond = bits * sums->per_bit,
                 parts = sums->resampled && size->exponential ? law->hops : 1;
    return sums->mean + size->mean * sums->per_bit +
           cbrt(sums->cubed_reach + beyond * beyond * beyond / (parts * parts));
}

static void add_tabulated(ClassModel *model, PathLaw law, const PathSums *sums, PathLaws *laws) {
    int level;
    const double span = max(span_of(model, &law, sums), NEVER), packets = law.packets,
                 used = frexp(span / LATTICE_CELLS, &level),
                 past = max(used - BLEND_FROM, 0) / (1 - BLEND_FROM),
                 coarser = past * past * (3 - 2 * past),
                 sizes =
                     sums->exact_sizes ? (sums->most_bits - sums->fewest_bits) * sums->per_bit : 0;
    law.level = (int16_t)level;
    law.shift += sums->fewest_bits * sums->per_bit;
    law.end = nextafter(law.shift + EXTRAPOLATED * span + sizes, INFINITY);
    law.packets = packets * (1 - coarser);
    PUSH(model->arena, *laws, law);
    law.packets = packets * coarser;
    law.level++;
    if (coarser > 0)
        PUSH(model->arena, *laws, law);
}

void add_path_law(ClassModel *model, const uint32_t *links, uint32_t hops, double packets,
                  PathLaws *laws) {
    PathLaw law = {.packets = packets,
                   .links = links,
                   .demand = model->demand,
                   .rate = (float)(packets * demand_bits(model->scenario, model->demand)),
                   .hops = hops};
    for (uint32_t h = 0; h < hops; h++) {
        const LinkState *state = &model->states[links[h]];
        law.packets *= state->classes[model->cls].load > 0 ? 1 - state->queues[model->cls].loss : 0;
        law.packets *= 1 - state->link->error_rate;
        law.shift += model->query.measure == MEASURE_TOTAL ? state->link->delay : 0;
        if (isinf(state->wait[model->cls]))
            law.shift = law.end = INFINITY;
    }
    if (!(law.packets > 0))
        return;
    if (isinf(law.shift)) {
        PUSH(model->arena, *laws, law);
        return;
    }
    for (uint32_t h = 0; h < hops; h++)
        if (!prepare_hop(model, links[h]))
            return;
    const PathSums sums = sum_path(model, &law);
    if (sums.mm1 && (hops == 1 || sums.resampled))
        add_tandem(model, law, laws);
    else
        add_tabulated(model, law, &sums, laws);
}

VECTORIZED static void store_survival(PathTable *table, const Lattice *lattice) {
    const double most = table->exact->nonzero;
#pragma omp simd
    for (int j = 0; j < LATTICE_CELLS; j++)
        table->survival[j] = (float)max(min(lattice->survival[j], most), NEVER);
}

/* The time, in steps, that the table exceeds with a chance below that of any time above 0. */
static double table_quantile(const PathTable *table, double chance) {
    const float *survival = table->survival;
    if (chance >= survival[0])
        return (table->exact->nonzero - chance) / (table->exact->nonzero - survival[0]) / 2;
    int j = 0;
    while (j < LATTICE_CELLS - 2 && survival[j + 1] > chance)
        j++;
    const double fall = max(log((double)survival[j] / survival[j + 1]), 0.01);
    return j + 0.5 + log(survival[j] / chance) / fall;
}

static void set_warp(const ClassModel *model, const PathLaw *law, PathTable *table) {
    double last = 0;
    for (int k = 0; k < TAIL_KNOTS; k++) {
        const double steps =
            table_quantile(table, max(KNOT_TAILS[k] * table->exact->nonzero, NEVER));
        last = max(steps, max(1.01 * last, 1e-3));
        table->warp.from[k] = (float)last;
    }
    learn_warp(path_roles(model, law), law->hops, &table->warp);
}

RoleWalk path_roles(const ClassModel *model, const PathLaw *law) {
    return role_walk_start(
        model, packets_of(model->scenario, &model->pairs->inflows, law->demand, law->rate),
        law->links, law->hops, !has_exact_sizes(model, law));
}

/* Null if memory ran out. */
static PathTable *tabulate(ClassModel *model, const PathLaw *law) {
    if (model->sizes)
        model->own = model->sizes[law->demand];
    const SizeLaw *size = own_size(model);
    const PathSums sums = sum_path(model, law);
    const double step = ldexp(1, law->level), spread = size->deviation * sums.per_bit;
    Lattice sum = {0};
    for (uint32_t h = 0; h < law->hops; h++) {
        const Lattice *lattice =
            hop_lattice(model, model->hops[law->links[h]], law->level, sums.resampled);
        if (!lattice)
            return NULL;
        if (h == 0)
            sum = *lattice;
        else
            lattice_convolve(&sum, lattice);
    }
    if (!sums.exact_sizes && !sums.resampled)
        add_transmission(&sum, size, sums.per_bit, step);
    lattice_sharpen(&sum);
    PathTable *table = arena_small(model->arena, NULL, sizeof *table);
    const ExactSizes exact = {spread > 0 ? &size->law->size : NULL, sums.fewest_bits, sums.per_bit,
                              1 - sums.idle};
    if (!table)
        return NULL;
    table->exact =
        sums.exact_sizes ? arena_small(model->arena, &exact, sizeof exact) : &NO_EXACT_SIZES;
    if (!table->exact)
        return NULL;
    store_survival(table, &sum);
    set_warp(model, law, table);
    return table;
}

static double table_survival(const PathTable *table, double step, double time) {
    if (time < 0)
        return 1;
    const double place = unwarped(&table->warp, time / step) - 0.5, nonzero = table->exact->nonzero;
    if (place < 0)
        return nonzero + (2 * place + 1) * (table->survival[0] - nonzero);
    const int j = (int)min(place, LATTICE_CELLS - 2);
    const double here = table->survival[j], next = table->survival[j + 1];
    if (place > LATTICE_CELLS - 1)
        return next * pow(min(next / here, 1), place - (LATTICE_CELLS - 1));
    /* A Pade approximant of the exponential through both points. */
    const double change = (place - j) * (next - here);
    return here * (here + next + change) / (here + next - change);
}

double path_survival(ClassModel *model, PathLaw *law, double delay) {
    if (delay < law->shift)
        return 1;
    if (delay >= law->end)
        return 0;
    if (law->tandem) {
        const double nonzero =
            model->query.measure == MEASURE_WAIT ? model->hops[law->links[0]]->law.busy : 1;
        return nonzero * (delay > law->shift
                              ? tandem_survival(law->means, law->hops, delay - law->shift)
                              : 1);
    }
    if (!law->table)
        law->table = tabulate(model, law);
    const PathTable *table = law->table;
    if (!table)
        return 0;
    const double time = delay - law->shift, step = ldexp(1, law->level);
    const ExactSizes *exact = table->exact;
    if (!exact->sizes)
        return table_survival(table, step, time);
    double sum = 0;
    for (uint32_t s = 0; s < exact->sizes->count; s++)
        sum += exact->sizes->probability[s] *
               table_survival(table, step,
                              time - (exact->sizes->bits[s] - exact->fewest_bits) * exact->per_bit);
    return sum;
}
