#include "sim/timescale.h"

#include "base/compiler.h"
#include "base/sharing.h"
#include "sim/loop/setup.h"
#include "sim/tcp/timescale.h"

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

/* What the plan says of such a link's load means nothing. */
static bool has_only_endless(const Layout *layout, size_t e) {
    const Scenario *scenario = layout->scenario;
    for (size_t c = 0; c < class_count(scenario); c++) {
        const SourceLaw *law = &class_at(scenario, c)->source;
        if (plan_uses(layout->plan, scenario, e, c) &&
            !(law->arrivals->closed_loop && law->tcp.connections))
            return false;
    }
    return true;
}

/* The staged order adds the last link's delay to a packet without waiting for it. */
static double longest_propagation(const Layout *layout, bool with_last) {
    double longest = 0;
    for (size_t p = 0; p < layout->plan->paths.count; p++) {
        const Path *path = &layout->plan->paths.at[p];
        double delay = 0;

        for (uint32_t h = 0; h + !with_last < path->hops; h++)
            delay += link_at(layout->scenario, path->links[h])->delay;
        if (path->rate > 0)
            longest = max(longest, delay);
    }
    return longest;
}

/* A meter that drops or shapes is a queue of its own, served at its rate. */
static double meter_seconds(const Layout *layout, size_t d, double dispersion, Timescale *scale) {
    const Scenario *scenario = layout->scenario;
    const MeterSpec meter = demand_meter(scenario, layout->plan, d);
    const SourceLaw *law = demand_law(scenario, d);
    const Buffer buffer = scenario->settings.scheduler.buffer;
    const double rate = layout->plan->admitted[d], bits = mean_bits(law),
                 drift = rate - red_rate(&meter),
                 held = meter.exceed == EXCEED_SHAPE ? min(buffer.bits, buffer.packets * bits) : 0,
                 room = meter.cbs + meter.second_size * (meter.kind != METER_TOKEN_BUCKET) + held;
    if (meter.kind == METER_NONE || !(rate > 0) || is_endless(scenario, d))
        return 0;
    if (isinf(room) && (drift > 0 || (drift == 0 && !law->arrivals->periodic)))
        scale->overshaped = demand_at(scenario, d)->cls;
    return isinf(room) && drift >= 0
               ? 0
               : brownian_relaxation(
                     drift, rate * (mean_square_bits(law) / bits + (dispersion - 1) * bits), room);
}

/* The mean over the packets, so that one thin demand does not hold up the rest. */
static double mean_meter_seconds(const Layout *layout, const double *dispersion, Timescale *scale) {
    const Scenario *scenario = layout->scenario;
    double sum = 0, packets = 0;
    for (size_t d = 0; d < demand_count(scenario); d++) {
        const uint32_t cls = demand_at(scenario, d)->cls;
        if (class_at(scenario, cls)->meter.kind == METER_NONE)
            continue;
        const double rate = layout->plan->admitted[d] / demand_bits(scenario, d);
        scale->loads_as_planned &= !is_conditioned(class_at(scenario, cls));
        sum += rate * meter_seconds(layout, d, dispersion[cls], scale);
        packets += rate;
    }
    return packets > 0 ? sum / packets : 0;
}

Status timescale_of(const Sources *sources, Timescale *scale, Context *cx) {
    const Layout *layout = sources->layout;
    const Scenario *scenario = layout->scenario;
    TcpTimescale tcp = {0};
    if (layout->returns)
        TRY(tcp_timescale(scenario, layout->plan, &tcp, cx));
    *scale =
        (Timescale){sources->packet_rate + tcp.packet_rate, .overloaded = NONE, .overshaped = NONE,
                    .loads_as_planned = !has_endless_connections(scenario) &&
                                        scenario->settings.routing.split != SPLIT_FLOW};
    double dispersion[MAX_CLASSES];
    const Burstiness bursts = mean_burstiness(sources, dispersion);
    double seconds = max(max(bursts.relaxation_time, tcp.relaxation),
                         mean_meter_seconds(layout, dispersion, scale));
    scale->heavy_tailed = bursts.heavy_tailed;
    for (uint32_t e = 0; e < link_count(scenario); e++) {
        const Link *link = link_at(scenario, e);
        if (sources->exactly_full && fills_exactly(layout, e))
            continue;
        if (!has_only_endless(layout, e))
            seconds = max(seconds, relaxation_seconds(layout, e, dispersion));
        if (layout->plan->flow[e] >= link->capacity && is_unlimited(link->buffer))
            scale->overloaded = e;
    }
    const bool by_events = needs_event_loop(scenario);
    scale->pipeline = (longest_propagation(layout, by_events) + tcp.opening) * scale->packet_rate;
    scale->relaxation = seconds * scale->packet_rate;
    return OK;
}
