#include "tools/fit/tails/examples.h"

#include "base/compiler.h"
#include "base/random.h"
#include "predict/tails/mixture.h"

#include <math.h>

enum {
    LINK_CASES = 5600,
    NETWORK_CASES = 1200,
    FIRST_REAL_SIZES = 600,
    HELD_OUT = 11,
    MIN_PATH_PACKETS = 4000
};

#define LINK_PACKETS 3e5
#define NETWORK_PACKET_HOPS 1.2e6
#define MAX_FITTED_LOAD 0.94

Status predict_case(Predicted *predicted, Context *cx) {
    const Case *made = &predicted->made;
    TRY(predict(&made->scenario, &made->plan, &predicted->prediction, cx));
    predicted->states = link_states(&made->scenario, &made->plan, &predicted->prediction,
                                    &predicted->prediction.arena);
    return arena_check(&predicted->prediction.arena, cx);
}

void predicted_free(Predicted *predicted) {
    prediction_free(&predicted->prediction);
    case_free(&predicted->made);
}

void collection_free(Collection *collection) {
    for (size_t i = 0; i < collection->cases.count; i++)
        predicted_free(collection->cases.at[i]);
    arena_free(&collection->arena);
}

double link_effort(const LinkState *state) {
    double rate = 0, rarest = INFINITY;
    for (size_t c = 0; c < state->count; c++) {
        rate += state->classes[c].load / state->classes[c].service;
        rarest = min(rarest, state->classes[c].load / state->classes[c].service);
    }
    return clamp(sqrt(rate / rarest), 2, 6) / (4 * (1 - state->load));
}

static Status new_case(Collection *collection, CaseKind kind, CaseMix mix, size_t number,
                       Predicted **predicted, Context *cx) {
    *predicted = NEW(&collection->arena, Predicted, 1);
    if (*predicted) /* NOLINTNEXTLINE(bugprone-sizeof-expression): a list of pointers */
        PUSH(&collection->arena, collection->cases, *predicted);
    TRY(arena_check(&collection->arena, cx));
    return case_create(&(*predicted)->made, kind, mix, FIRST_TRAINING_CASE + number, cx);
}

/* Check the arena afterwards. */
static ClassModel model_of(const Predicted *predicted, uint32_t cls, size_t measure, Arena *arena) {
    const Scenario *scenario = &predicted->made.scenario;
    return (ClassModel){.scenario = scenario,
                        .plan = &predicted->made.plan,
                        .feeds = &predicted->prediction.feeds,
                        .states = predicted->states,
                        .cls = cls,
                        .query = {OBSERVED[measure], 2e-3},
                        .arena = arena,
                        .hops = NEW(arena, Hop *, 2 * link_count(scenario))};
}

static Status path_quantiles(ClassModel *model, const Path *path, PathLaws *laws, double *quantiles,
                             Context *cx) {
    TRY(arena_check(model->arena, cx));
    add_path_law(model, path->links, path->hops, 1, laws);
    for (size_t l = 0; l < LEVELS; l++)
        quantiles[l] = mixture_quantile(model, laws->at, laws->count, LEVEL_TAILS[l]);
    return arena_check(model->arena, cx);
}

static Expected expected_on(const Predicted *predicted, const Path *path, uint32_t cls) {
    Expected sum = {.related = 1};
    for (uint32_t h = 0; h < path->hops; h++) {
        const LinkState *state = &predicted->states[path->links[h]];
        const double wait = state->wait[cls],
                     memory = wait * min(wait / state->residual.first + 1, 1 / (1 - state->load));
        sum.wait += wait;
        sum.transmission += state->classes[cls].service;
        sum.busy += (1 - sum.busy) * state->load;
        sum.related = max(sum.related, 1 + 2 * memory * path->rate / state->sizes[cls].mean);
    }
    return sum;
}

typedef struct {
    Example example;
    const Predicted *predicted;
    uint32_t cls;
    size_t measure;
} ShapeExample;

static Status predict_by_shape(const Example *self, const double *parameters, double *quantiles,
                               Context *cx) {
    const ShapeExample *own = (const ShapeExample *)self;
    SCRATCH(scratch);
    ClassModel model = model_of(own->predicted, own->cls, own->measure, &scratch);
    model.given_shape = parameters;
    return path_quantiles(&model, &model.plan->paths.at[own->cls], &(PathLaws){0}, quantiles, cx);
}

static void push_example(Collection *collection, const Example *example, size_t size) {
    const Example *copy = arena_small(&collection->arena, example, size);
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): a list of pointers */
    PUSH(&collection->arena, collection->examples, copy);
}

static Status add_link(Collection *collection, size_t number, const char *cache, Context *cx) {
    static const char *const TURNS[] = {"wfq",  "wf2q", "wf2q+",         "gps",
                                        "scfq", "drr",  "virtual-clock", "wfq"};
    static const CaseMix MIXES[] = {MIX_USUAL, MIX_WIDE, MIX_ROUND_NUMBERS};
    Predicted *predicted;
    TRY(new_case(collection, CASE_LINK, MIXES[number % COUNT_OF(MIXES)], number, &predicted, cx));
    Case *made = &predicted->made;
    case_set_discipline(made, discipline_named(TURNS[number % COUNT_OF(TURNS)]));
    TRY(predict_case(predicted, cx));
    const LinkState *state = predicted->states;
    if (state->load > MAX_FITTED_LOAD || state->count > 8)
        return OK;
    Observed observed[MAX_CLASSES];
    const Trial trial = {cache, arena_format(&collection->arena, "link-%zu", number),
                         LINK_PACKETS * link_effort(state)};
    TRY(observe_link(&made->scenario, &made->plan, trial, observed, cx));
    for (uint32_t c = 0; c < state->count; c++)
        for (size_t m = 0; m < MEASURES; m++) {
            ShapeExample own = {{.predict = predict_by_shape,
                                 .first_output = m * SHAPE_COUNT,
                                 .outputs = SHAPE_COUNT - m,
                                 .held_out = number % HELD_OUT == 0},
                                predicted,
                                c,
                                m};
            shape_features(state, c, own.example.features);
            set_targets(&own.example, &observed[c], m,
                        expected_on(predicted, &made->plan.paths.at[c], c));
            push_example(collection, &own.example, sizeof own);
        }
    return arena_check(&collection->arena, cx);
}

Status collect_shapes(Collection *collection, const char *cache, Context *cx) {
    for (size_t number = 0; number < LINK_CASES; number++)
        TRY(add_link(collection, number, cache, cx));
    return OK;
}

/* A warp keeps the order of delays, so it acts on their quantiles directly. */
typedef struct {
    Example example;
    double gate, shift, pivot, unwarped[LEVELS];
} WarpExample;

static Status predict_by_warp(const Example *self, const double *parameters, double *quantiles,
                              Context *cx) {
    (void)cx;
    const WarpExample *own = (const WarpExample *)self;
    const Warp warp = warp_from(own->pivot, own->gate, parameters);
    for (size_t l = 0; l < LEVELS; l++)
        quantiles[l] = own->shift + warped(warp, own->unwarped[l] - own->shift);
    return OK;
}

static Status add_path(Collection *collection, const Predicted *predicted, const Path *path,
                       const Observed *observed, double scale, bool held_out, Context *cx) {
    static const double UNWARPED[WARP_COUNT] = {0};
    const uint32_t cls = demand_at(&predicted->made.scenario, path->demand)->cls;
    for (size_t m = 0; m < MEASURES; m++) {
        SCRATCH(scratch);
        ClassModel model = model_of(predicted, cls, m, &scratch);
        model.given_warp = UNWARPED;
        WarpExample own = {.example = {.predict = predict_by_warp,
                                       .first_output = m * WARP_COUNT,
                                       .outputs = WARP_COUNT,
                                       .held_out = held_out}};
        PathLaws laws = {0};
        TRY(path_quantiles(&model, path, &laws, own.unwarped, cx));
        own.gate = warp_features(&model, path->links, path->hops, own.example.features);
        if (own.gate == 0)
            continue;
        own.shift = laws.at->shift;
        own.pivot = laws.at->table->warp.pivot;
        Expected expected = expected_on(predicted, path, cls);
        expected.wait = scale * observed->mean_wait;
        set_targets(&own.example, observed, m, expected);
        if (expected.wait > 0)
            push_example(collection, &own.example, sizeof own);
    }
    return arena_check(&collection->arena, cx);
}

static double mean_hops(const Case *made) {
    double packets = 0, hops = 0;
    for (size_t p = 0; p < made->plan.paths.count; p++) {
        const Path *path = &made->plan.paths.at[p];
        const uint32_t cls = demand_at(&made->scenario, path->demand)->cls;
        const double rate = path->rate / mean_bits(&class_at(&made->scenario, cls)->source);
        packets += rate;
        hops += rate * path->hops;
    }
    return hops / packets;
}

/* The predicted mean wait of the path's class, over the simulated. A path's own mean is not used,
 * because how it differs from its queues' is part of what the warp must learn. */
static double class_scale(const Predicted *predicted, const Observed *observed, const Path *path) {
    const Scenario *scenario = &predicted->made.scenario;
    const Paths *paths = &predicted->made.plan.paths;
    const uint32_t cls = demand_at(scenario, path->demand)->cls;
    double packets = 0, wait = 0;
    for (size_t p = 0; p < paths->count; p++)
        if (demand_at(scenario, paths->at[p].demand)->cls == cls && observed[p].packets > 0) {
            packets += observed[p].packets;
            wait += observed[p].packets * observed[p].mean_wait;
        }
    return wait > 0 ? predicted->prediction.classes[cls].wait * packets / wait : 1;
}

static Status add_network(Collection *collection, size_t number, const char *cache, Context *cx) {
    Predicted *predicted;
    TRY(new_case(collection, CASE_NETWORK, number % 3 ? MIX_USUAL : MIX_SPARSE, number, &predicted,
                 cx));
    if (number >= FIRST_REAL_SIZES)
        use_real_sizes(&predicted->made, number);
    TRY(predict_case(predicted, cx));
    const Case *made = &predicted->made;
    const Paths *paths = &made->plan.paths;
    const double packets = NETWORK_PACKET_HOPS / mean_hops(made);
    if (packets < (double)paths->count * MIN_PATH_PACKETS / 2)
        return OK;
    SCRATCH(scratch);
    Observed *observed = NEW(&scratch, Observed, paths->count);
    const Trial trial = {cache, arena_format(&scratch, "network-%zu", number), packets};
    TRY(arena_check(&scratch, cx));
    TRY(observe_paths(&made->scenario, &made->plan, trial, observed, cx));
    for (size_t p = 0; p < paths->count; p++)
        if (observed[p].packets >= MIN_PATH_PACKETS)
            TRY(add_path(collection, predicted, &paths->at[p], &observed[p],
                         class_scale(predicted, observed, &paths->at[p]), number % HELD_OUT == 0,
                         cx));
    return OK;
}

Status collect_warps(Collection *collection, const char *cache, Context *cx) {
    for (size_t number = 0; number < NETWORK_CASES; number++)
        TRY(add_network(collection, number, cache, cx));
    return OK;
}
