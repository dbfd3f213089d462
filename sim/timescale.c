#include "sim/timescale.h"

#include "base/compiler.h"
#include "base/sharing.h"

#include <math.h>

/* Means over the packets. `dispersion` is [class]: the index of dispersion of its arrivals. */
static Burstiness mean_burstiness(const Sources *sources, double *dispersion) {
    const Layout *layout = sources->layout;
    Burstiness mean = {0};
    for (size_t c = 0; c < class_count(layout->scenario); c++)
        dispersion[c] = 1;
    for (size_t i = 0; i < sources->timed.count; i++) {
        const TimedSource *timed = &sources->timed.at[i];
        if (!timed->ops->burstiness)
            continue;
        const Burstiness own = timed->ops->burstiness(timed->law, timed->gap);
        const double share_of_class =
            mean_bits(timed->law) / (timed->gap * layout->plan->class_rate[timed->cls]);
        dispersion[timed->cls] += share_of_class * own.dispersion;
        mean.relaxation_time += own.relaxation_time / (timed->gap * sources->packet_rate);
        mean.heavy_tailed |= own.heavy_tailed;
    }
    return mean;
}

/* The relaxation time of a Brownian motion with this drift and variance per second, reflected at 0
 * and at `room`: the heavy-traffic model of the bits in a buffer. */
static double brownian_relaxation(double drift, double variance, double room) {
    const double unbounded =
        drift == 0 ? INFINITY : variance / (drift * drift) + (drift > 0 ? room / drift : 0);
    return min(unbounded, room * room / variance);
}

/* The rate at which an overloaded link would serve the class if its queue never emptied. */
static double backlogged_rate(const Layout *layout, size_t e, size_t cls) {
    const size_t classes = class_count(layout->scenario);
    const Link *link = link_at(layout->scenario, e);
    ClassLoad loads[MAX_CLASSES];
    for (size_t c = 0; c < classes; c++) {
        const double per_weight = link->discipline->counts_packets
                                      ? mean_bits(&class_at(layout->scenario, c)->source)
                                      : 1;
        loads[c] = (ClassLoad){.load = layout->plan->class_flow[e * classes + c] / link->capacity,
                               .weight = per_weight *
                                         max(layout->plan->weight[e * classes + c], MIN_WEIGHT)};
    }
    return link->capacity * backlogged_share(loads, classes, link->discipline->sharing, cls);
}

/* Under Virtual Clock a class's debt is a random walk of its own, which drifts at its unused share.
 * Closer to that share than CLOSE_DEBTS no run is long enough, and a note says so. */
static double debt_seconds(const Layout *layout, size_t e, size_t cls, double variance) {
    const Link *link = link_at(layout->scenario, e);
    const size_t q = e * class_count(layout->scenario) + cls;
    const double flow = layout->plan->class_flow[q];
    if (link->discipline->sharing != SHARING_RESERVED || flow == layout->plan->flow[e])
        return 0;
    const double drift =
        max(fabs(flow - layout->plan->weight[q] * link->capacity), CLOSE_DEBTS * flow);
    /* A class with few of the link's packets hardly moves the others, and must not hold them up. */
    return variance / (drift * drift) * min(10 * flow / layout->plan->flow[e], 1);
}

static double relaxation_seconds(const Layout *layout, size_t e, const double *dispersion) {
    const Scenario *scenario = layout->scenario;
    const Link *link = link_at(scenario, e);
    const double *flow = &layout->plan->class_flow[e * class_count(scenario)];
    const double drift = layout->plan->flow[e] - link->capacity;
    double variance = 0, room = 0, slowest = 0; /* bit^2/s, bits, seconds */
    for (size_t c = 0; c < class_count(scenario); c++) {
        if (flow[c] == 0)
            continue;
        const SourceLaw *law = &class_at(scenario, c)->source;
        const double bits = mean_bits(law),
                     own_room = min(link->buffer.bits, link->buffer.packets * bits);
        const double own_variance =
            flow[c] * (mean_square_bits(law) / bits + (dispersion[c] - 1) * bits);
        variance += own_variance;
        room = max(room, own_room);
        slowest = max(slowest, debt_seconds(layout, e, c, own_variance));
        /* Under overload, each class's buffer fills at its own pace. */
        if (drift > 0 && isfinite(room) && !shares_buffer(scenario, link))
            slowest = max(slowest, brownian_relaxation(flow[c] - backlogged_rate(layout, e, c),
                                                       own_variance, own_room));
    }
    if (variance == 0)
        return 0;
    /* Loss upstream may relieve it; whether the queue keeps growing is then seen by measuring. */
    if (drift >= 0 && isinf(room))
        return variance / pow(0.01 * link->capacity, 2);
    return max(slowest, brownian_relaxation(drift, variance, room));
}

static double longest_propagation(const Layout *layout) {
    double longest = 0;
    for (size_t p = 0; p < layout->plan->paths.count; p++) {
        const Path *path = &layout->plan->paths.at[p];
        double delay = 0;
        /* The last link's delay is added to a packet without being waited for. */
        for (uint32_t h = 0; h + 1 < path->hops; h++)
            delay += link_at(layout->scenario, path->links[h])->delay;
        if (path->rate > 0)
            longest = max(longest, delay);
    }
    return longest;
}

Timescale timescale_of(const Sources *sources) {
    const Layout *layout = sources->layout;
    const Scenario *scenario = layout->scenario;
    Timescale scale = {.overloaded = NONE,
                       .pipeline = longest_propagation(layout) * sources->packet_rate};
    double dispersion[MAX_CLASSES];
    const Burstiness bursts = mean_burstiness(sources, dispersion);
    double seconds = bursts.relaxation_time;
    scale.heavy_tailed = bursts.heavy_tailed;
    for (uint32_t e = 0; e < link_count(scenario); e++) {
        const Link *link = link_at(scenario, e);
        if (sources->exactly_full && fills_exactly(layout, e))
            continue;
        seconds = max(seconds, relaxation_seconds(layout, e, dispersion));
        if (layout->plan->flow[e] >= link->capacity && isinf(link->buffer.packets) &&
            isinf(link->buffer.bits))
            scale.overloaded = e;
    }
    scale.relaxation = seconds * sources->packet_rate;
    return scale;
}
