#include "optimize/classes/anchors.h"

#include "predict/learned/corrections.h"

#include <math.h>

/* As shares of a class's flow or the link's spare capacity, whichever is less. */
#define REACH 0.15
#define PROBE 1e-4

Anchors anchors_create(const Scenario *scenario, Arena *arena) {
    return (Anchors){NEW(arena, Anchor, queue_count(scenario)),
                     NEW(arena, double, queue_count(scenario) * class_count(scenario))};
}

/* `factors` is [class]. */
static void find_factors(LinkModel *model, const Link *link, const double *flow,
                         const double *weight, double *factors) {
    link_model_load(model, link->capacity, flow, weight);
    link_model_solve(model, link->discipline);
    for (size_t i = 0; i < model->count; i++) {
        const double base = base_wait(model, i, link->discipline).base;
        factors[model->cls[i]] = base > 0 ? model->wait[i] / base : 1;
    }
}

/* Virtual Clock's factors have corners, and the other disciplines have none to save. */
static bool is_worth_anchoring(const LinkModel *model, const Discipline *discipline) {
    return learned_correction(discipline) && discipline->sharing != SHARING_RESERVED &&
           model->count > 1 && total_load(model) < 1;
}

void anchors_set(const Anchors *anchors, LinkModel *model, size_t link, const double *flow,
                 const double *weight) {
    const size_t classes = class_count(model->scenario);
    const Link *at = link_at(model->scenario, link);
    Anchor *queues = &anchors->queues[link * classes];
    double moved[MAX_CLASSES], here[MAX_CLASSES] = {0}, there[MAX_CLASSES] = {0};
    link_model_load(model, at->capacity, flow, weight);
    queues[0].flow = NAN;
    if (!is_worth_anchoring(model, at->discipline))
        return;
    const double spare = at->capacity * (1 - total_load(model));
    find_factors(model, at, flow, weight, here);
    for (size_t c = 0; c < classes; c++)
        moved[c] = flow[c];
    for (size_t c = 0; c < classes; c++) {
        const double room = min(flow[c], spare);
        queues[c] = (Anchor){flow[c], weight[c], REACH * room, here[c]};
        if (!(room > 0))
            continue;
        moved[c] = flow[c] + PROBE * room;
        find_factors(model, at, moved, weight, there);
        moved[c] = flow[c];
        for (size_t k = 0; k < classes; k++)
            anchors->slopes[(link * classes + c) * classes + k] =
                (there[k] - here[k]) / (PROBE * room);
    }
}

void anchors_solve(const Anchors *anchors, LinkModel *model, size_t link, const double *flow,
                   const double *weight) {
    const size_t classes = class_count(model->scenario);
    const Link *at = link_at(model->scenario, link);
    const Anchor *queues = &anchors->queues[link * classes];
    link_model_load(model, at->capacity, flow, weight);
    bool near = is_worth_anchoring(model, at->discipline);
    for (size_t c = 0; c < classes; c++)
        near &= fabs(flow[c] - queues[c].flow) <= queues[c].reach && weight[c] == queues[c].weight;
    if (!near) {
        link_model_solve(model, at->discipline);
        return;
    }
    fluid_solve(&model->fluid, model->classes, model->count);
    for (size_t i = 0; i < model->count; i++) {
        double factor = queues[model->cls[i]].factor;
        for (size_t c = 0; c < classes; c++)
            factor += (flow[c] - queues[c].flow) *
                      anchors->slopes[(link * classes + c) * classes + model->cls[i]];
        model->wait[i] = factor * base_wait(model, i, at->discipline).base;
    }
}
