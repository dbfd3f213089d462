#include "optimize/paths/backup.h"

#include <math.h>
#include <string.h>

enum { DEMANDS_PER_REPORT = 256 };

typedef struct {
    Routing *routing;
    const double *usual;     /* [link] lengths of at most 1 */
    double *length;          /* [link] equal to `usual` between calls */
    const uint32_t *reverse; /* [link] */
} Detours;

static Status detours_init(Detours *detours, Routing *routing, const double *length, Context *cx) {
    const size_t links = link_count(routing->scenario);
    *detours = (Detours){routing, length, COPY(&routing->arena, length, links),
                         routing->scenario->network.reverse};
    return routing_check(routing, cx);
}

/* `length` NaN restores the usual one. */
static void set_length(Detours *detours, uint32_t link, double length) {
    const uint32_t back = detours->reverse[link];
    detours->length[link] = isnan(length) ? detours->usual[link] : length;
    if (back != NONE)
        detours->length[back] = isnan(length) ? detours->usual[back] : length;
}

static void set_route_length(Detours *detours, Route route, double length) {
    for (uint32_t h = 0; h < route.hops; h++)
        set_length(detours, route.links[h], length);
}

static bool crosses(const Detours *detours, const Route *route, uint32_t link) {
    for (uint32_t h = 0; h < route->hops; h++)
        if (route->links[h] == link || route->links[h] == detours->reverse[link])
            return true;
    return false;
}

static bool is_covered(const Detours *detours, const Commodity *commodity, uint32_t link) {
    for (uint32_t r = 0; r < commodity->known; r++)
        if (!crosses(detours, &commodity->routes[r], link))
            return true;
    return false;
}

/* The primary's links cost more than any detour, so the first search shares as few as it can. */
static bool protect(Detours *detours, Commodity *commodity) {
    const Route primary = commodity->routes[heaviest_route(commodity)];
    const double shunned = (double)detours->routing->scenario->network.nodes.count;
    bool whole = true;
    set_route_length(detours, primary, shunned);
    routing_shortest(detours->routing, commodity, detours->length);
    for (uint32_t h = 0; h < primary.hops; h++) {
        if (is_covered(detours, commodity, primary.links[h]))
            continue;
        set_length(detours, primary.links[h], INFINITY);
        whole &= routing_shortest(detours->routing, commodity, detours->length) != NULL;
        set_length(detours, primary.links[h], shunned);
    }
    set_route_length(detours, primary, NAN);
    return whole;
}

/* The classes of one pair usually have the same paths, and then share one search. */
static bool copy_protection(Routing *routing, Commodity *commodity, const Commodity *previous) {
    const Route *own = &commodity->routes[heaviest_route(commodity)],
                *other = &previous->routes[heaviest_route(previous)];
    if (routing->closed || own->hops != other->hops ||
        memcmp(own->links, other->links, own->hops * sizeof *own->links) != 0)
        return false;
    for (uint32_t r = 0; r < previous->known; r++)
        routing_offer(&routing->arena, commodity, previous->routes[r].links,
                      previous->routes[r].hops);
    return true;
}

Status add_backups(const Scenario *scenario, Plan *plan, Context *cx) {
    SCOPED(routing_free) Routing routing;
    TRY(routing_create(&routing, scenario, BY_DEMAND, cx));
    double *length = NEW(&routing.arena, double, link_count(scenario));
    TRY(routing_load(&routing, &plan->paths, cx));
    TRY(metric_lengths(scenario, length, cx));
    Detours detours;
    TRY(detours_init(&detours, &routing, length, cx));
    bool whole = true;
    plan->unprotected.count = 0;
    for (uint32_t d = 0; d < routing.commodities.count; d++) {
        Commodity *commodity = &routing.commodities.at[d];
        if (d % DEMANDS_PER_REPORT == 0)
            progress(cx, "finding back-ups", (double)d / (double)routing.commodities.count);
        if (d == 0 || !copy_protection(&routing, commodity, commodity - 1))
            whole = protect(&detours, commodity);
        if (!whole)
            PUSH(&plan->arena, plan->unprotected, d);
    }
    plan->has_backups = true;
    TRY(routing_check(&routing, cx));
    return routing_store(&routing, plan, true, cx);
}

Status add_disjoint_routes(Routing *routing, const double *length, Context *cx) {
    Detours detours;
    TRY(detours_init(&detours, routing, length, cx));
    for (size_t k = 0; k < routing->commodities.count; k++) {
        Commodity *commodity = &routing->commodities.at[k];
        if (k % DEMANDS_PER_REPORT == 0)
            progress(cx, "finding disjoint paths", (double)k / (double)routing->commodities.count);
        if (commodity->used > 1)
            continue;
        const Route only = commodity->routes[0];
        set_route_length(&detours, only, INFINITY);
        routing_shortest(routing, commodity, detours.length);
        set_route_length(&detours, only, NAN);
    }
    return routing_check(routing, cx);
}
