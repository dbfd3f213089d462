/* MATE (Susitaival 3.5.3): the splits at which it settles in a simulation. sim/loop/mate.c is the
 * method itself. */
#include "optimize/methods/mate.h"
#include "sim/adapt.h"
#include "study/methods/slots.h"
#include "study/planning.h"

static Status route_mate(const Scenario *scenario, Plan *plan, Context *cx) {
    TRY(require_measurable(scenario, cx));
    const Scenario steady = steady_scenario(scenario);
    SCOPED(mate_free) Mate mate;
    TRY(mate_init(&mate, &steady, cx));
    SCOPED(plan_free) Plan start;
    TRY(plan_start(&start, &steady, cx));
    TRY(routing_store(&mate.routing, &start, true, cx));
    TRY(steady.settings.weights.method->set(&steady, &start, cx));
    TRY(routing_store(&mate.routing, plan, true, cx));
    SCOPED(testbed_free) Testbed testbed;
    TRY(adapt_begin(&testbed, &steady, &start, PURPOSE_FIRST_SLOT, cx));
    const uint64_t slots = slot_count(scenario);
    progress(cx, "measuring", 0);
    for (uint64_t slot = 0; slot < slots; slot++) {
        const double *shares;
        TRY(mate_log(&mate, plan, cx));
        TRY(adapt_slot(&testbed, &shares, cx));
        TRY(mate_set_shares(&mate, shares, plan, cx));
        progress(cx, "measuring", (double)(slot + 1) / (double)slots);
    }
    mate_finish(plan, has_timeline(scenario));
    return OK;
}

const RoutingMethod MATE_ROUTING = {
    {"mate", "balances each pair's paths by what probes measure in a simulation"},
    route_mate,
    .metric = METRIC_RANKS_CANDIDATES,
    .adapts = true};
