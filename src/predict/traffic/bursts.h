/* How the traffic at each queue differs from Poisson. As in Whitt and You's robust queueing network
 * analyser, it is described by its index of dispersion for work, a function of the time scale.
 * Sources are independent, so their variances add, and a share p of a source's packets has p^2 of
 * its excess over Poisson. */
#ifndef WEIR_PREDICT_TRAFFIC_BURSTS_H
#define WEIR_PREDICT_TRAFFIC_BURSTS_H

#include "model/feeds.h"
#include "predict/analytic/gaussian.h"

/* Sums over the sources of one queue, as if nothing were lost upstream. Rates are shares of the
 * link's capacity. */
typedef struct {
    Curve excess; /* variance of work per second, beyond Poisson's */
    double rate_variance,
        rate_skew;      /* the second and third central moments of the sum of their rates */
    double peak_excess; /* that sum at its highest, less its mean */
    double periodic;    /* the sum of the squared rates of sources that space their packets */
    double shielded;    /* the share of the bursts that links upstream have already smoothed */
} Bursts;

/* Adds the sources of `term`, with all their rates multiplied by `part`. */
void add_bursts(Bursts *sum, double part, const Bursts *term);

/* Gives [link][class], or null if every demand is Poisson. O(TIME_SCALES * total hops). */
Status find_bursts(const Scenario *scenario, const Plan *plan, const Feeds *feeds,
                   const Bursts **bursts, Arena *arena, Context *cx);

/* The excess dispersion of the sources of a demand, as a mean over the bits that are admitted. */
double demand_dispersion(const Scenario *scenario, const Plan *plan, size_t demand, double window);

#endif
