#include "predict/tails/link_state.h"

#include "base/compiler.h"

#include <math.h>

#define MAX_LOAD (1 - 1e-9)

SizeLaw size_law(const SourceLaw *law) {
    const double mean = mean_bits(law);
    SizeLaw size = {law, has_exponential_sizes(law), mean, mean,
                    scaled_moments((Moments){1, 2, 6}, mean)};
    if (size.exponential)
        return size;
    double variance = 0;
    size.residual = (Moments){0};
    for (uint32_t s = 0; s < law->size.count; s++) {
        const double bits = law->size.bits[s], share = law->size.probability[s] * bits / mean;
        variance += law->size.probability[s] * (bits - mean) * (bits - mean);
        size.residual.first += share * bits / 2;
        size.residual.second += share * bits * bits / 3;
        size.residual.third += share * bits * bits * bits / 4;
    }
    size.deviation = sqrt(variance);
    return size;
}

void add_residual(Moments *sum, const LinkState *state, size_t cls, double share) {
    const Moments own = scaled_moments(state->sizes[cls].residual, 1 / state->link->capacity);
    sum->first += share * own.first;
    sum->second += share * own.second;
    sum->third += share * own.third;
}

static void read_classes(LinkState *state, const double *flow, const double *weight,
                         double quantum) {
    const double capacity = state->link->capacity;
    double heaviest = MIN_WEIGHT;
    for (size_t c = 0; c < state->count; c++)
        heaviest = max(heaviest, weight[c]);
    for (size_t c = 0; c < state->count; c++) {
        const Forecast *queue = &state->queues[c];
        const double service = state->sizes[c].mean / capacity, share = max(weight[c], MIN_WEIGHT),
                     load = flow[c] > 0 ? flow[c] * (1 - queue->loss) / capacity : 0;
        state->classes[c] = (ClassLoad){load, service, state->sizes[c].residual.first / capacity,
                                        share, quantum * share / (heaviest * capacity)};
        state->wait[c] =
            load > 0 ? max(queue->delay[MODEL_BEST] - state->link->delay - service, 0) : 0;
        state->load += load;
        state->present += load > 0;
    }
}

/* Where weights divide packets, a class's share of the bits grows with its packets. */
static void convert_weights(LinkState *state) {
    double total = 0;
    for (size_t c = 0; c < state->count; c++)
        total += state->classes[c].weight * state->classes[c].service;
    for (size_t c = 0; c < state->count; c++)
        state->classes[c].weight *= state->classes[c].service / total;
}

/* In overload, each class carries no more than its share. */
static void limit_loads(LinkState *state) {
    const Sharing sharing = state->link->discipline->sharing;
    double carried[MAX_CLASSES], total = 0;
    for (size_t c = 0; c < state->count; c++) {
        carried[c] = state->classes[c].load;
        if (carried[c] > 0 && sharing != SHARING_FIFO)
            carried[c] =
                min(carried[c],
                    max(backlogged_share(state->classes, state->count, sharing, c), MIN_WEIGHT));
        total += carried[c];
    }
    state->load = min(total, MAX_LOAD);
    for (size_t c = 0; c < state->count; c++)
        state->classes[c].load = carried[c] * state->load / total;
}

static void sum_classes(LinkState *state) {
    double work = 0, loss = 0;
    for (size_t c = 0; c < state->count; c++) {
        const double share = state->classes[c].load / state->load;
        if (!(share > 0))
            continue;
        add_residual(&state->residual, state, c, share);
        work += share * state->wait[c];
        loss = max(loss, state->queues[c].loss);
    }
    state->fifo_wait = state->load * state->residual.first / (1 - state->load);
    /* A fluid conserves other sums, and a full buffer shortens waits for another reason. */
    if (isfinite(work) && state->link->discipline->sharing != SHARING_FLUID)
        state->smoothing = pow(clamp(work / state->fifo_wait, 1e-3, 2), max(1 - 100 * loss, 0));
}

LinkState *link_states(const Scenario *scenario, const Plan *plan, const Prediction *prediction,
                       Arena *arena) {
    const size_t count = class_count(scenario);
    const double quantum = scenario_quantum(scenario);
    LinkState *states = NEW(arena, LinkState, link_count(scenario));
    SizeLaw *sizes = NEW(arena, SizeLaw, count);
    ClassLoad *classes = NEW(arena, ClassLoad, queue_count(scenario));
    double *waits = NEW(arena, double, queue_count(scenario));
    if (arena->failed)
        return NULL;
    for (size_t c = 0; c < count; c++)
        sizes[c] = size_law(&class_at(scenario, c)->source);
    for (size_t e = 0; e < link_count(scenario); e++) {
        const size_t first = e * count;
        LinkState *state = &states[e];
        *state = (LinkState){.scenario = scenario,
                             .link = link_at(scenario, e),
                             .count = count,
                             .sizes = sizes,
                             .queues = &prediction->queues[first],
                             .classes = &classes[first],
                             .wait = &waits[first],
                             .smoothing = 1};
        read_classes(state, &plan->class_flow[first], &plan->weight[first], quantum);
        if (state->link->discipline->counts_packets)
            convert_weights(state);
        if (state->load > MAX_LOAD)
            limit_loads(state);
        if (state->present)
            sum_classes(state);
    }
    return states;
}
