#include "predict/link_model.h"

#include "predict/learned/link_graph.h"

#include <math.h>
#include <string.h>

LinkModel link_model_create(const Scenario *scenario, Arena *arena) {
    const size_t classes = class_count(scenario);
    return (LinkModel){.scenario = scenario,
                       .quantum = scenario_quantum(scenario),
                       .classes = NEW(arena, ClassLoad, classes),
                       .cls = NEW(arena, uint32_t, classes),
                       .wait = NEW(arena, double, classes),
                       .graph = graph_create(arena, classes, classes * classes),
                       .fluid = fluid_create(arena, classes)};
}

void link_model_load(LinkModel *model, double capacity, const double *flow, const double *weight) {
    const size_t classes = class_count(model->scenario);
    double heaviest = 0;
    for (size_t c = 0; c < classes; c++)
        heaviest = max(heaviest, weight[c]);
    model->count = 0;
    for (uint32_t c = 0; c < classes; c++) {
        if (!(flow[c] > 0))
            continue;
        const SourceLaw *law = &class_at(model->scenario, c)->source;
        const double bits = mean_bits(law), share = max(weight[c], MIN_WEIGHT);
        model->cls[model->count] = c;
        model->classes[model->count++] = (ClassLoad){
            flow[c] / capacity, bits / capacity, mean_square_bits(law) / (2 * bits * capacity),
            share, model->quantum * share / (heaviest * capacity)};
    }
}

ClassLoad link_model_totals(const LinkModel *model) {
    ClassLoad sum = {0};
    for (size_t i = 0; i < model->count; i++) {
        sum.load += model->classes[i].load;
        sum.service += model->classes[i].load * model->classes[i].service;
        sum.residual += model->classes[i].load * model->classes[i].residual;
    }
    return sum;
}

double total_load(const LinkModel *model) {
    return link_model_totals(model).load;
}

double fifo_wait(const LinkModel *model) {
    const ClassLoad sum = link_model_totals(model);
    return sum.load < 1 ? sum.residual / (1 - sum.load) : INFINITY;
}

static void cobham_waits(LinkModel *model) {
    const double residual = link_model_totals(model).residual;
    double left = 1;
    for (size_t i = 0; i < model->count; i++) {
        model->wait[i] = residual / (left * (left - model->classes[i].load));
        left -= model->classes[i].load;
    }
}

/* Under Virtual Clock, a class that sends more than its share runs ever further into debt. So such
 * classes have strict priorities, by load over weight, below all the others. */
static BaseWait virtual_clock_wait(const LinkModel *model, size_t i) {
    const ClassLoad own = model->classes[i];
    const double own_excess = max(own.load / own.weight, 1);
    double left = 1, level = 0;
    for (size_t j = 0; j < model->count; j++) {
        const double excess = max(model->classes[j].load / model->classes[j].weight, 1);
        if (fabs(excess - own_excess) <= 1e-9 * own_excess)
            level += model->classes[j].load;
        else if (excess < own_excess)
            left -= model->classes[j].load;
    }
    return (BaseWait){link_model_totals(model).residual / (left * (left - level)),
                      own_excess > 1 ? 0 : 1 - own.load / level};
}

bool debts_are_close(const LinkModel *model) {
    for (size_t i = 0; i < model->count; i++) {
        const double own = model->classes[i].load / model->classes[i].weight;
        if (fabs(own - 1) < CLOSE_DEBTS)
            return true;
        for (size_t j = 0; j < i && own > 1; j++)
            if (fabs(model->classes[j].load / model->classes[j].weight - own) < CLOSE_DEBTS * own)
                return true;
    }
    return false;
}

static bool is_exact_fluid(const LinkModel *model) {
    return model->count == 2 && has_exponential_sizes(link_model_law(model, 0)) &&
           has_exponential_sizes(link_model_law(model, 1));
}

BaseWait base_wait(const LinkModel *model, size_t i, const Discipline *discipline) {
    if (discipline->sharing == SHARING_RESERVED)
        return virtual_clock_wait(model, i);
    const ClassLoad sum = link_model_totals(model);
    const double rivals = 1 - model->classes[i].load / sum.load;
    if (discipline->sharing != SHARING_FLUID)
        return (BaseWait){model->fluid.packet_wait[i], rivals};
    const double wait = max(model->fluid.fluid_delay[i] - model->classes[i].service, 0);
    return (BaseWait){wait * sum.residual / sum.service, is_exact_fluid(model) ? 0 : rivals};
}

/* Leaves the fit's values in the graph. A busier link than it has seen is given the values of the
 * busiest, with the same proportions. */
static void run_fit(LinkModel *model, const Fitted *fit, const Discipline *discipline) {
    ClassLoad real[MAX_CLASSES];
    const double scale = min(BUSIEST_LINK / total_load(model), 1);
    for (size_t i = 0; i < model->count; i++) {
        real[i] = model->classes[i];
        model->classes[i].load *= scale;
        model->classes[i].weight *= discipline->sharing == SHARING_RESERVED ? scale : 1;
    }
    fluid_solve(&model->fluid, model->classes, model->count);
    link_graph_fill(model, learned_correction(discipline)->family);
    fitted_run(fit, &model->graph);
    memcpy(model->classes, real, model->count * sizeof *real);
}

static void weighted_waits(LinkModel *model, const Discipline *discipline) {
    const Correction *correction = learned_correction(discipline);
    const Fitted *fit =
        correction && correction->family == FAMILY_SMOOTH ? &SMOOTH_FIT : &STEPPED_FIT;
    if (correction)
        run_fit(model, fit, discipline);
    fluid_solve(&model->fluid, model->classes, model->count);
    for (size_t i = 0; i < model->count; i++) {
        const BaseWait wait = base_wait(model, i, discipline);
        model->wait[i] =
            wait.base *
            (correction ? exp(wait.gate * fitted_value(fit, &model->graph, i, correction->output))
                        : 1);
    }
}

/* The fit has no cases with a class near its share. As one nears it, the waits move in a straight
 * line toward those with the class in debt, so they are found on either side. */
static void virtual_clock_waits(LinkModel *model, const Discipline *discipline) {
    double weight[MAX_CLASSES], in_debt[MAX_CLASSES] = {0}, slack = 1;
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
            in_debt[i] = model->wait[i];
            if (own->load < weight[i])
                own->weight = max(weight[i], own->load / (1 - CLOSE_DEBTS));
        }
        weighted_waits(model, discipline);
        for (size_t i = 0; i < model->count; i++)
            model->wait[i] = in_debt[i] + slack * (model->wait[i] - in_debt[i]);
    }
    for (size_t i = 0; i < model->count; i++)
        model->classes[i].weight = weight[i];
}

void link_model_solve(LinkModel *model, const Discipline *discipline) {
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
