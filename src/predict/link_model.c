#include "predict/link_model.h"

#include "predict/learned/link_graph.h"

#include <math.h>

LinkModel link_model_create(const Scenario *scenario, Arena *arena) {
    const size_t classes = class_count(scenario);
    LinkModel model = analytic_link_create(scenario, arena);
    const Graph graph = graph_create(arena, classes, classes * classes);
    model.graph = COPY(arena, &graph, 1);
    return model;
}

static void weighted_waits(LinkModel *model, const Discipline *discipline) {
    const Correction *correction =
        base_waits_are_exact(model, discipline) ? NULL : learned_correction(discipline);
    double output[MAX_CLASSES];
    if (correction)
        link_outputs(model, discipline, correction, output);
    fluid_solve(&model->fluid, model->classes, model->count);
    for (size_t i = 0; i < model->count; i++) {
        const BaseWait wait = base_wait(model, i, discipline);
        model->wait[i] = wait.base * (correction ? exp(wait.gain * output[i]) : 1);
    }
}

/* The training data has no class whose load is near its reserved share. There the waits are
 * interpolated linearly between the class being just under its share and just over it. */
static void virtual_clock_waits(LinkModel *model, const Discipline *discipline) {
    double weight[MAX_CLASSES], over_share[MAX_CLASSES] = {0}, slack = 1;
    for (size_t i = 0; i < model->count; i++) {
        ClassLoad *own = &model->classes[i];
        const double excess = own->load / (weight[i] = own->weight);
        slack = excess < 1 ? min(slack, (1 - excess) / CLOSE_DEBTS) : slack;
        if (excess > 1 - CLOSE_DEBTS)
            own->weight = own->load / (excess + 2 * CLOSE_DEBTS);
    }
    weighted_waits(model, discipline);
    if (slack < 1) {
        for (size_t i = 0; i < model->count; i++) {
            ClassLoad *own = &model->classes[i];
            over_share[i] = model->wait[i];
            if (own->load < weight[i])
                own->weight = max(weight[i], own->load / (1 - CLOSE_DEBTS));
        }
        weighted_waits(model, discipline);
        for (size_t i = 0; i < model->count; i++)
            model->wait[i] = over_share[i] + slack * (model->wait[i] - over_share[i]);
    }
    for (size_t i = 0; i < model->count; i++)
        model->classes[i].weight = weight[i];
}

void link_model_solve(LinkModel *model, const Discipline *discipline) {
    convert_packet_weights(model, discipline);
    if (discipline->sharing == SHARING_PRIORITY) {
        cobham_waits(model);
    } else if (discipline->sharing == SHARING_FIFO || model->count < 2) {
        const double wait = fifo_wait(model);
        for (size_t i = 0; i < model->count; i++)
            model->wait[i] = wait;
    } else if (discipline->sharing == SHARING_RESERVED) {
        virtual_clock_waits(model, discipline);
    } else {
        weighted_waits(model, discipline);
    }
}
