/* Among routings with the same link flows, prefer the one with fewer paths. */
#include "base/compiler.h"
#include "optimize/solver/balancer.h"

/* A commodity's flow on two routes, known by the links in which they differ. */
typedef struct {
    uint64_t signature;
    Route *one, *other;
} Fork;

/* Keeps in `open` whichever of the two is still split afterwards. */
static void trade(Fork *open, Fork fork) {
    const double amount = min(open->one->flow, fork.other->flow);
    open->one->flow -= amount;
    open->other->flow += amount;
    fork.other->flow -= amount;
    fork.one->flow += amount;
    if (open->one->flow == 0)
        *open = fork;
}

static void meet(Fork *table, size_t mask, Route *a, Route *b) {
    const uint64_t difference = a->signature - b->signature;
    const Fork fork =
        difference < -difference ? (Fork){difference, a, b} : (Fork){-difference, b, a};
    size_t at = fork.signature & mask;
    while (table[at].one && table[at].signature != fork.signature)
        at = (at + 1) & mask;
    if (table[at].one && table[at].one->flow > 0 && table[at].other->flow > 0)
        trade(&table[at], fork);
    else
        table[at] = fork;
}

Status concentrate_flows(Routing *routing, Context *cx) {
    size_t forks = 0, size = 2;
    for (size_t k = 0; k < routing->commodities.count; k++) {
        const size_t used = routing->commodities.at[k].used;
        forks += used < 8 ? used * (used - 1) / 2 : 0;
    }
    while (size < 2 * forks)
        size *= 2;
    SCRATCH(scratch);
    Fork *table = NEW(&scratch, Fork, size);
    TRY(arena_check(&scratch, cx));
    for (size_t k = 0; k < routing->commodities.count; k++) {
        const Commodity *commodity = &routing->commodities.at[k];
        for (uint32_t r = 1; r < commodity->used && commodity->used < 8; r++)
            for (uint32_t s = 0; s < r; s++)
                if (commodity->routes[r].flow > 0 && commodity->routes[s].flow > 0)
                    meet(table, size - 1, &commodity->routes[r], &commodity->routes[s]);
    }
    return OK;
}
