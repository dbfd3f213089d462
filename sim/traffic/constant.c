/* Packets at equal intervals, from a random phase. */
#include "base/compiler.h"
#include "sim/traffic/arrivals.h"

#include <math.h>

enum { MIN_DRIFT_PACKETS = 250 }; /* keeps the rate within 0.2% */

struct ArrivalState {
    double mean_gap, gap;
    double held; /* packets for which `gap` is still to hold */
};

static double next_packet(ArrivalState *state, double previous, Draws *draws) {
    (void)draws;
    return previous + state->gap;
}

static double start(ArrivalState *state, const SourceLaw *law, double gap, Draws *draws) {
    (void)law;
    *state = (ArrivalState){gap, gap, 0};
    return next_packet(state, -random_uniform(&draws->uniforms) * gap, draws);
}

static double phase_life(const SourceLaw *law, double packets) {
    (void)law;
    return ceil(MIN_DRIFT_PACKETS / packets) * packets;
}

/* Sources left locked to each other would give the delay of one arbitrary alignment, with an
 * interval that hides it. So each moves by up to half a gap, and by nothing on average. It does so
 * gradually, as a jump would make bursts that cannot occur. */
static void drift(ArrivalState *state, double packets, Draws *draws) {
    state->held -= packets;
    if (state->held > packets / 2)
        return;
    state->held = phase_life(NULL, packets);
    state->gap = state->mean_gap * (1 + (random_uniform(&draws->uniforms) - 0.5) / state->held);
}

static double excess_dispersion(const SourceLaw *law, double gap, double window) {
    (void)law;
    return periodic_dispersion(window / gap);
}

static double peak_ratio(const SourceLaw *law, double gap) {
    (void)law, (void)gap;
    return 1;
}

static const ArrivalOps OPS = {sizeof(ArrivalState), start, next_packet, .drift = drift,
                               .phase_life = phase_life};

const ArrivalProcess CONSTANT_ARRIVALS = {{"constant", "constant"}, .periodic = true, .ops = &OPS,
                                          excess_dispersion,        peak_ratio,       NULL};
