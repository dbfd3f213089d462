#include "tools/fit/cases/cases.h"

#include "base/compiler.h"
#include "model/methods.h"
#include "model/shortest.h"
#include "tools/fit/cases/draws.h"
#include "tools/fit/cases/round_numbers.h"

#include <math.h>

typedef struct {
    /* The chances of exponential sizes, one shape of sizes, one mean size, weights that are far
     * from strict priority, and one capacity for all links. */
    double exponential, alike, one_size, moderate_weights, one_capacity;
    double unevenness, share_limit; /* of the classes' shares */
} Odds;

static const Odds ODDS[] = {[MIX_USUAL] = {0.6, 0.5, 0.55, 0.87, 0.3, 1.2, 10},
                            [MIX_WIDE] = {0.35, 0.35, 0.35, 0.78, 0.3, 1.5, 15},
                            [MIX_SPARSE] = {0.55, 0.45, 0.4, 0.85, 0.3, 1.2, 10},
                            [MIX_APART] = {0.35, 0.5, 0.5, 0.75, 0.48, 2.2, 6}};

/* Exponential, fixed or two-valued sizes, of mean 1. */
static SourceLaw random_shape(Random *random) {
    const double kind = random_uniform(random), small = between(random, 0.04, 0.6),
                 share = between(random, 0.3, 0.7);
    if (kind < 0.3)
        return (SourceLaw){.size = {1, {1}, {1}}};
    if (kind < 0.65)
        return (SourceLaw){.size = {1, {1}, {1}}, .distribution = SIZES_FIXED};
    return (SourceLaw){.size = {2, {small, (1 - share * small) / (1 - share)}, {share, 1 - share}}};
}

static void add_classes(Scenario *scenario, Random *random, const Odds *odds, uint32_t count) {
    const bool exponential = chance(random, odds->exponential), alike = chance(random, odds->alike);
    const double spread = chance(random, odds->one_size) ? 0 : between(random, 0.3, 1.7),
                 unevenness = between(random, 0, odds->unevenness);
    const SourceLaw common =
        exponential ? (SourceLaw){.size = {1, {1}, {1}}} : random_shape(random);
    for (uint32_t c = 0; c < count; c++) {
        SourceLaw law = exponential || alike ? common : random_shape(random);
        const double bits = 8000 * exp(between(random, -spread, spread));
        for (uint32_t s = 0; s < law.size.count; s++)
            law.size.bits[s] *= bits;
        PUSH(&scenario->arena, scenario->traffic.classes,
             (Class){.name = "class",
                     .share = clamp(lognormal(random, unevenness), 1 / odds->share_limit,
                                    odds->share_limit),
                     .source = law});
    }
}

static void make_poisson(Scenario *scenario) {
    for (size_t c = 0; c < class_count(scenario); c++)
        scenario->traffic.classes.at[c].source.arrivals =
            (const ArrivalProcess *)find_descriptor(ARRIVAL_PROCESSES, "poisson");
}

static Status add_topology(Scenario *scenario, Random *random, uint32_t nodes, bool sparse,
                           Context *cx) {
    Network *network = &scenario->network;
    for (uint32_t v = 0, node; v < nodes; v++)
        TRY(network_add_node(network, &scenario->arena, arena_format(&scenario->arena, "%u", v),
                             &node, cx));
    const uint32_t extra = nodes > 3 && !sparse ? random_below(random, 2 * nodes) : 0;
    const bool chain = chance(random, sparse ? 0.85 : 0.25);
    for (uint32_t i = 1; i < nodes + (chain ? 0 : extra); i++) {
        const uint32_t a = i < nodes ? i : 1 + random_below(random, nodes - 1),
                       b = chain ? a - 1 : random_below(random, a);
        TRY(network_add_link(network, &scenario->arena, link_between(b, a), cx));
        if (nodes > 2)
            TRY(network_add_link(network, &scenario->arena, link_between(a, b), cx));
    }
    return network_index(network, &scenario->arena, cx);
}

static void add_demands(Scenario *scenario, Random *random) {
    const uint32_t nodes = (uint32_t)scenario->network.nodes.count;
    const double density = nodes == 2            ? 0
                           : chance(random, 0.6) ? 1
                                                 : between(random, 0.05, 0.6),
                 sigma = between(random, 0, 1.2);
    for (uint32_t pair = 0; nodes > 0 && pair < nodes * nodes; pair++) {
        const uint32_t from = pair / nodes, to = pair % nodes;
        if (from == to || !(pair == nodes - 1 || chance(random, density)))
            continue;
        const double rate = 1e6 * lognormal(random, sigma);
        for (uint32_t c = 0; c < class_count(scenario); c++)
            PUSH(&scenario->arena, scenario->traffic.demands,
                 (Demand){from, to, c,
                          rate * class_at(scenario, c)->share *
                              lognormal(random, nodes > 2 ? sigma / 2 : 0),
                          .bound = NAN});
    }
}

/* Along a chain most pairs point the same way, so that they meet, and many cross all of it. */
static Demand random_pair(Random *random, uint32_t nodes) {
    if (chance(random, 0.2))
        return (Demand){.from = 0, .to = nodes - 1, .bound = NAN};
    const uint32_t a = random_below(random, nodes),
                   b = (a + 1 + random_below(random, nodes - 1)) % nodes;
    const bool turned = a > b && chance(random, 0.9);
    return (Demand){.from = turned ? b : a, .to = turned ? a : b, .bound = NAN};
}

static void add_demands_apart(Scenario *scenario, Random *random) {
    const uint32_t nodes = (uint32_t)scenario->network.nodes.count;
    const double sigma = between(random, 0, 1), most = log_between(random, 1.5, 2 * nodes);
    for (uint32_t c = 0; c < class_count(scenario); c++) {
        const uint32_t count = (uint32_t)log_between(random, 1, most);
        for (uint32_t i = 0; i < count; i++) {
            Demand demand = random_pair(random, nodes);
            demand.cls = c;
            demand.rate = 1e6 * class_at(scenario, c)->share * lognormal(random, sigma) / count;
            PUSH(&scenario->arena, scenario->traffic.demands, demand);
        }
    }
}

static Status route(Case *made, Random *random, Context *cx) {
    static const RoutingMethod RANDOM_PATHS = {.descriptor = {.name = "random"}};
    Scenario *scenario = &made->scenario;
    scenario->settings.routing.method = &RANDOM_PATHS;
    Tree tree = tree_create(&scenario->network, &scenario->arena);
    double *length = NEW(&scenario->arena, double, link_count(scenario));
    TRY(arena_check(&scenario->arena, cx));
    TRY(plan_start(&made->plan, scenario, cx));
    for (uint32_t d = 0; d < demand_count(scenario); d++) {
        const Demand *demand = demand_at(scenario, d);
        for (size_t e = 0; e < link_count(scenario); e++)
            length[e] = between(random, 1, 1.5);
        tree_from(&tree, length, demand->from, demand->to);
        const uint32_t hops = tree_path(&tree, demand->to);
        plan_add_path(&made->plan,
                      (Path){.links = tree.path, .hops = hops, .demand = d, .rate = demand->rate});
    }
    return plan_sum_flows(&made->plan, scenario, cx);
}

/* Capacities are all equal, of a few standard rates, or fitted to each link's flow. */
static void dimension(Case *made, Random *random, const Odds *odds) {
    Scenario *scenario = &made->scenario;
    const double peak = chance(random, 0.45) ? between(random, 0.75, 0.93)
                                             : between(random, 0.05, 0.8),
                 style = random_uniform(random);
    double highest = 0;
    for (size_t e = 0; e < link_count(scenario); e++) {
        const double needed = max(made->plan.flow[e], 1e5);
        double *capacity = &scenario->network.links.at[e].capacity;
        *capacity = style < odds->one_capacity ? 1
                    : style < 0.5              ? pow(4, ceil(log(needed) / log(4)))
                    : style < 0.7              ? exp2(random_below(random, 3))
                                               : needed * between(random, 1, 1.8);
        highest = max(highest, made->plan.flow[e] / *capacity);
    }
    for (size_t e = 0; e < link_count(scenario); e++)
        scenario->network.links.at[e].capacity *= highest / peak;
}

/* Weights follow the flows, ignore them, follow the square-root rule, or are near strict priority.
 */
static void choose_weights(Case *made, Random *random, const Odds *odds) {
    const size_t classes = class_count(&made->scenario);
    const double style = random_uniform(random), sigma = style < odds->moderate_weights
                                                             ? between(random, 0, 1.6)
                                                             : between(random, 2, 6);
    double tilt[MAX_CLASSES];
    for (size_t c = 0; c < classes; c++)
        tilt[c] = lognormal(random, sigma);
    for (size_t q = 0; q < queue_count(&made->scenario); q++) {
        const double load =
            made->plan.class_flow[q] / link_at(&made->scenario, q / classes)->capacity;
        const double slack =
            1 - made->plan.flow[q / classes] / link_at(&made->scenario, q / classes)->capacity;
        const double own = tilt[q % classes];
        made->plan.weight[q] = style < 0.25  ? load * own
                               : style < 0.4 ? load + slack * sqrt(own * load)
                                             : own;
    }
    plan_normalize_weights(&made->plan, &made->scenario);
}

static uint32_t network_size(Random *random, CaseMix mix) {
    if (mix == MIX_APART)
        return (uint32_t)log_between(random, 3, 9);
    return 3 + (mix == MIX_WIDE ? (uint32_t)(28 * pow(random_uniform(random), 2.5))
                                : random_below(random, mix == MIX_SPARSE ? 16 : 14));
}

/* WFQ, the default, has extra chances. Changing this list would change every test case. */
const Discipline *random_discipline(Random *random) {
    static const char *const NAMES[] = {"wfq", "wfq",  "wfq", "wfq",           "wf2q",     "wf2q+",
                                        "gps", "scfq", "drr", "virtual-clock", "priority", "fifo"};
    return discipline_named(PICK(random, NAMES));
}

static Status create_with_round_numbers(Case *made, Random *random, Context *cx) {
    Scenario *scenario = &made->scenario;
    add_round_classes(scenario, random);
    make_poisson(scenario);
    TRY(add_topology(scenario, random, 2, true, cx));
    for (uint32_t c = 0; c < class_count(scenario); c++)
        PUSH(&scenario->arena, scenario->traffic.demands,
             (Demand){0, 1, c, 1e6 * class_at(scenario, c)->share, .bound = NAN});
    TRY(route(made, random, cx));
    scenario->network.links.at[0].capacity = made->plan.flow[0] / round_load(random);
    for (size_t c = 0; c < class_count(scenario); c++)
        made->plan.weight[c] = class_at(scenario, c)->treatment.weight;
    plan_normalize_weights(&made->plan, scenario);
    scenario->settings.simulation.window = NAN;
    scenario->settings.scheduler.quantum = round_quantum(random);
    case_set_discipline(made, discipline_named("wfq"));
    return OK;
}

/* Adds to a scenario that has its classes. */
static Status add_network(Case *made, Random *random, CaseMix mix, uint32_t nodes, Context *cx) {
    Scenario *scenario = &made->scenario;
    make_poisson(scenario);
    const bool sparse = mix == MIX_SPARSE || (mix == MIX_APART && chance(random, 0.7));
    TRY(add_topology(scenario, random, nodes, sparse, cx));
    (mix == MIX_APART ? add_demands_apart : add_demands)(scenario, random);
    TRY(route(made, random, cx));
    dimension(made, random, &ODDS[mix]);
    choose_weights(made, random, &ODDS[mix]);
    scenario->settings.simulation.window = NAN;
    scenario->settings.scheduler.quantum =
        chance(random, 0.6)
            ? NAN
            : traffic_mean_bits(&scenario->traffic) * exp(between(random, -1.5, 1.5));
    case_set_discipline(made, random_discipline(random));
    return arena_check(&scenario->arena, cx);
}

Status case_of_size(Case *made, Random *random, CaseMix mix, uint32_t classes, uint32_t nodes,
                    Context *cx) {
    *made = (Case){0};
    add_classes(&made->scenario, random, &ODDS[mix], classes);
    return add_network(made, random, mix, nodes, cx);
}

Status case_create(Case *made, CaseKind kind, CaseMix mix, uint64_t number, Context *cx) {
    static const uint32_t LINK_CLASSES[] = {2, 2, 2, 2, 2, 2, 2, 3, 3, 3,
                                            3, 4, 4, 4, 5, 5, 5, 5, 7, 10};
    static const uint32_t NETWORK_CLASSES[] = {1, 2, 2, 2, 3, 3, 4, 5};
    Random random = random_start(number, kind);
    *made = (Case){0};
    if (mix == MIX_ROUND_NUMBERS)
        return create_with_round_numbers(made, &random, cx);
    add_classes(&made->scenario, &random, &ODDS[mix],
                kind == CASE_LINK
                    ? LINK_CLASSES[random_below(&random, COUNT_OF(LINK_CLASSES))]
                    : NETWORK_CLASSES[random_below(&random, COUNT_OF(NETWORK_CLASSES))]);
    return add_network(made, &random, mix, kind == CASE_LINK ? 2 : network_size(&random, mix), cx);
}

double mean_hops(const Case *made) {
    double packets = 0, hops = 0;
    for (size_t p = 0; p < made->plan.paths.count; p++) {
        const Path *path = &made->plan.paths.at[p];
        const double rate = path->rate / demand_bits(&made->scenario, path->demand);
        packets += rate;
        hops += rate * path->hops;
    }
    return hops / packets;
}

double rarest_class_effort(const Case *made) {
    double rate = 0, rarest = INFINITY;
    for (size_t c = 0; c < class_count(&made->scenario); c++) {
        const double own =
            made->plan.class_rate[c] / mean_bits(&class_at(&made->scenario, c)->source);
        rate += own;
        rarest = min(rarest, own);
    }
    return max(sqrt(rate / rarest), 2);
}

void case_set_discipline(Case *made, const Discipline *discipline) {
    for (size_t e = 0; e < link_count(&made->scenario); e++)
        made->scenario.network.links.at[e].discipline = discipline;
    /* Deadlines follow the first link's weights, from one to a hundred of its transmissions. */
    const double service =
        traffic_mean_bits(&made->scenario.traffic) / link_at(&made->scenario, 0)->capacity;
    for (size_t c = 0; c < class_count(&made->scenario); c++)
        made->scenario.traffic.classes.at[c].treatment.deadline =
            service / max(made->plan.weight[c], 0.01);
}

void case_free(Case *made) {
    plan_free(&made->plan);
    scenario_free(&made->scenario);
}
