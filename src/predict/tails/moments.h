/* Exact moments of waits in M/G/1 queues, and gamma distributions that match them. */
#ifndef WEIR_PREDICT_TAILS_MOMENTS_H
#define WEIR_PREDICT_TAILS_MOMENTS_H

/* E[X], E[X^2] and E[X^3]. */
typedef struct {
    double first, second, third;
} Moments;

/* A gamma distribution, as one term of a mixture. */
typedef struct {
    double probability, shape, scale;
} GammaTerm;

/* Poisson traffic. `work` is its load times the moments of its residual transmission time. */
typedef struct {
    double load;
    Moments work;
} Stream;

/* Of `factor` times the variable. */
static inline Moments scaled_moments(Moments moments, double factor) {
    return (Moments){moments.first * factor, moments.second * factor * factor,
                     moments.third * factor * factor * factor};
}

/* Adds a term to a mixture. */
static inline void mix_moments(Moments *sum, double probability, Moments term) {
    sum->first += probability * term.first;
    sum->second += probability * term.second;
    sum->third += probability * term.third;
}

/* Of the sum of two independent variables, and of what is left when `part` is taken from it. */
Moments sum_moments(Moments a, Moments b);
Moments remainder_moments(Moments sum, Moments part);
/* Of the wait under FIFO, by Takacs's recurrence. */
Moments fifo_moments(Stream stream);
/* Of the time to finish some work, when the stream's arrivals meanwhile are served first. */
Moments delay_cycle_moments(Moments work, Stream stream);

/* The term with these three moments, if the rest of the mixture is 0. Failing that, the one with
 * the first two that is never 0. */
GammaTerm match_moments(Moments moments);
/* Roughly the value that the term exceeds with that chance. */
double gamma_reach(GammaTerm term, double chance);

#endif
