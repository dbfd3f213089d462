/* How long a packet waits behind the one before it, when both come from the same link.
 *
 * In light traffic two packets meet, never three. Let the first have a bits and the second b, and
 * let a bit take u seconds on the link that they come from and s on this one. If they leave the
 * earlier link back to back, the second waits x = max(a s - b u, 0) here. That happens if it
 * reaches the earlier link within a u of the first; if it is later by t more, it waits x - t. So,
 * for each packet per second of the first kind, its mean wait is a u x + x^2 / 2. With Poisson
 * arrivals it would be (a s)^2 / 2.
 *
 * If the two have also shared links before that one, on which a bit takes h in all, a shorter
 * second packet has gained (a - b) h on the first. It then comes back to back from that much
 * further behind, which adds (a - b) h x to its mean wait. */
#ifndef WEIR_PREDICT_ANALYTIC_SPACING_H
#define WEIR_PREDICT_ANALYTIC_SPACING_H

#include "model/source_law.h"

/* Means over both packets' sizes, in square bits: divided by s^2. */
typedef struct {
    double bunched; /* a u x */
    double spaced;  /* x^2 / 2 */
    double gaining; /* (a - b) s x, to be multiplied by h / s */
} Spacing;

static inline void add_spacing(Spacing *sum, double factor, Spacing part) {
    sum->bunched += factor * part.bunched;
    sum->spaced += factor * part.spaced;
    sum->gaining += factor * part.gaining;
}

/* `slowness` is u / s. The laws have no overhead, as a class's has none. */
Spacing spacing_between(const SourceLaw *first, const SourceLaw *second, double slowness);
/* The same for a second packet of that many bits, or of that mean if its size is exponential. */
Spacing spacing_behind(const SourceLaw *first, double bits, bool exponential, double slowness);

#endif
