/* A trace, played in a loop from a random moment, with its time stretched to the demand's rate. */
#include "base/compiler.h"
#include "model/trace.h"
#include "sim/traffic/arrivals.h"

#include <math.h>

enum {
    MIN_BETWEEN_JUMPS =
        4096, /* packets: a jump splices two parts of the trace, so it must be rare */
    LONGEST_WINDOW =
        4096, /* mean gaps: slower changes do not lengthen the warm-up or the batches */
};
/* A trace is regular if, in some window, its dispersion is under this share of Poisson's. */
#define REGULAR 0.25

struct ArrivalState {
    const SourceLaw *law;
    double gap;
    size_t index;  /* of the packet that is due */
    size_t played; /* packets since the last random moment */
    double lead;   /* mean gaps from that moment to the first of them */
    bool jumps;
};

static double time_of(const Trace *trace, size_t index) {
    return index < trace->count ? trace->packets[index].time : (double)trace->count;
}

static void go_to_random_moment(ArrivalState *state, Draws *draws) {
    const Trace *trace = state->law->trace;
    const double moment = random_uniform(&draws->uniforms) * (double)trace->count;
    size_t low = 0, high = trace->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (trace->packets[middle].time < moment)
            low = middle + 1;
        else
            high = middle;
    }
    state->index = low < trace->count ? low : 0;
    state->played = 0;
    state->lead = time_of(trace, low) - moment;
}

static double next_packet(ArrivalState *state, double previous, Draws *draws) {
    const Trace *trace = state->law->trace;
    double gaps = time_of(trace, state->index + 1) - time_of(trace, state->index);
    state->index = state->index + 1 < trace->count ? state->index + 1 : 0;
    if (++state->played >= MIN_BETWEEN_JUMPS && state->jumps && state->played % trace->count == 0) {
        gaps -= state->lead; /* the loops end at the moment at which they began */
        go_to_random_moment(state, draws);
        gaps += state->lead;
    }
    return previous + gaps * state->gap;
}

static double start(ArrivalState *state, const SourceLaw *law, double gap, Draws *draws) {
    *state = (ArrivalState){.law = law, .gap = gap};
    go_to_random_moment(state, draws);
    return state->lead * gap;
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

/* Offsets matter to a trace that repeats itself between jumps: by looping, or by being more regular
 * than chance. */
static double phase_life(const SourceLaw *law, double packets) {
    (void)packets;
    const Trace *trace = law->trace;
    bool repeats = trace->count < MIN_BETWEEN_JUMPS;
    for (uint32_t s = SCALE_OF_MEAN_GAP; s < trace->scales; s++)
        repeats |= trace->dispersion[s] < REGULAR * trace->poisson_dispersion;
    return repeats ? ceil(MIN_BETWEEN_JUMPS / (double)trace->count) * (double)trace->count : 0;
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
    return (Burstiness){max(highest - trace->poisson_dispersion, 0), trace_window(level) * gap,
                        false};
}

/* The dispersion is linear between the windows that were measured, and level outside them. */
static double excess_dispersion(const SourceLaw *law, double gap, double window) {
    const Trace *trace = law->trace;
    const double gaps = clamp(window / gap, trace_window(0), trace_window(trace->scales - 1));
    const uint32_t below = (uint32_t)ilogb(gaps / trace_window(0)),
                   above = below + (below + 1 < trace->scales);
    const double part = gaps / trace_window(below) - 1;
    return (1 - part) * trace->dispersion[below] + part * trace->dispersion[above] -
           trace->poisson_dispersion;
}

static double peak_ratio(const SourceLaw *law, double gap) {
    (void)gap;
    return law->trace->peak_ratio;
}

/* The worst in the loop. */
static Burst burst(const SourceLaw *law, double gap, double service) {
    const Trace *trace = law->trace;
    double backlog = 0;
    for (uint32_t scale = 0; scale < trace->scales; scale++)
        backlog = max(backlog, trace->fullest[scale] - service * trace_window(scale));
    return (Burst){backlog * gap, (double)trace->count * gap};
}

/* A place in the loop, with the bits that come before it. */
typedef struct {
    size_t index;
    double bits;
} Cursor;

/* `moment` is in mean gaps, less than two loops, and not before the cursor. */
static double bits_before(const SourceLaw *law, Cursor *cursor, double moment) {
    const Trace *trace = law->trace;
    for (; cursor->index < 2 * trace->count; cursor->index++) {
        const bool again = cursor->index >= trace->count;
        const RecordedPacket *packet = &trace->packets[cursor->index - (again ? trace->count : 0)];
        if (packet->time + (again ? (double)trace->count : 0) >= moment)
            break;
        cursor->bits += packet->bits + law->overhead;
    }
    return cursor->bits;
}

/* The windows begin at even steps round the loop. */
static size_t window_points(const SourceLaw *law, double gap, double window, WindowPoint *points) {
    const double loop = (double)law->trace->count, rest = fmod(window / gap, loop),
                 whole = floor(window / gap / loop) * bits_before(law, &(Cursor){0}, loop);
    Cursor first = {0}, last = {0};
    for (size_t i = 0; i < MAX_WINDOW_POINTS; i++) {
        const double start = loop * ((double)i + 0.5) / MAX_WINDOW_POINTS;
        points[i] = (WindowPoint){1, whole + bits_before(law, &last, start + rest) -
                                         bits_before(law, &first, start)};
    }
    return MAX_WINDOW_POINTS;
}

static const ArrivalOps OPS = {sizeof(ArrivalState),
                               start,
                               next_packet,
                               .bits = bits,
                               .drift = drift,
                               .phase_life = phase_life,
                               .burstiness = burstiness};

const ArrivalProcess TRACE_ARRIVALS = {
    {"trace", "recorded"}, .periodic = true, .recorded = true, .ops = &OPS,
    excess_dispersion,     peak_ratio,       window_points,    burst};
