#include "optimize/classes/linearization.h"

#include "predict/learned/corrections.h"

#include <math.h>

/* As shares of a class's flow or the link's spare capacity, whichever is less. */
#define TRUST_RADIUS 0.15
#define DIFFERENCE_STEP 1e-4

Linearization linearization_create(const Scenario *scenario, Arena *arena) {
    return (Linearization){NEW(arena, LinearizationPoint, queue_count(scenario)),
                           NEW(arena, double, queue_count(scenario) * class_count(scenario))};
}

/* Fills `factors`, [class], with the learned correction: the model's wait over the analytic one. */
static void find_factors(LinkModel *model, const Link *link, const double *flow,
                         const double *weight, double *factors) {
    link_model_load(model, link->capacity, flow, weight);
    link_model_solve(model, link->discipline);
    for (size_t i = 0; i < model->count; i++) {
        const double base = base_wait(model, i, link->discipline).base;
        factors[model->cls[i]] = base > 0 ? model->wait[i] / base : 1;
    }
}

/* Under reserved sharing (Virtual Clock) the correction is not smooth; without a learned correction
 * there is no time to save. */
static bool is_worth_linearizing(const LinkModel *model, const Discipline *discipline) {
    return learned_correction(discipline) && discipline->sharing != SHARING_RESERVED &&
           model->count > 1 && total_load(model) < 1;
}

void linearization_set(const Linearization *linearization, LinkModel *model, size_t link,
                       const double *flow, const double *weight) {
    const size_t classes = class_count(model->scenario);
    const Link *at = link_at(model->scenario, link);
    LinearizationPoint *queues = &linearization->queues[link * classes];
    double moved[MAX_CLASSES], here[MAX_CLASSES] = {0}, there[MAX_CLASSES] = {0};
    link_model_load(model, at->capacity, flow, weight);
    queues[0].flow = NAN;
    if (!is_worth_linearizing(model, at->discipline))
        return;
    const double spare = at->capacity * (1 - total_load(model));
    find_factors(model, at, flow, weight, here);
    for (size_t c = 0; c < classes; c++)
        moved[c] = flow[c];
    for (size_t c = 0; c < classes; c++) {
        const double room = min(flow[c], spare);
        queues[c] = (LinearizationPoint){flow[c], weight[c], TRUST_RADIUS * room, here[c]};
        if (!(room > 0))
            continue;
        moved[c] = flow[c] + DIFFERENCE_STEP * room;
        find_factors(model, at, moved, weight, there);
        moved[c] = flow[c];
        for (size_t k = 0; k < classes; k++)
            linearization->slopes[(link * classes + c) * classes + k] =
                (there[k] - here[k]) / (DIFFERENCE_STEP * room);
    }
}

void linearization_solve(const Linearization *linearization, LinkModel *model, size_t link,
                         const double *flow, const double *weight) {
    const size_t classes = class_count(model->scenario);
    const Link *at = link_at(model->scenario, link);
    const LinearizationPoint *queues = &linearization->queues[link * classes];
    link_model_load(model, at->capacity, flow, weight);
    bool near = is_worth_linearizing(model, at->discipline);
    for (size_t c = 0; c < classes; c++)
        near &= fabs(flow[c] - queues[c].flow) <= queues[c].radius && weight[c] == queues[c].weight;
    if (!near) {
        link_model_solve(model, at->discipline);
        return;
    }
    fluid_solve(&model->fluid, model->classes, model->count);
    for (size_t i = 0; i < model->count; i++) {
        double factor = queues[model->cls[i]].factor;
        for (size_t c = 0; c < classes; c++)
            factor += (flow[c] - queues[c].flow) *
                      linearization->slopes[(link * classes + c) * classes + model->cls[i]];
        model->wait[i] = factor * base_wait(model, i, at->discipline).base;
    }
}
