/* What an arrival process does. Poisson demands need none of it: they are merged into one stream.
 */
#ifndef WEIR_SIM_TRAFFIC_ARRIVALS_H
#define WEIR_SIM_TRAFFIC_ARRIVALS_H

#include "model/traffic.h"
#include "sim/traffic/variates.h"

/* The state of one source. Each process defines this struct for itself, in its own file. */
typedef struct ArrivalState ArrivalState;

/* The random numbers that all such sources of a replication share. */
typedef struct {
    Exponentials exponentials;
    Random uniforms;
} Draws;

/* How bursty a source is, from which the simulator chooses its warm-up and batch length. */
typedef struct {
    double dispersion;      /* the variance of a long count over its mean, less Poisson's 1 */
    double relaxation_time; /* seconds until the source has forgotten its state */
    bool heavy_tailed;      /* the count's variance is infinite */
} Burstiness;

/* `gap` is always the source's mean time between packets, in seconds. */
struct ArrivalOps {
    size_t state_size;
    /* Starts a source in its steady state at time 0, and returns the time of its first packet. */
    double (*start)(ArrivalState *state, const SourceLaw *law, double gap, Draws *draws);
    /* The time of the packet after the one at `previous`. */
    double (*next)(ArrivalState *state, double previous, Draws *draws);

    /* The rest may be left out. */
    /* Refuses settings that cannot be simulated. */
    Status (*check)(const SourceLaw *law, double gap, Context *cx);
    /* For a recorded process: the size of the packet whose time was returned last. */
    double (*bits)(const ArrivalState *state);
    /* Needed if the state holds times: subtracts `seconds` from them. */
    void (*shift_origin)(ArrivalState *state, double seconds);
    /* For a periodic process: changes its phase gradually over its next `packets` packets. */
    void (*drift)(ArrivalState *state, double packets, Draws *draws);
    /* For a periodic process whose `drift` is called every `packets` of its packets: how many of
     * them it takes to reach an unrelated phase, or 0 if its phase does not matter. */
    double (*phase_life)(const SourceLaw *law, double packets);
    /* Describes the source's bursts. Needed if the process is burstier than Poisson. */
    Burstiness (*burstiness)(const SourceLaw *law, double gap);
};

#endif
