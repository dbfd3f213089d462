#include "predict/tails/tails.h"

#include "base/compiler.h"
#include "base/random.h"
#include "model/law_summary.h"
#include "predict/tails/mixture.h"

#include <math.h>

/* A branch of a forwarding table that carries less of a demand than this is not divided again. */
#define MIN_DIVIDED_SHARE (1.0 / MAX_LISTED_PATHS)

/* Collects a class's paths. The rest of it is for a demand that is forwarded hop by hop. */
typedef struct {
    ClassModel *model;
    PathLaws laws; /* of the class so far */
    const ForwardingTable *table;
    double packets;
    uint32_t *links; /* [hop] so far */
    Random random;
} Walk;

static const NextHop *draw_hop(Walk *walk, uint32_t entry) {
    const NextHop *hop = hops_begin(walk->table, entry), *last = hops_end(walk->table, entry) - 1;
    for (double left = random_uniform(&walk->random); hop < last && left > hop->fraction; hop++)
        left -= hop->fraction;
    return hop;
}

/* Lists every path that carries much. There can be exponentially many others, so one path drawn
 * from a small branch stands for all of it. Only the smaller branches recurse, each of which has at
 * most half the share. */
static void walk_table(Walk *walk, uint32_t entry, uint32_t hops, double share) {
    while (entry != DESTINATION_ENTRY) {
        const NextHop *begin = hops_begin(walk->table, entry), *end = hops_end(walk->table, entry),
                      *taken = begin;
        if (share < MIN_DIVIDED_SHARE) {
            taken = draw_hop(walk, entry);
        } else {
            for (const NextHop *hop = begin; hop < end; hop++)
                taken = hop->fraction > taken->fraction ? hop : taken;
            for (const NextHop *hop = begin; hop < end; hop++) {
                walk->links[hops] = hop->link;
                if (hop != taken && hop->fraction > 0)
                    walk_table(walk, hop->next, hops + 1, share * hop->fraction);
            }
            share *= taken->fraction;
        }
        walk->links[hops++] = taken->link;
        entry = taken->next;
    }
    const uint32_t *links = arena_small(walk->model->arena, walk->links, hops * sizeof *links);
    if (links)
        add_path_law(walk->model, links, hops, walk->packets * share, &walk->laws);
}

/* Returns a value for ClassModel.own. A SizeLaw needs any overhead to be in its sizes. */
static const SizeLaw *sizes_of_demand(const ClassModel *model, const Demand *demand) {
    const SourceLaw *law = law_in_class(model->scenario, demand->cls, demand->law);
    if (law->overhead > 0) {
        SCRATCH(scratch);
        const SourceLaw pooled =
            pool_laws(model->scenario, demand->cls, &(LawPackets){demand->law, 1}, 1, &scratch);
        model->arena->failed |= scratch.failed;
        if (!(law = arena_small(model->arena, &pooled, sizeof pooled)))
            return NULL;
    }
    const SizeLaw size = size_law(law);
    return arena_small(model->arena, &size, sizeof size);
}

/* Adds the demand whose paths are those from `first` to `end`. */
static void add_demand(ClassModel *model, const Path *first, const Path *end, Walk *walk) {
    const Demand *demand = demand_at(model->scenario, first->demand);
    const double bits = demand_bits(model->scenario, first->demand);
    walk->table = demand_table(model->plan, first->demand);
    walk->packets = 0;
    model->demand = first->demand;
    if (model->sizes)
        model->own = model->sizes[first->demand] = sizes_of_demand(model, demand);
    for (const Path *path = first; path < end; path++) {
        walk->packets += path->rate / bits;
        if (!walk->table && path->rate > 0)
            add_path_law(model, path->links, path->hops, path->rate / bits, &walk->laws);
    }
    walk->random = random_start(demand->from, demand->to);
    if (walk->table && walk->packets > 0)
        walk_table(walk, walk->table->entry_of[demand->from], 0, 1);
}

enum { DEMANDS_PER_CHECK = 256 }; /* The search for weights spends most of its time here. */

static Status predict_class(ClassModel *model, Tails *tails, Context *cx) {
    const Paths *paths = &model->plan->paths;
    Walk walk = {.model = model,
                 .links = NEW(model->arena, uint32_t, plan_max_entries(model->plan))};
    if (class_at(model->scenario, model->cls)->unlike_sizes)
        model->sizes = NEW(model->arena, const SizeLaw *, demand_count(model->scenario));
    model->hops = NEW(model->arena, Hop *, link_count(model->scenario));
    TRY(arena_check(model->arena, cx));
    for (size_t first = 0, end, added = 0; first < paths->count; first = end) {
        const size_t demand = paths->at[first].demand, before = walk.laws.count;
        end = paths_end(paths, first);
        if (demand_at(model->scenario, demand)->cls != model->cls)
            continue;
        if (added++ % DEMANDS_PER_CHECK == 0)
            TRY(check_cancelled(cx));
        add_demand(model, &paths->at[first], &paths->at[end], &walk);
        TRY(arena_check(model->arena, cx));
        if (tails->pairs && walk.laws.count > before)
            tails->pairs[demand] = mixture_quantile(model, &walk.laws.at[before],
                                                    walk.laws.count - before, model->query.tail);
    }
    tails->classes[model->cls] =
        mixture_quantile(model, walk.laws.at, walk.laws.count, model->query.tail);
    return arena_check(model->arena, cx);
}

static const char *add_caveat(const char *caveats, bool holds, const char *text, Arena *arena) {
    return holds ? arena_format(arena, "%s%s%s", caveats, *caveats ? "; " : "", text) : caveats;
}

/* The tails rest on the means, so they share their caveats. */
static const char *tail_caveat(const Scenario *scenario, const Prediction *prediction,
                               const LinkState *states, const double *quantile, bool truncated,
                               Arena *arena) {
    bool extreme = false, starves = false;
    for (size_t c = 0; c < class_count(scenario); c++)
        extreme |= quantile[c] < 0.5 || quantile[c] > 0.9999;
    for (size_t e = 0; e < link_count(scenario); e++)
        starves |= states[e].present > 1 && states[e].link->discipline->memory > 0;
    const char *text = arena_string(arena, prediction->caveat);
    text = add_caveat(text, prediction->unknown_tails,
                      "tails are unknown under such bursts, and left empty", arena);
    text = add_caveat(text, !prediction->unknown_tails && !has_poisson_traffic(scenario),
                      "traffic that is not Poisson, whose tails are often over 10% off", arena);
    text = add_caveat(text, extreme, "a quantile outside 0.5 to 0.9999", arena);
    text = add_caveat(text, starves, "a scheduler that can starve a class for long spans", arena);
    return add_caveat(text, truncated, "a buffer that cuts the tail short", arena);
}

static double *unknown_values(Arena *arena, size_t count) {
    double *values = NEW(arena, double, count);
    for (size_t i = 0; values && i < count; i++)
        values[i] = NAN;
    return values;
}

Status predict_tails(const Scenario *scenario, const Plan *plan, const Prediction *prediction,
                     const double *quantile, DelayMeasure measure, bool per_pair, Tails *tails,
                     Arena *arena, Context *cx) {
    *tails = (Tails){unknown_values(arena, class_count(scenario)),
                     per_pair ? unknown_values(arena, demand_count(scenario)) : NULL, ""};
    TRY(arena_check(arena, cx));
    SCRATCH(scratch);
    const LinkState *states = link_states(scenario, prediction->pair_waits, &scratch);
    TRY(arena_check(&scratch, cx));
    bool truncated = false;
    for (uint32_t c = 0; c < class_count(scenario); c++) {
        if (isnan(quantile[c]))
            continue;
        if (!(quantile[c] > 0 && quantile[c] < 1))
            return FAIL(cx, ERR_INPUT, "class %s: the quantile %g is not between 0 and 1",
                        class_at(scenario, c)->name, quantile[c]);
        SCRATCH(of_class);
        ClassModel model = {.scenario = scenario,
                            .plan = plan,
                            .pairs = prediction->pair_waits,
                            .states = states,
                            .cls = c,
                            .query = {measure, 1 - quantile[c]},
                            .arena = &of_class};
        TRY(predict_class(&model, tails, cx));
        truncated |= model.truncated;
    }
    tails->caveat = tail_caveat(scenario, prediction, states, quantile, truncated, arena);
    return arena_check(arena, cx);
}
