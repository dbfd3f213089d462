/* What the mean-delay model says of one link, in the terms that the tail model needs. */
#ifndef WEIR_PREDICT_TAILS_LINK_STATE_H
#define WEIR_PREDICT_TAILS_LINK_STATE_H

#include "base/sharing.h"
#include "predict/predict.h"
#include "predict/tails/moments.h"

/* One class's packet sizes in bits. */
typedef struct {
    const SourceLaw *law;
    bool exponential;
    double mean, deviation;
    Moments residual; /* of what is left of a packet at a random instant of its transmission */
} SizeLaw;

/* A queue's mean wait, split by where its packets come from. Those that start at the link arrive at
 * random, but those that an upstream link feeds come spaced out or back to back. */
typedef struct {
    double fresh_wait, fed_wait;
    double following; /* the chance that a fed packet comes right behind another for this link */
    double speedup;   /* this link's capacity over that of the link which it then comes from */
} Origins;

typedef struct {
    const Scenario *scenario;
    const Link *link;
    size_t count;           /* of the scenario's classes, present or not */
    const SizeLaw *sizes;   /* [class] */
    const Forecast *queues; /* [class] */
    ClassLoad *classes;     /* [class] with the load that is carried, which may be 0 */
    double *wait;           /* [class] the mean, if all arrivals were Poisson */
    size_t present;         /* classes with some load */
    double load;            /* below 1 */
    Moments residual;       /* of the transmission in progress, in seconds */
    double fifo_wait;       /* Pollaczek-Khinchine */
    /* From 0 to 1: how far one upstream link, no faster than this, brings all the traffic. */
    double concentration;
    Origins *origins; /* [class] */
} LinkState;

SizeLaw size_law(const SourceLaw *law);
/* Null if memory ran out. [link] */
LinkState *link_states(const Scenario *scenario, const Plan *plan, const Prediction *prediction,
                       Arena *arena);
/* Adds `share` of the class's residual transmission time to the moments of a mixture. */
void add_residual(Moments *sum, const LinkState *state, size_t cls, double share);
/* Adds `share` of the class's traffic. */
void add_stream(Stream *sum, const LinkState *state, size_t cls, double share);

#endif
