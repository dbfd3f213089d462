#include "predict/analytic/finite.h"

#include "base/compiler.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum { MAX_STATES = 50000, MAX_ARRIVALS = 2000 };

/* The number A of arrivals during one transmission. */
typedef struct {
    double none;    /* P(A = 0) */
    double *more;   /* [k] P(A > k) */
    double *excess; /* [k] E max(A - k, 0) */
    size_t length;  /* both are 0 from here on */
} Arrivals;

static double chance_of_more(const Inflow *inflows, size_t count, double per_bit, double packets,
                             unsigned k) {
    double chance = 0;
    for (size_t i = 0; i < count; i++) {
        const SourceLaw *law = inflows[i].law;
        const double share = inflows[i].rate / (mean_bits(law) * packets);
        for (uint32_t s = 0; s < law->size.count; s++) {
            const double mean = per_bit * law->size.bits[s];
            chance += share * law->size.probability[s] *
                      (has_exponential_sizes(law) ? pow(mean / (1 + mean), k + 1)
                                                  : gsl_cdf_poisson_Q(k, mean));
        }
    }
    return chance;
}

static void tabulate(Arrivals *a, const Inflow *inflows, size_t count, double capacity,
                     double packets, double load) {
    double counted = 0;
    do {
        counted += a->more[a->length] =
            chance_of_more(inflows, count, packets / capacity, packets, (unsigned)a->length);
    } while (a->more[a->length++] > 1e-30 && a->length < MAX_ARRIVALS);
    a->none = max(1 - a->more[0], 1e-100);
    double excess = a->length == MAX_ARRIVALS ? max(load - counted, 0) : 0;
    for (size_t k = a->length; k-- > 0;)
        a->excess[k] = excess += a->more[k];
}

/* Sums over the unnormalized distribution of the number of packets left behind by a departure. */
typedef struct {
    double chance, packets, lost;
} Sums;

/* Solves the chain by level crossing. That adds only positive terms, so it is numerically stable at
 * any load. */
static Sums walk_states(const Arrivals *a, double *left, size_t states) {
    left[0] = 1;
    Sums sums = {1, 0, states - 1 < a->length ? a->excess[states - 1] : 0};
    for (size_t j = 1; j < states; j++) {
        const size_t first = j > a->length ? j - a->length + 1 : 1;
        double up = j - 1 < a->length ? left[0] * a->more[j - 1] : 0;
        for (size_t i = first; i < j; i++)
            up += left[i] * a->more[j - i];
        left[j] = up / a->none;
        sums.chance += left[j];
        sums.packets += (double)j * left[j];
        sums.lost += states - j < a->length ? left[j] * a->excess[states - j] : 0;
        if (left[j] < 1e-200)
            break;
        if (left[j] < 1e100)
            continue;
        const double shrink = 1 / left[j];
        for (size_t i = first; i <= j; i++)
            left[i] *= shrink;
        left[0] *= shrink;
        sums = (Sums){sums.chance * shrink, sums.packets * shrink, sums.lost * shrink};
    }
    return sums;
}

static bool is_markovian(const Inflow *inflows, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!has_exponential_sizes(inflows[i].law) ||
            inflows[i].law->size.bits[0] != inflows[0].law->size.bits[0])
            return false;
    return true;
}

/* M/M/1/K. An admitted packet finds a truncated geometric number ahead of it; above load 1 the
 * same holds, mirrored, for the free places. */
static FiniteQueue markovian_queue(double load, double service, double room) {
    const double decay = max(fabs(log(load)), 1e-5 / room); /* at load 1 the formulas are 0/0 */
    const double found = 1 / expm1(decay) - room / expm1(room * decay);
    const double likeliest = expm1(-decay) / expm1(-(room + 1) * decay);
    if (load > 1)
        return (FiniteQueue){likeliest, (room - 1 - found) * service};
    return (FiniteQueue){likeliest * exp(-room * decay), max(found, 0) * service};
}

Status solve_finite_queue(const Inflow *inflows, size_t count, double capacity, double room,
                          FiniteQueue *queue, Context *cx) {
    double packets = 0, load = 0;
    for (size_t i = 0; i < count; i++) {
        packets += inflows[i].rate / mean_bits(inflows[i].law);
        load += inflows[i].rate / capacity;
    }
    if (is_markovian(inflows, count)) {
        *queue = markovian_queue(load, load / packets, room);
        return OK;
    }
    const size_t states = (size_t)clamp(room, 1, MAX_STATES);
    SCRATCH(scratch);
    Arrivals arrivals = {.more = NEW(&scratch, double, MAX_ARRIVALS),
                         .excess = NEW(&scratch, double, MAX_ARRIVALS)};
    double *left = NEW(&scratch, double, states);
    TRY(arena_check(&scratch, cx));
    tabulate(&arrivals, inflows, count, capacity, packets, load);
    const Sums sums = walk_states(&arrivals, left, states);
    const double lost_per_sent = sums.lost / sums.chance, service = load / packets;
    const double delay =
        (sums.packets / sums.chance + (double)states * lost_per_sent) / packets; /* Little */
    queue->loss = lost_per_sent / (1 + lost_per_sent);
    queue->wait =
        max(delay - service, 0) + (load > 1 ? max(room - (double)states, 0) * service : 0);
    return OK;
}
