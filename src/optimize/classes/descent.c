#include "optimize/classes/descent.h"

#include "base/compiler.h"
#include "optimize/solver/balancer.h"

#include <math.h>
#include <string.h>

enum { PASSES = 4, MAX_HALVINGS = 12, ROUNDS_BETWEEN_LEAPS = 4, SCATTERING_PASSES = 2 };
#define PROBE 1e-5 /* the finite difference, as a share of the room a move has */

Status descent_init(Descent *descent, const Scenario *scenario, LinkRule rule, const Goal *goal,
                    Plan *plan, Context *cx) {
    TRY(routing_create(&descent->routing, scenario, BY_DEMAND, cx));
    Arena *arena = &descent->routing.arena;
    class_model_init(&descent->model, scenario, rule, plan, arena);
    descent->goal = *goal;
    descent->flow = NEW(arena, double, queue_count(scenario));
    descent->part = NEW(arena, double, queue_count(scenario));
    descent->noise = NEW(arena, double, queue_count(scenario));
    descent->price = NEW(arena, double, queue_count(scenario));
    descent->moves = NEW(arena, Move, link_count(scenario));
    descent->mark = NEW(arena, int8_t, link_count(scenario));
    descent->random = random_start(scenario->settings.simulation.seed, rule);
    TRY(arena_check(arena, cx));
    for (size_t q = 0; q < queue_count(scenario); q++)
        descent->noise[q] = 1;
    return OK;
}

void descent_free(Descent *descent) {
    routing_free(&descent->routing);
}

Status descent_load(Descent *descent, const Paths *paths, Context *cx) {
    TRY(routing_load(&descent->routing, paths, cx));
    descent_refresh(descent);
    return OK;
}

static void refresh_link(Descent *descent, size_t e) {
    const size_t classes = descent->goal.count;
    double part[MAX_CLASSES];
    const bool bounded = link_parts(&descent->model, e, &descent->flow[e * classes], part);
    for (size_t c = 0; c < classes; c++) {
        const double value = bounded ? part[c] * descent->noise[e * classes + c] : INFINITY;
        descent->delay[c] += value - descent->part[e * classes + c];
        descent->part[e * classes + c] = value;
    }
}

void descent_refresh(Descent *descent) {
    Routing *routing = &descent->routing;
    const size_t queues = queue_count(routing->scenario);
    routing_retire(routing);
    routing_sum_flows(routing);
    memset(descent->flow, 0, queues * sizeof(double));
    memset(descent->part, 0, queues * sizeof(double));
    memset(descent->delay, 0, sizeof descent->delay);
    for (size_t k = 0; k < routing->commodities.count; k++) {
        const Commodity *commodity = &routing->commodities.at[k];
        for (const Route *route = commodity->routes; route < commodity->routes + commodity->used;
             route++)
            for (uint32_t h = 0; h < route->hops; h++)
                descent->flow[route->links[h] * descent->goal.count + commodity->cls] +=
                    route->flow;
    }
    for (size_t e = 0; e < link_count(routing->scenario); e++) {
        link_settles(&descent->model, e, &descent->flow[e * descent->goal.count]);
        refresh_link(descent, e);
    }
}

/* What is left after taking a class's last route off a link must be exactly nothing, because the
 * square-root rule magnifies it. */
static double moved_flow(double flow, double amount) {
    return flow + amount > 1e-11 * flow ? flow + amount : 0;
}

/* The first `count` of descent->moves, for one class. */
typedef struct {
    Descent *descent;
    size_t count;
    uint32_t cls;
} Ray;

static double change_along(Ray ray, double step) {
    Descent *descent = ray.descent;
    const size_t classes = descent->goal.count;
    double change[MAX_CLASSES], part[MAX_CLASSES];
    memset(change, 0, classes * sizeof *change);
    for (size_t i = 0; i < ray.count; i++) {
        const size_t first = descent->moves[i].link * classes;
        const double before = descent->flow[first + ray.cls];
        descent->flow[first + ray.cls] = moved_flow(before, step * descent->moves[i].delta);
        const bool bounded =
            link_parts(&descent->model, descent->moves[i].link, &descent->flow[first], part);
        descent->flow[first + ray.cls] = before;
        if (!bounded)
            return INFINITY;
        for (size_t c = 0; c < classes; c++)
            change[c] += part[c] * descent->noise[first + c] - descent->part[first + c];
    }
    return goal_change(&descent->goal, descent->delay, change);
}

static double spare_capacity(const Descent *descent, uint32_t link) {
    return link_at(descent->routing.scenario, link)->capacity - descent->routing.flow[link];
}

static double probe_size(Ray ray) {
    double room = INFINITY;
    for (size_t i = 0; i < ray.count; i++) {
        const uint32_t e = ray.descent->moves[i].link;
        const double spare = spare_capacity(ray.descent, e),
                     own = ray.descent->flow[e * ray.descent->goal.count + ray.cls];
        room = min(room, own > 0 ? clamp(own, 1e-3 * spare, spare) : spare);
    }
    return PROBE * room;
}

/* Central differences if the ray may be followed backward that far, else forward ones. */
static CostPoint differentiate(Ray ray, double probe, double room_behind) {
    const bool central = room_behind >= probe;
    const double ahead = change_along(ray, probe),
                 other = change_along(ray, central ? -probe : 2 * probe);
    if (isinf(ahead) || isinf(other))
        return (CostPoint){0, INFINITY, 0};
    if (central)
        return (CostPoint){0, (ahead - other) / (2 * probe), (ahead + other) / (probe * probe)};
    return (CostPoint){0, (4 * ahead - other) / (2 * probe), (other - 2 * ahead) / (probe * probe)};
}

/* A step between -behind and ahead that lowers the goal, or 0. With `leap`, moving either route's
 * whole flow is tried too, since the goal may rise at first and then fall. */
static double choose_step(Ray ray, double behind, double ahead, bool leap) {
    const double probe = min(probe_size(ray), ahead / 4);
    const CostPoint at = differentiate(ray, probe, behind);
    double step = clamp(at.curvature > 0 ? -at.slope / at.curvature
                        : at.slope < 0   ? ahead
                                         : -behind,
                        -behind, ahead);
    /* Within the probe's reach the parabola is more exact than a comparison of values. */
    double change = fabs(step) <= probe ? 0 : change_along(ray, step);
    for (int i = 0; !(change <= 0); i++) {
        step = i < MAX_HALVINGS ? step / 2 : 0;
        change = step == 0 ? 0 : change_along(ray, step);
    }
    const double ends[] = {ahead, -behind};
    for (size_t i = 0; leap && i < COUNT_OF(ends); i++) {
        const double at_end =
            ends[i] == 0 || ends[i] == step ? INFINITY : change_along(ray, ends[i]);
        if (at_end < change)
            change = at_end, step = ends[i];
    }
    return step;
}

static void move_along(Ray ray, Route *from, Route *to, double step) {
    Descent *descent = ray.descent;
    from->flow -= step;
    to->flow += step;
    for (size_t i = 0; i < ray.count && step != 0; i++) {
        const Move move = descent->moves[i];
        double *flow = &descent->flow[move.link * descent->goal.count + ray.cls];
        *flow = moved_flow(*flow, step * move.delta);
        descent->routing.flow[move.link] += step * move.delta;
        refresh_link(descent, move.link);
    }
}

static void rebalance(Descent *descent, Commodity *commodity, bool leap) {
    for (uint32_t r = 0; r < commodity->used; r++) {
        Route *from = &commodity->routes[heaviest_route(commodity)], *to = &commodity->routes[r];
        if (from == to)
            continue;
        const Ray ray = {descent, route_difference(from, to, descent->mark, descent->moves),
                         commodity->cls};
        move_along(ray, from, to, choose_step(ray, to->flow, from->flow, leap));
    }
}

static void scatter_commodity(Descent *descent, Commodity *commodity) {
    Route *to = &commodity->routes[commodity->cheapest];
    for (Route *from = commodity->routes; from < commodity->routes + commodity->used; from++) {
        const Ray ray = {descent, route_difference(from, to, descent->mark, descent->moves),
                         commodity->cls};
        const double share = 0.5 + 0.5 * random_uniform(&descent->random);
        double step = from->flow;
        for (size_t i = 0; i < ray.count; i++)
            if (descent->moves[i].delta > 0)
                step = min(step, share * spare_capacity(descent, descent->moves[i].link));
        if (from != to && isfinite(change_along(ray, step)))
            move_along(ray, from, to, step);
    }
}

Status descent_scatter(Descent *descent, Context *cx) {
    Routing *routing = &descent->routing;
    for (int pass = 0; pass < SCATTERING_PASSES; pass++) {
        /* The second pass has the same paths, for which the first may have made room. */
        for (size_t q = 0; pass == 0 && q < queue_count(routing->scenario); q++)
            descent->price[q] = pow(random_uniform(&descent->random), 4);
        Pricing pricing;
        TRY(routing_price(routing, descent->price, true, &pricing, cx));
        for (size_t k = 0; k < routing->commodities.count; k++)
            scatter_commodity(descent, &routing->commodities.at[k]);
    }
    descent_refresh(descent);
    return OK;
}

/* With a `stride`, the price is the slope of a chord that long: it shows links that a class is
 * absent from, where the first bit costs far more than the rest. A negative price would mean that
 * longer paths are wanted; it becomes a small random one, so that the search offers various paths.
 */
static Status find_routes(Descent *descent, double stride, Pricing *pricing, Context *cx) {
    const size_t links = link_count(descent->routing.scenario);
    for (uint32_t c = 0; c < descent->goal.count; c++) {
        for (uint32_t e = 0; e < links; e++) {
            const Ray ray = {descent, 1, c};
            descent->moves[0] = (Move){e, 1};
            const double chord = min(stride, spare_capacity(descent, e) / 2);
            const double price = chord > 0
                                     ? change_along(ray, chord) / chord
                                     : differentiate(ray, probe_size(ray),
                                                     descent->flow[e * descent->goal.count + c])
                                           .slope;
            descent->price[c * links + e] =
                price >= 0 ? price : -1e-6 * price * pow(random_uniform(&descent->random), 4);
        }
    }
    return routing_price(&descent->routing, descent->price, true, pricing, cx);
}

Status descend(Descent *descent, Stopping *stopping, Context *cx) {
    Routing *routing = &descent->routing;
    const double typical =
        traffic_rate(&routing->scenario->traffic) / (double)routing->commodities.count;
    for (;;) {
        if (!stopping->plan)
            progress(cx, "routing", descent->done);
        Pricing pricing;
        const bool leap = stopping->iteration % ROUNDS_BETWEEN_LEAPS == 0;
        TRY(find_routes(descent, 0, &pricing, cx));
        const double objective = goal_objective(&descent->goal, descent->delay);
        if (should_stop(stopping, objective, relative_gap(pricing), cx))
            break;
        if (leap && descent->model.rule == SQRT_PARTITION)
            TRY(find_routes(descent, typical, &pricing, cx));
        for (int pass = 0; pass < PASSES; pass++) {
            for (size_t k = 0; k < routing->commodities.count; k++)
                if (routing->commodities.at[k].used > 1)
                    rebalance(descent, &routing->commodities.at[k], leap && pass == 0);
            if (pass == 0)
                routing_retire(routing);
        }

        descent_refresh(descent);
    }
    routing_retire(routing);
    return OK;
}
