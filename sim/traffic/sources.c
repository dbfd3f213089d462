#include "sim/traffic/sources.h"

#include <math.h>

static SizeRule size_rule(const SourceLaw *law) {
    if (has_exponential_sizes(law))
        return (SizeRule){.slope = law->size.bits[0], .bits = {law->overhead}};
    SizeRule rule = {.thresholds = law->size.count - 1};
    double beyond = 1;
    for (uint32_t i = 0; i < law->size.count; i++) {
        beyond -= law->size.probability[i];
        rule.bits[i] = law->size.bits[i] + law->overhead;
        rule.limit[i] = beyond > 0 ? -log(beyond) : INFINITY;
    }
    return rule;
}

static Status add_timed(Sources *sources, Arena *arena, uint32_t source, size_t demand, double gap,
                        Context *cx) {
    const Scenario *scenario = sources->layout->scenario;
    const uint32_t cls = demand_at(scenario, demand)->cls;
    const SourceLaw *law = demand_law(scenario, demand);
    const ArrivalOps *ops = law->arrivals->ops;
    if (ops->check)
        TRY(locate(cx, ops->check(law, gap, cx), "class %s from %s to %s",
                   class_at(scenario, cls)->name,
                   node_name(&scenario->network, demand_at(scenario, demand)->from),
                   node_name(&scenario->network, demand_at(scenario, demand)->to)));
    sources->timed_rate += 1 / gap;
    PUSH(arena, sources->timed, (TimedSource){source, cls, gap, law, ops});
    return arena_check(arena, cx);
}

/* The choice of a source looks at demands only, so one seed offers the same packets under any
 * routing. */
static Status list_sources(Sources *sources, const double *factor, Arena *arena, Context *cx) {
    const Layout *layout = sources->layout;
    const Scenario *scenario = layout->scenario;
    const Paths *paths = &layout->plan->paths;
    SCRATCH(scratch);
    double *rate = NEW(&scratch, double, demand_count(scenario)),
           *split = NEW(&scratch, double, paths->count);
    uint32_t *work = NEW(&scratch, uint32_t, paths->count);
    TRY(arena_check(&scratch, cx));
    double poisson_rate = 0;
    uint32_t last = (uint32_t)demand_count(scenario);
    for (uint32_t first = 0, end; first < paths->count; first = end) {
        end = (uint32_t)paths_end(paths, first);
        const uint32_t demand = paths->at[first].demand;
        const SourceLaw *law = demand_law(scenario, demand);
        const double packets =
            (factor ? factor[demand] : 1) * layout->plan->admitted[demand] / mean_bits(law);
        if (!(packets > 0) || law->arrivals->closed_loop)
            continue;
        for (uint32_t p = first; p < end; p++)
            split[p - first] = paths->at[p].rate;
        alias_build(&sources->path_choice[first], split, work, end - first);
        sources->packet_rate += packets;
        const Source source = {layout->route_starts[first], end - first,
                               size_rule_of(scenario, demand)};
        if (law->arrivals->poisson) {
            poisson_rate += rate[sources->poisson_count] = packets;
            sources->list[sources->poisson_count++] = source;
        } else {
            sources->list[--last] = source;
            TRY(add_timed(sources, arena, last, demand, 1 / packets, cx));
        }
    }
    alias_build(sources->poisson_choice, rate, work, sources->poisson_count);
    sources->poisson_gap = poisson_rate > 0 ? 1 / poisson_rate : INFINITY;
    return OK;
}

bool fills_exactly(const Layout *layout, size_t link) {
    return fabs(layout->plan->flow[link] / link_at(layout->scenario, link)->capacity - 1) < 1e-12;
}

static Status decide_on_drift(Sources *sources, const double *factor, Context *cx) {
    const Layout *layout = sources->layout;
    size_t periodic = 0;
    bool deterministic = sources->poisson_count == 0 && !factor && !layout->returns, shared = false;
    for (size_t i = 0; i < sources->timed.count; i++) {
        const SourceLaw *law = sources->timed.at[i].law;
        periodic += law->arrivals->periodic;
        deterministic &=
            law->arrivals->periodic && law->size.count == 1 && law->distribution == SIZES_FIXED;
    }
    SCRATCH(scratch);
    bool *used = NEW(&scratch, bool, link_count(layout->scenario));
    TRY(arena_check(&scratch, cx));
    for (size_t p = 0; deterministic && p < layout->plan->paths.count; p++) {
        const Path *path = &layout->plan->paths.at[p];
        if (path->rate == 0)
            continue;
        deterministic = path->rate >= (1 - 1e-12) * layout->plan->admitted[path->demand];
        for (uint32_t h = 0; h < path->hops; h++) {
            shared |= used[path->links[h]];
            used[path->links[h]] = true;
        }
    }
    for (size_t e = 0; deterministic && e < link_count(layout->scenario); e++)
        sources->exactly_full |= fills_exactly(layout, e);
    sources->drifting = periodic > 1 && !sources->exactly_full;
    sources->phases_locked = sources->exactly_full && shared;
    return OK;
}

Status sources_build(Sources *sources, Arena *arena, const Layout *layout, const double *factor,
                     Context *cx) {
    const Scenario *scenario = layout->scenario;
    *sources = (Sources){
        .layout = layout,
        .list = NEW(arena, Source, demand_count(scenario)),
        .poisson_choice = NEW(arena, AliasSlot, demand_count(scenario)),
        .path_choice = NEW(arena, AliasSlot, layout->plan->paths.count),
        .sizes = NEW(arena, SizeRule, class_count(scenario) + scenario->traffic.laws.count)};
    TRY(arena_check(arena, cx));
    for (size_t c = 0; c < class_count(scenario); c++)
        sources->sizes[c] = size_rule(&class_at(scenario, c)->source);
    for (size_t i = 0; i < scenario->traffic.laws.count; i++)
        sources->sizes[class_count(scenario) + i] = size_rule(&scenario->traffic.laws.at[i]);
    TRY(list_sources(sources, factor, arena, cx));
    return decide_on_drift(sources, factor, cx);
}
