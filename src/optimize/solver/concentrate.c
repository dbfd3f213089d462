#include "optimize/solver/concentrate.h"

#include "base/compiler.h"
#include "optimize/solver/segment_table.h"

enum { MAX_COMPARED_ROUTES = 7 }; /* of one commodity; the work grows with their square */

/* Two routes of one commodity that both carry flow. */
typedef struct {
    Route *one, *other;
} Split;

/* Moves equal flows in opposite directions until a route is empty, and leaves in `held` whichever
 * commodity is still split. */
static void exchange(Split *held, Split split) {
    const double amount = min(held->one->flow, split.other->flow);
    held->one->flow -= amount;
    held->other->flow += amount;
    split.other->flow -= amount;
    split.one->flow += amount;
    if (held->one->flow == 0)
        *held = split;
}

/* `splits` is [segment pair], the commodity last left split over it. */
static void add_split(SegmentTable *table, Split *splits, Route *a, Route *b) {
    const SegmentMatch match = segment_table_match(table, b, a);
    const Split split = match.forward ? (Split){a, b} : (Split){b, a};
    Split *held = &splits[match.index];
    if (!match.is_new && held->one->flow > 0 && held->other->flow > 0)
        exchange(held, split);
    else
        *held = split;
}

Status concentrate_flows(Routing *routing, Context *cx) {
    size_t max_pairs = 0;
    for (size_t k = 0; k < routing->commodities.count; k++) {
        const size_t active = routing->commodities.at[k].active;
        max_pairs += active <= MAX_COMPARED_ROUTES ? active * (active - 1) / 2 : 0;
    }
    SCRATCH(scratch);
    SegmentTable table = segment_table_create(max_pairs, &scratch);
    Split *splits = NEW(&scratch, Split, max_pairs);
    TRY(arena_check(&scratch, cx));
    for (size_t k = 0; k < routing->commodities.count; k++) {
        const Commodity *commodity = &routing->commodities.at[k];
        for (uint32_t r = 1; r < commodity->active && commodity->active <= MAX_COMPARED_ROUTES; r++)
            for (uint32_t s = 0; s < r; s++)
                if (commodity->routes[r].flow > 0 && commodity->routes[s].flow > 0)
                    add_split(&table, splits, &commodity->routes[r], &commodity->routes[s]);
    }
    return OK;
}
