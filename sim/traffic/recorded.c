/* A trace, played in a loop from a random moment, with its time stretched to the demand's rate. */
#include "base/compiler.h"
#include "model/trace.h"
#include "sim/traffic/arrivals.h"

enum {
    MIN_BETWEEN_JUMPS =
        4096, /* packets: a jump splices two parts of the trace, so it must be rare */
    LONGEST_WINDOW =
        4096, /* mean gaps: slower changes do not lengthen the warm-up or the batches */
};

struct ArrivalState {
    const SourceLaw *law;
    double gap;
    size_t index, played; /* of the packet that is due; packets since the last jump */
    bool jumps;
};

static double next_packet(ArrivalState *state, double previous, Draws *draws) {
    const Trace *trace = state->law->trace;
    const double from = trace->packets[state->index].time;
    state->index = state->index + 1 < trace->count ? state->index + 1 : 0;
    const double to = state->index > 0 ? trace->packets[state->index].time : (double)trace->count;
    if (++state->played >= MIN_BETWEEN_JUMPS && state->jumps && state->played % trace->count == 0) {
        state->index = random_below(&draws->uniforms, (uint32_t)trace->count);
        state->played = 0;
    }
    return previous + (to - from) * state->gap;
}

static double start(ArrivalState *state, const SourceLaw *law, double gap, Draws *draws) {
    const Trace *trace = law->trace;
    const double moment = random_uniform(&draws->uniforms) * (double)trace->count;
    size_t low = 0, high = trace->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (trace->packets[middle].time < moment)
            low = middle + 1;
        else
            high = middle;
    }
    *state = (ArrivalState){law, gap, low % trace->count, 0, false};
    return ((low < trace->count ? trace->packets[low].time : (double)trace->count) - moment) * gap;
}

static double bits(const ArrivalState *state) {
    return state->law->trace->packets[state->index].bits + state->law->overhead;
}

/* Loops left locked to each other would repeat one alignment, with an interval that hides it. So
 * after whole loops, which keep the rate exact, each goes on from a new offset. */
static void drift(ArrivalState *state, double packets, Draws *draws) {
    (void)packets, (void)draws;
    state->jumps = true;
}

/* The trace has forgotten its state in about the window at which its dispersion levels off. */
static Burstiness burstiness(const SourceLaw *law, double gap) {
    const Trace *trace = law->trace;
    double highest = 0;
    for (uint32_t s = 0; s < trace->scales && trace_window(s) <= LONGEST_WINDOW; s++)
        highest = max(highest, trace->dispersion[s]);
    uint32_t level = 0;
    while (trace->dispersion[level] < 0.75 * highest)
        level++;
    const double mean = mean_bits(law);
    return (Burstiness){max(highest - mean_square_bits(law) / (mean * mean), 0),
                        trace_window(level) * gap, false};
}

static const ArrivalOps OPS = {sizeof(ArrivalState), start,          next_packet,
                               .bits = bits,         .drift = drift, .burstiness = burstiness};

const ArrivalProcess TRACE_ARRIVALS = {
    {"trace", "recorded"}, .periodic = true, .recorded = true, .ops = &OPS};
