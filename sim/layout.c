#include "sim/layout.h"

#include "sim/histogram.h"

#include <math.h>

enum {
    DEFAULT_PERIOD_PACKETS = 10, /* an unset on or off period lasts this many mean gaps */
    MAX_CYCLES_PER_PACKET = 1000,
};

static SizeRule size_rule(const SourceLaw *law) {
    if (has_exponential_sizes(law))
        return (SizeRule){.slope = law->size.bits[0]};
    SizeRule rule = {.steps = law->size.count - 1};
    double beyond = 1;
    for (uint32_t i = 0; i < law->size.count; i++) {
        beyond -= law->size.probability[i];
        rule.bits[i] = law->size.bits[i];
        rule.limit[i] = beyond > 0 ? -log(beyond) : INFINITY;
    }
    return rule;
}

static uint32_t step_at(const Stages *stages, const Path *path, uint32_t hop) {
    const uint32_t line = stages->line_of[path->links[hop]];
    if (hop + 1 == path->hops)
        return line;
    const uint32_t next = stages->line_of[path->links[hop + 1]];
    return line | (stages->stage_of[next] == stages->stage_of[line] ? ONWARD : OUTWARD);
}

static void lay_paths(Layout *layout) {
    const Scenario *scenario = layout->scenario;
    uint32_t at = 0;
    for (size_t p = 0; p < layout->plan->paths.count; p++) {
        const Path *path = &layout->plan->paths.at[p];
        const uint32_t cls = demand_at(scenario, path->demand)->cls;
        const double bits = mean_bits(&class_at(scenario, cls)->source);
        const double share = path->rate > 0 ? path->rate / layout->plan->class_rate[cls] : 0;

        for (uint32_t h = 0; h < path->hops; h++) {
            const Link *link = link_at(scenario, path->links[h]);
            layout->typical_delay[cls] += share * (link->delay + bits / link->capacity);
            layout->steps[at + h] = step_at(&layout->stages, path, h);
        }
        layout->courses[p] = (Course){layout->steps[at], at, (uint32_t)p, cls & 0xff, 0};
        at += path->hops;
    }
}

/* Returns the number of steps laid so far. All lines are in one stage; see stages.h. */
static uint32_t lay_table(Layout *layout, const ForwardingTable *table, uint32_t first_fork,
                          uint32_t at, Arena *arena) {
    const size_t hops = table->first[table->entries];
    SCRATCH(scratch);
    AliasSlot *slots = NEW(arena, AliasSlot, hops);
    double *split = NEW(&scratch, double, hops);
    uint32_t *work = NEW(&scratch, uint32_t, hops);
    arena->failed |= scratch.failed;
    for (uint32_t entry = 1; entry < table->entries && !arena->failed; entry++) {
        const uint32_t first = table->first[entry], choices = table->first[entry + 1] - first;
        layout->forks[first_fork + entry] = (Fork){at, choices, &slots[first]};
        for (uint32_t i = 0; i < choices; i++) {
            const NextHop *hop = &table->hops[first + i];
            layout->steps[at++] =
                layout->stages.line_of[hop->link] | (hop->next == DESTINATION_ENTRY ? 0 : ONWARD);
            layout->steps[at++] = FORK | (first_fork + hop->next);
            split[i] = hop->fraction;
        }
        alias_build(&slots[first], split, work, choices);
    }
    return at;
}

/* A packet that is forwarded hop by hop draws a listed path like any other, but takes only its
 * first link from it: a flow decomposition gives that link the right chance. */
static Status lay_tables(Layout *layout, uint32_t at, Arena *arena, Context *cx) {
    const Plan *plan = layout->plan;
    uint32_t *first_fork = NEW(arena, uint32_t, plan->tables.count + 1);
    TRY(arena_check(arena, cx));
    for (size_t t = 0; t < plan->tables.count; t++)
        first_fork[t + 1] = first_fork[t] + plan->tables.at[t].entries;
    layout->forks = NEW(arena, Fork, first_fork[plan->tables.count]);
    for (size_t t = 0; t < plan->tables.count; t++)
        at = lay_table(layout, &plan->tables.at[t], first_fork[t], at, arena);
    TRY(arena_check(arena, cx));
    for (size_t p = 0; p < plan->paths.count; p++) {
        const Path *path = &plan->paths.at[p];
        const ForwardingTable *table = demand_table(plan, path->demand);
        if (!table || !(path->rate > 0))
            continue;
        const uint32_t entry = table->entry_of[demand_at(layout->scenario, path->demand)->from];
        uint32_t step = layout->forks[first_fork[plan->table_of[path->demand]] + entry].first_step;
        for (const NextHop *hop = hops_begin(table, entry); hop->link != path->links[0]; hop++)
            step += 2;
        layout->courses[p].hop = step;
        layout->courses[p].step = layout->steps[step];
    }
    return OK;
}

static Status add_timed(Layout *layout, Arena *arena, uint32_t emitter, uint32_t cls, double gap,
                        Context *cx) {
    const SourceLaw *law = &class_at(layout->scenario, cls)->source;
    const double on = isnan(law->on) ? DEFAULT_PERIOD_PACKETS * gap : law->on;
    const double off = isnan(law->off) ? on : law->off;
    if (law->arrivals == ARRIVALS_ON_OFF && gap > MAX_CYCLES_PER_PACKET * (on + off))
        return FAIL(cx, ERR_INPUT,
                    "class %s: a demand sends a packet every %g s, which is over %d on-off cycles; "
                    "lengthen 'on' and 'off', or use poisson arrivals",
                    class_at(layout->scenario, cls)->name, gap, MAX_CYCLES_PER_PACKET);
    PUSH(arena, layout->timed, (TimedSource){emitter, cls, gap, on, off});
    return arena_check(arena, cx);
}

/* The choice of a source looks at demands only, so one seed offers the same packets under any
 * routing. */
static Status lay_sources(Layout *layout, Arena *arena, Context *cx) {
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
        const uint32_t demand = paths->at[first].demand, cls = demand_at(scenario, demand)->cls;
        const SourceLaw *law = &class_at(scenario, cls)->source;
        const double packets = layout->plan->admitted[demand] / mean_bits(law);
        if (!(packets > 0))
            continue;
        for (uint32_t p = first; p < end; p++)
            split[p - first] = paths->at[p].rate;
        alias_build(&layout->splits[first], split, work, end - first);
        layout->packet_rate += packets;
        if (law->arrivals == ARRIVALS_POISSON) {
            poisson_rate += rate[layout->poisson_count] = packets;
            layout->emitters[layout->poisson_count++] =
                (Emitter){layout->courses[first], end - first};
        } else {
            layout->emitters[--last] = (Emitter){layout->courses[first], end - first};
            TRY(add_timed(layout, arena, last, cls, 1 / packets, cx));
        }
    }
    alias_build(layout->choice, rate, work, layout->poisson_count);
    layout->poisson_gap = poisson_rate > 0 ? 1 / poisson_rate : INFINITY;
    return layout->packet_rate > 0 ? OK : FAIL(cx, ERR_INPUT, "there is no traffic to simulate");
}

bool fills_exactly(const Layout *layout, size_t link) {
    return fabs(layout->plan->flow[link] / link_at(layout->scenario, link)->capacity - 1) < 1e-12;
}

static Status classify_constant_sources(Layout *layout, Context *cx) {
    const Scenario *scenario = layout->scenario;
    size_t constant = 0;
    bool periodic = layout->poisson_count == 0, shared = false;
    for (size_t i = 0; i < layout->timed.count; i++) {
        const SourceLaw *law = &class_at(scenario, layout->timed.at[i].cls)->source;
        constant += law->arrivals == ARRIVALS_CONSTANT;
        periodic &= law->arrivals == ARRIVALS_CONSTANT && law->size.count == 1 &&
                    law->distribution == SIZES_FIXED;
    }
    SCRATCH(scratch);
    bool *used = NEW(&scratch, bool, link_count(scenario));
    TRY(arena_check(&scratch, cx));
    for (size_t p = 0; periodic && p < layout->plan->paths.count; p++) {
        const Path *path = &layout->plan->paths.at[p];
        periodic =
            path->rate == 0 || path->rate >= (1 - 1e-12) * layout->plan->admitted[path->demand];
        for (uint32_t h = 0; h < path->hops && path->rate > 0; h++) {
            shared |= used[path->links[h]];
            used[path->links[h]] = true;
        }
    }
    for (size_t e = 0; periodic && e < link_count(scenario); e++)
        layout->exactly_full |= fills_exactly(layout, e);
    layout->slides = constant > 1 && !layout->exactly_full;
    layout->phases_locked = layout->exactly_full && shared;
    return OK;
}

Status layout_build(Layout *layout, Arena *arena, const Scenario *scenario, const Plan *plan,
                    Context *cx) {
    const size_t paths = plan->paths.count, classes = class_count(scenario);
    size_t hops = 0;
    for (size_t p = 0; p < paths; p++)
        hops += plan->paths.at[p].hops;
    size_t steps = hops;
    for (size_t t = 0; t < plan->tables.count; t++)
        steps += 2 * (size_t)plan->tables.at[t].first[plan->tables.at[t].entries];
    if (steps >= OUTWARD)
        return FAIL(cx, ERR_INPUT, "the paths have more than %u hops in all", OUTWARD);
    *layout = (Layout){
        .scenario = scenario,
        .plan = plan,
        .window = scenario_window(scenario),
        .steps = NEW(arena, uint32_t, steps),
        .courses = NEW(arena, Course, paths),
        .splits = NEW(arena, AliasSlot, paths),
        .emitters = NEW(arena, Emitter, demand_count(scenario)),
        .choice = NEW(arena, AliasSlot, demand_count(scenario)),
        .sizes = NEW(arena, SizeRule, classes),
        .typical_delay = NEW(arena, double, classes),
    };
    TRY(arena_check(arena, cx));
    TRY(plan_propagation(scenario, plan, &layout->propagation, arena, cx));
    TRY(stages_build(&layout->stages, arena, scenario, plan, cx));
    lay_paths(layout);
    TRY(lay_tables(layout, (uint32_t)hops, arena, cx));
    double quickest = INFINITY;
    for (size_t c = 0; c < classes; c++) {
        layout->sizes[c] = size_rule(&class_at(scenario, c)->source);
        if (layout->typical_delay[c] > 0)
            quickest = fmin(quickest, layout->typical_delay[c]);
    }
    layout->histogram_base = histogram_base(quickest);
    TRY(lay_sources(layout, arena, cx));
    return classify_constant_sources(layout, cx);
}
