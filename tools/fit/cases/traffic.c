#include "tools/fit/cases/traffic.h"

#include "base/compiler.h"
#include "model/trace.h"
#include "tools/fit/cases/draws.h"
#include "tools/fit/cases/variations.h"

#include <string.h>

enum { STREAM = 7, MAX_SOURCES = 600, TRACE_PACKETS = 3000, MIN_CYCLES = 40 };

#define HOPS_PER_LINK 7e4
#define MIN_HOPS 2e5
#define MAX_HOPS 1.6e6

static const ArrivalProcess *process_named(const char *name) {
    return (const ArrivalProcess *)find_descriptor(ARRIVAL_PROCESSES, name);
}

/* Many networks have one law of sizes for all their classes. */
static void choose_sizes(Case *made, Random *random) {
    const double style = random_uniform(random), spread = between(random, 0.2, 0.9);
    if (style < 0.12)
        use_real_sizes(made, random_below(random, UINT32_MAX));
    for (size_t c = 0; style > 0.5 && c < class_count(&made->scenario); c++) {
        SourceLaw *law = &made->scenario.traffic.classes.at[c].source;
        law->distribution = style < 0.68 ? SIZES_EXPONENTIAL : SIZES_FIXED;
        law->size = (SizeMix){style < 0.78 ? 1 : 5, {8000}, {1}};
        for (uint32_t s = 0; law->size.count > 1 && s < law->size.count; s++) {
            law->size.bits[s] = 8000 * (1 + spread * (s / 2.0 - 1));
            law->size.probability[s] = 1.0 / law->size.count;
        }
    }
}

/* Capacities are all equal, of a few standard rates, or near each link's flow. */
static void choose_capacities(Case *made, Random *random, bool buffered) {
    Scenario *scenario = &made->scenario;
    const double style = random_uniform(random), step = between(random, 1.6, 4),
                 peak = !buffered             ? between(random, 0.35, 0.93)
                        : chance(random, 0.6) ? between(random, 0.55, 1.1)
                                              : log_between(random, 0.4, 2.2);
    double highest = 0;
    for (size_t e = 0; e < link_count(scenario); e++) {
        const double needed = max(made->plan.flow[e], 1e5);
        double *capacity = &scenario->network.links.at[e].capacity;
        *capacity = style < 0.25   ? 1
                    : style < 0.65 ? pow(step, ceil(log(needed) / log(step)))
                                   : needed * log_between(random, 1, step);
        highest = max(highest, made->plan.flow[e] / *capacity);
    }
    for (size_t e = 0; e < link_count(scenario); e++)
        scenario->network.links.at[e].capacity *= highest / peak;
}

/* Those that routers have get a second chance. */
static const Discipline *common_discipline(Random *random) {
    static const char *const COMMON[] = {"fifo", "priority", "drr", "wfq", "virtual-clock"};
    return chance(random, 0.6) ? discipline_named(COMMON[random_below(random, COUNT_OF(COMMON))])
                               : random_discipline(random);
}

static void choose_ports(Scenario *scenario, Random *random, bool buffered) {
    const bool alike = chance(random, 0.5), in_bytes = chance(random, 0.55);
    const double bits = traffic_mean_bits(&scenario->traffic),
                 room =
                     chance(random, 0.7) ? log_between(random, 6, 50) : log_between(random, 2, 400);
    double largest = 0;
    for (size_t c = 0; c < class_count(scenario); c++)
        largest = max(largest, mean_square_bits(&class_at(scenario, c)->source) /
                                   mean_bits(&class_at(scenario, c)->source));
    const Discipline *common = common_discipline(random);
    for (size_t e = 0; e < link_count(scenario); e++) {
        Link *link = &scenario->network.links.at[e];
        const double packets =
            buffered ? room * (alike ? 1 : log_between(random, 0.4, 2.5)) : INFINITY;
        link->discipline = alike ? common : common_discipline(random);
        link->buffer.size = in_bytes ? (Buffer){INFINITY, max(packets * bits, 1.5 * largest)}
                                     : (Buffer){ceil(packets), INFINITY};
    }
    scenario->settings.scheduler.shared = chance(random, 0.1);
    scenario->settings.scheduler.quantum =
        chance(random, 0.4) ? NAN : bits * log_between(random, 0.3, 64);
    scenario->settings.traffic.sizes = chance(random, 0.05) ? SIZES_RESAMPLE : SIZES_KEEP;
}

/* Each demand becomes up to `most` on its path. */
static Status divide_demands(Case *made, Random *random, uint32_t most, Context *cx) {
    Scenario *scenario = &made->scenario;
    SCOPED(plan_free) Plan whole = made->plan;
    made->plan = (Plan){0};
    const Demand *demands = scenario->traffic.demands.at;
    memset(&scenario->traffic.demands, 0, sizeof scenario->traffic.demands);
    Paths paths = {0};
    const double sigma = between(random, 0, 0.8);
    for (size_t p = 0; p < whole.paths.count; p++) {
        const uint32_t count = (most + 1) / 2 + random_below(random, most / 2 + 1);
        Demand part = demands[whole.paths.at[p].demand];
        double left = part.rate;
        for (uint32_t i = count; i > 0; i--) {
            Path path = whole.paths.at[p];
            const double weight = lognormal(random, sigma);
            left -= path.rate = part.rate = left * weight / (weight + i - 1);
            path.demand = (uint32_t)demand_count(scenario);
            PUSH(&scenario->arena, scenario->traffic.demands, part);
            PUSH(&scenario->arena, paths, path);
        }
    }
    TRY(arena_check(&scenario->arena, cx));
    TRY(plan_start(&made->plan, scenario, cx));
    for (size_t p = 0; p < paths.count; p++)
        plan_add_path(&made->plan, paths.at[p]);
    made->plan.weight = COPY(&made->plan.arena, whole.weight, queue_count(scenario));
    return plan_sum_flows(&made->plan, scenario, cx);
}

static double draw_bits(const SourceLaw *law, Random *random) {
    double draw = random_uniform(random);
    if (has_exponential_sizes(law))
        return -log(draw) * law->size.bits[0];
    uint32_t s = 0;
    while (s + 1 < law->size.count && (draw -= law->size.probability[s]) > 0)
        s++;
    return law->size.bits[s];
}

/* Trains of packets, with lognormal pauses between them, at a rate that wanders. */
static Status record_trace(SourceLaw *law, Random *random, Arena *arena, Context *cx) {
    RecordedPacket *packets = NEW(arena, RecordedPacket, TRACE_PACKETS);
    Trace *trace = NEW(arena, Trace, 1);
    TRY(arena_check(arena, cx));
    const double train = log_between(random, 1, 8), spacing = log_between(random, 0.002, 0.3),
                 sigma = between(random, 0.2, 1.3), wander = between(random, 0, 0.7),
                 steady = log_between(random, 5, 60);
    double time = 0, pace = 1;
    for (size_t i = 0; i < TRACE_PACKETS; i++) {
        pace = chance(random, 1 / steady) ? lognormal(random, wander) : pace;
        time += chance(random, 1 / train) ? train * pace * lognormal(random, sigma) : spacing;
        packets[i] = (RecordedPacket){time, draw_bits(law, random)};
    }
    TRY(trace_build(trace, packets, TRACE_PACKETS, cx));
    law->arrivals = process_named("trace");
    law->trace = trace;
    law->size = trace->sizes;
    law->distribution = SIZES_FIXED;
    return OK;
}

typedef struct {
    double on_gaps, off_over_on;
    bool same_periods; /* for all demands, rather than in proportion to their gaps */
    bool by_class;     /* a class's demands have one kind of arrivals */
    OnArrivals on_arrivals;
    uint32_t first_kind;
} BurstStyle;

static SourceLaw demand_source(const Scenario *scenario, const Demand *demand, TrafficKind kind,
                               BurstStyle style, Random *random) {
    SourceLaw law = class_at(scenario, demand->cls)->source;
    const SourceKind own = kind.sources != SOURCES_MIXED
                               ? kind.sources
                               : (SourceKind)(style.by_class ? (style.first_kind + demand->cls) % 3
                                                             : random_below(random, 3));
    if (own == SOURCES_RECORDED)
        return law;
    const double network_gap = 1 / traffic_packet_rate(&scenario->traffic),
                 own_gap = mean_bits(&law) / demand->rate,
                 gap = style.same_periods ? network_gap * (double)demand_count(scenario) : own_gap;
    law.arrivals = process_named(own == SOURCES_POISSON    ? "poisson"
                                 : own == SOURCES_CONSTANT ? "constant"
                                                           : "on-off");
    law.on = max(min(style.on_gaps * gap,
                     kind.packets * network_gap / (MIN_CYCLES * (1 + style.off_over_on))),
                 own_gap / 20);
    law.off = law.on * style.off_over_on;
    law.on_arrivals = style.on_arrivals;
    return law;
}

static Status choose_sources(Scenario *scenario, Random *random, TrafficKind kind, Context *cx) {
    for (size_t c = 0; c < class_count(scenario) && kind.sources == SOURCES_RECORDED; c++)
        TRY(record_trace(&scenario->traffic.classes.at[c].source, random, &scenario->arena, cx));
    BurstStyle style;
    style.on_gaps =
        chance(random, 0.75) ? log_between(random, 2, 30) : log_between(random, 0.5, 300);
    style.off_over_on = chance(random, 0.55) ? 1 : log_between(random, 0.3, 12);
    style.same_periods = chance(random, 0.5);
    style.by_class = chance(random, 0.35);
    style.on_arrivals = chance(random, 0.5) ? ON_CONSTANT : ON_POISSON;
    style.first_kind = random_below(random, 3);
    for (size_t d = 0; d < demand_count(scenario); d++) {
        Demand *demand = &scenario->traffic.demands.at[d];
        const SourceLaw law = demand_source(scenario, demand, kind, style, random);
        PUSH(&scenario->arena, scenario->traffic.laws, law);
        TRY(arena_check(&scenario->arena, cx));
        demand->law = (uint32_t)scenario->traffic.laws.count;
        if (!law.arrivals->poisson)
            scenario->traffic.classes.at[demand->cls].source.arrivals = law.arrivals;
    }
    return OK;
}

static double packets_needed(const Case *made) {
    double carried = 0, links = 0;
    for (size_t e = 0; e < link_count(&made->scenario); e++) {
        carried += made->plan.flow[e];
        links += made->plan.flow[e] > 0;
    }
    return clamp(HOPS_PER_LINK * links, MIN_HOPS, MAX_HOPS) *
           traffic_rate(&made->scenario.traffic) / carried;
}

static uint32_t node_count(Random *random, TrafficShape shape) {
    static const uint32_t USUAL[] = {2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 8, 9, 11, 14},
                          SMALL[] = {2, 2, 2, 2, 3}, APART[] = {3, 3, 3, 4, 4, 5, 6};
    return shape == SHAPE_USUAL   ? PICK(random, USUAL)
           : shape == SHAPE_SMALL ? PICK(random, SMALL)
                                  : PICK(random, APART);
}

Status traffic_case_create(Case *made, TrafficKind *kind, TrafficShape shape, uint64_t number,
                           Context *cx) {
    static const SourceKind KINDS[] = {
        SOURCES_POISSON, SOURCES_POISSON, SOURCES_CONSTANT, SOURCES_ON_OFF, SOURCES_ON_OFF,
        SOURCES_ON_OFF,  SOURCES_MIXED,   SOURCES_MIXED,    SOURCES_MIXED,  SOURCES_RECORDED};
    static const uint32_t CLASSES[] = {1, 2, 2, 2, 3, 3, 3, 3, 4, 5};
    static const CaseMix MIXES[] = {MIX_USUAL, MIX_USUAL, MIX_USUAL, MIX_WIDE, MIX_SPARSE};
    Random random = random_start(number, STREAM + shape);
    kind->sources = KINDS[number % COUNT_OF(KINDS)];
    kind->buffered = kind->sources == SOURCES_POISSON || chance(&random, 0.65);
    const CaseMix mix = shape == SHAPE_APART ? MIX_APART : PICK(&random, MIXES);
    const uint32_t classes = PICK(&random, CLASSES), nodes = node_count(&random, shape);
    TRY(case_of_size(made, &random, mix, classes, nodes, cx));
    choose_sizes(made, &random);
    choose_capacities(made, &random, kind->buffered);
    choose_ports(&made->scenario, &random, kind->buffered);
    const double most = clamp(MAX_SOURCES / (double)demand_count(&made->scenario), 1, 60);
    if (kind->sources != SOURCES_POISSON)
        TRY(divide_demands(made, &random, (uint32_t)log_between(&random, 1, most + 1), cx));
    kind->packets = packets_needed(made);
    return choose_sources(&made->scenario, &random, *kind, cx);
}
