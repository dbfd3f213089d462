#include "optimize/solver/detours.h"

#include "base/compiler.h"

typedef struct {
    uint64_t signature; /* 0 in an empty slot */
    uint32_t detour;
} Slot;

typedef struct {
    Detours *detours;
    Balancer *balancer;
    Arena *arena;
    Slot *table;
    size_t mask;
} Finder;

static void add_detour(Finder *finder, const Route *from, const Route *to) {
    Balancer *balancer = finder->balancer;
    const uint32_t links = (uint32_t)link_count(balancer->routing->scenario);
    const size_t count = route_difference(from, to, balancer->mark, balancer->moves);
    Detour detour = {.first = (uint32_t)finder->detours->entries.count, .count = (uint32_t)count};
    for (const Move *move = balancer->moves; move < balancer->moves + count; move++) {
        detour.length += balancer->slope[move->link];
        detour.slope += move->delta * balancer->slope[move->link];
        PUSH(finder->arena, finder->detours->entries, move->link + (move->delta < 0 ? links : 0));
    }
    PUSH(finder->arena, finder->detours->list, detour);
}

static void add_use(Finder *finder, const Commodity *commodity, Route *base, Route *route) {
    const uint64_t difference = route->signature - base->signature;
    const double spare = base->flow / (commodity->used - 1);
    const bool forward = difference < -difference;
    const uint64_t signature = forward ? difference : -difference;
    DetourUse use = forward ? (DetourUse){base, route, -route->flow, spare, 0}
                            : (DetourUse){route, base, -spare, route->flow, 0};
    size_t at = signature & finder->mask;
    while (finder->table[at].signature && finder->table[at].signature != signature)
        at = (at + 1) & finder->mask;
    if (!finder->table[at].signature) {
        finder->table[at] = (Slot){signature, (uint32_t)finder->detours->list.count};
        add_detour(finder, use.from, use.to);
    }
    if (finder->arena->failed)
        return;
    use.detour = finder->table[at].detour;
    Detour *detour = &finder->detours->list.at[use.detour];
    detour->rate += commodity->rate;
    detour->low += use.low;
    detour->high += use.high;
    PUSH(finder->arena, finder->detours->uses, use);
}

Status detours_find(Detours *detours, Balancer *balancer, Arena *arena, Context *cx) {
    Commodity *commodities = balancer->routing->commodities.at;
    size_t uses = 0, size = 2;
    for (size_t i = 0; i < balancer->split.count; i++)
        uses += commodities[balancer->split.at[i]].used - 1;
    while (size < 2 * uses)
        size *= 2;
    *detours = (Detours){0};
    Finder finder = {detours, balancer, arena, NEW(arena, Slot, size), size - 1};
    for (size_t i = 0; i < balancer->split.count && !arena->failed; i++) {
        Commodity *commodity = &commodities[balancer->split.at[i]];
        const uint32_t base = heaviest_route(commodity);
        for (uint32_t r = 0; r < commodity->used; r++)
            if (r != base)
                add_use(&finder, commodity, &commodity->routes[base], &commodity->routes[r]);
    }
    return arena_check(arena, cx);
}

void detours_take(const Detours *detours, double *amounts) {
    for (const DetourUse *use = detours->uses.at; use < detours->uses.at + detours->uses.count;
         use++) {
        const double amount = clamp(amounts[use->detour], use->low, use->high);
        amounts[use->detour] -= amount;
        use->from->flow = max(use->from->flow - amount, 0);
        use->to->flow = max(use->to->flow + amount, 0);
    }
}
