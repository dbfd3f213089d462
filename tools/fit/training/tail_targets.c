#include "predict/tails/mixture.h"
#include "tools/fit/training/targets.h"

enum { MIN_QUEUE_PACKETS = 300, MIN_ROUTE_PACKETS = 1500 };

#define MIN_EXCEEDING 6 /* independent packets beyond a quantile, for it to count as measured */
#define TABLE_TAIL 2e-3 /* The tables are made as for this tail, and serve all levels. */
#define NUDGE 1.005F
#define LEAST_PART 0.02 /* A knot that moves a quantile less than this is left out. */

static const double LEVEL_IMPORTANCE[LEVELS] = {0.6, 0.7, 1.5, 1, 0.7};

/* One route under one measure. */
typedef struct {
    ClassModel *model;
    const Path *path;
    PathLaws laws;
    const Quantiles *seen;
    size_t measure;
} Route;

/* Returns the route's packets over those that follow each other too closely to be independent. */
static double independent_packets(const Example *example, const Route *route) {
    double memory = 0;
    for (uint32_t h = 0; h < route->path->hops; h++) {
        const size_t q =
            route->path->links[h] * class_count(&example->made->scenario) + route->model->cls;
        memory = max(memory, example->theory.queues[q].backlog.time_scale);
    }
    return 1 / (1 / route->seen->packets + memory / 4 / example->seen.queues->seconds);
}

static void nudge_knot(const Route *route, int knot, bool on) {
    for (PathLaw *law = route->laws.at; law < route->laws.at + route->laws.count; law++)
        if (law->table)
            law->table->warp.to[knot] = law->table->warp.from[knot] * (on ? NUDGE : 1);
}

/* Fills `parts` with the seconds of the quantile that each knot scales, and returns their sum. */
static double find_parts(Route *route, double tail, double quantile, double parts[TAIL_KNOTS]) {
    double sum = 0;
    for (int k = 0; k < TAIL_KNOTS; k++) {
        nudge_knot(route, k, true);
        const double moved =
            mixture_quantile(route->model, route->laws.at, route->laws.count, tail);
        nudge_knot(route, k, false);
        sum += parts[k] = max(moved - quantile, 0) / (NUDGE - 1);
    }
    return sum;
}

static uint32_t tail_output(size_t inflow, size_t measure, size_t role, size_t knot) {
    return inflow_output(inflow, TRAIT_COLUMNS + (measure * TAIL_ROLES + role) * TAIL_KNOTS + knot);
}

static void add_roles(Example *example, const Route *route, const double parts[TAIL_KNOTS],
                      Target *target) {
    RoleWalk walk = path_roles(route->model, route->laws.at);
    for (uint32_t h = 0; h < route->path->hops; h++) {
        double gains[TAIL_ROLES];
        const uint32_t inflow = next_roles(&walk, gains);
        for (size_t role = 0; role < TAIL_ROLES && inflow != NONE; role++)
            for (size_t k = 0; k < TAIL_KNOTS; k++)
                if (parts[k] > LEAST_PART * target->base && fabs(gains[role]) > 1e-3)
                    add_term(&example->targets, target,
                             tail_output(inflow, route->measure, role, k),
                             gains[role] * parts[k] / target->base, example->arena);
    }
}

static void add_level(Example *example, Route *route, size_t level, double independent) {
    const double tail = LEVEL_TAILS[level],
                 quantile = mixture_quantile(route->model, route->laws.at, route->laws.count, tail);
    /* A wait of nearly 0 has no relative error, so a little is added to both sides. */
    const double added = route->laws.at->hops * own_size(route->model)->mean /
                         (10 * route->model->states[route->path->links[0]].link->capacity) *
                         (OBSERVED[route->measure] == MEASURE_WAIT);
    double parts[TAIL_KNOTS];
    const double scaled = find_parts(route, tail, quantile, parts), depth = 0.5 - log(tail);
    if (!(scaled > LEAST_PART * quantile))
        return;
    Target target = {(float)(added + route->seen->of[route->measure][level]),
                     (float)(added + max(quantile - scaled, 0)),
                     (float)min(scaled, quantile),
                     (float)(LEVEL_IMPORTANCE[level] * (route->measure == 0 ? 1 : 0.6)),
                     (float)(1 / (sqrt(independent * tail) * depth)),
                     .kind = example->topic == TOPIC_LINK_TAILS      ? TARGET_LINK_TAIL
                             : has_bursts_or_buffers(example->topic) ? TARGET_BURSTY_TAIL
                                                                     : TARGET_PATH_TAIL};
    add_roles(example, route, parts, &target);
    if (target.terms > 0)
        PUSH(example->arena, example->targets.list, target);
}

/* Returns the mean wait of the route that begins with path `p` over its queue's, [hop]. */
static const double *measure_relative_waits(const Example *example, const ClassModel *model,
                                            size_t p) {
    const Path *path = &example->made->plan.paths.at[p];
    double *relative = NEW(model->arena, double, path->hops);
    for (uint32_t h = 0; relative && h < path->hops; h++) {
        double packets = 0, wait = 0;
        for (size_t other = p, end = route_end(example->made, p); other < end; other++) {
            const HopCounts seen = example->seen.hops[example->seen.first_hop[other] + h];
            packets += seen.packets;
            wait += seen.packets * seen.wait;
        }
        const double usual = model->states[path->links[h]].wait[model->cls];
        relative[h] = usual > 0 ? max(wait, 0) / packets / usual : 1;
    }
    return relative;
}

static void add_route(Example *example, ClassModel *model, size_t p, size_t measure) {
    const Scenario *scenario = &example->made->scenario;
    Route route = {model, &example->made->plan.paths.at[p], .seen = &example->seen.quantiles[p],
                   .measure = measure};
    model->measured = measure_relative_waits(example, model, p);
    if (!model->measured)
        return;
    const SizeLaw own = size_law(demand_law(scenario, route.path->demand));
    model->own = class_at(scenario, model->cls)->unlike_sizes ? &own : NULL;
    model->demand = route.path->demand;
    add_path_law(model, route.path->links, route.path->hops, 1, &route.laws);
    if (route.laws.count == 0 || route.laws.at->tandem || isinf(route.laws.at->shift))
        return;
    const double independent = independent_packets(example, &route);
    for (size_t level = 0; level < LEVELS && independent * LEVEL_TAILS[level] >= MIN_EXCEEDING;
         level++)
        add_level(example, &route, level, independent);
}

/* `queues` is [link][class]. */
static void take_measured_means(const Example *example, Forecast *queues) {
    const Scenario *scenario = &example->made->scenario;
    for (size_t q = 0; q < queue_count(scenario); q++) {
        const QueueTheory *theory = &example->theory.queues[q];
        const QueueCounts seen = example->seen.queues[q];
        const double sent_bits =
            seen.transmission * link_at(scenario, q / class_count(scenario))->capacity;
        queues[q] = seen.sent < MIN_QUEUE_PACKETS
                        ? (Forecast){.wait = theory->wait,
                                     .loss = theory->loss,
                                     .bit_loss = theory->bit_loss}
                        : (Forecast){.wait = seen.wait / seen.sent,
                                     .loss = seen.lost / (seen.lost + seen.sent),
                                     .bit_loss = seen.lost_bits / (seen.lost_bits + sent_bits)};
    }
}

Status add_tail_targets(Example *example, Context *cx) {
    const Case *made = example->made;
    const Scenario *scenario = &made->scenario;
    SCRATCH(scratch);
    Forecast *queues = NEW(&scratch, Forecast, queue_count(scenario));
    /* With outputs of 0, the tables are those of the theory. */
    const PairWaits pairs = {*example->graph.inflows,
                             NEW(&scratch, InflowOutputs, example->graph.inflows->count),
                             .queues = queues};
    TRY(arena_check(&scratch, cx));
    take_measured_means(example, queues);
    const LinkState *states = link_states(scenario, &pairs, &scratch);
    for (size_t i = 0; i < class_count(scenario) * MEASURES; i++) {
        ClassModel model = {.scenario = scenario,
                            .plan = &made->plan,
                            .pairs = &pairs,
                            .states = states,
                            .cls = (uint32_t)(i / MEASURES),
                            .query = {OBSERVED[i % MEASURES], TABLE_TAIL},
                            .arena = &scratch,
                            .hops = NEW(&scratch, Hop *, link_count(scenario))};
        TRY(arena_check(&scratch, cx));
        for (size_t p = 0; p < made->plan.paths.count; p++)
            if (example->seen.quantiles[p].packets >= MIN_ROUTE_PACKETS &&
                demand_at(scenario, made->plan.paths.at[p].demand)->cls == model.cls)
                add_route(example, &model, p, i % MEASURES);
    }
    return arena_check(&scratch, cx);
}
