#include "predict/link_model.h"

#include "base/compiler.h"

#include <math.h>

LinkModel link_model_create(const Scenario *scenario, Arena *arena) {
    const size_t classes = class_count(scenario);
    return (LinkModel){.scenario = scenario,
                       .quantum = scenario_quantum(scenario),
                       .classes = NEW(arena, ClassLoad, classes),
                       .cls = NEW(arena, uint32_t, classes),
                       .wait = NEW(arena, double, classes),
                       .pressure = NEW(arena, double, classes),
                       .items = NEW(arena, Item, classes),
                       .fluid = fluid_create(arena, classes)};
}

void link_model_load(LinkModel *model, double capacity, const double *flow, const double *weight) {
    const size_t classes = class_count(model->scenario);
    double heaviest = 0;
    for (size_t c = 0; c < classes; c++)
        heaviest = greater(heaviest, weight[c]);
    model->count = 0;
    for (uint32_t c = 0; c < classes; c++) {
        if (!(flow[c] > 0))
            continue;
        const SourceLaw *law = &class_at(model->scenario, c)->source;
        const double bits = mean_bits(law), share = greater(weight[c], LEAST_WEIGHT);
        model->cls[model->count] = c;
        model->classes[model->count++] = (ClassLoad){
            flow[c] / capacity, bits / capacity, mean_square_bits(law) / (2 * bits * capacity),
            share, model->quantum * share / (heaviest * capacity)};
    }
}

/* Sums over the classes of load, and of load times service and residual time. */
static ClassLoad totals(const LinkModel *model) {
    ClassLoad sum = {0};
    for (size_t i = 0; i < model->count; i++) {
        sum.load += model->classes[i].load;
        sum.service += model->classes[i].load * model->classes[i].service;
        sum.residual += model->classes[i].load * model->classes[i].residual;
    }
    return sum;
}

double total_load(const LinkModel *model) {
    return totals(model).load;
}

double fifo_wait(const LinkModel *model) {
    const ClassLoad sum = totals(model);
    return sum.load < 1 ? sum.residual / (1 - sum.load) : INFINITY;
}

static void cobham_waits(LinkModel *model) {
    const double residual = totals(model).residual;
    double left = 1;
    for (size_t i = 0; i < model->count; i++) {
        model->wait[i] = residual / (left * (left - model->classes[i].load));
        left -= model->classes[i].load;
    }
}

void link_model_prepare(LinkModel *model) {
    fluid_solve(&model->fluid, model->classes, model->count);
    for (size_t i = 0; i < model->count; i++)
        model->pressure[i] =
            model->classes[i].load /
            saturated_share(model->classes, model->count, model->classes[i].weight, i, i);
}

double base_wait(const LinkModel *model, size_t i, Discipline discipline) {
    if (discipline != DISCIPLINE_GPS)
        return model->fluid.packet_wait[i];
    const ClassLoad sum = totals(model);
    return greater(model->fluid.fluid_delay[i] - model->classes[i].service, 0) * sum.residual /
           sum.service;
}

/* Features are bounded, so that inputs far outside the fit give its edge values, not wild ones. */
static double contrast(double a, double b) {
    return (a - b) / (a + b);
}

static double wide_contrast(double a, double b) {
    return contrast(sqrt(sqrt(a)), sqrt(sqrt(b)));
}

static Item rival(const LinkModel *model, size_t i, size_t j, double load) {
    const ClassLoad own = model->classes[i], other = model->classes[j];
    const double *yields = model->fluid.yields, *wait = model->fluid.packet_wait;
    return (Item){other.load / (load - own.load),
                  {contrast(other.weight, own.weight), 2 * wide_contrast(other.weight, own.weight),
                   contrast(other.service * own.weight, own.service * other.weight),
                   2 * yields[i * model->count + j] - 1, 2 * yields[j * model->count + i] - 1,
                   3 * other.load - 1, 3 * own.load - 1, 4 * load - 2.4,
                   3 * model->pressure[j] - 1.5, 3 * model->pressure[i] - 1.5,
                   3 * wide_contrast(other.service, own.service),
                   3 * contrast(other.residual, other.service),
                   3 * contrast(own.residual, own.service), 3 * wide_contrast(wait[j], wait[i]),
                   3 * other.weight - 1, 2 * wide_contrast(other.quantum, other.service)}};
}

Subject link_subject(const LinkModel *model, size_t i) {
    const ClassLoad own = model->classes[i], sum = totals(model);
    const double fifo = fifo_wait(model), wait = model->fluid.packet_wait[i],
                 share = own.load / sum.load;
    Subject subject = {
        {4 * sum.load - 2.4, 2 * wide_contrast(sum.load, 1 - sum.load), 3 * share - 1,
         3 * sqrt(share) - 1.5, 5 * wide_contrast(wait, fifo), 3 * model->pressure[i] - 1.5,
         3 * own.load / model->pressure[i] - 2,
         4 * wide_contrast(own.service, sum.service / sum.load),
         3 * contrast(own.residual, own.service), 3 * contrast(sum.residual, sum.service),
         2 * wide_contrast(own.quantum, own.service),
         3 * wide_contrast(model->fluid.fluid_delay[i], own.service) - 0.7,
         2 * wide_contrast(wait, own.service), 3 * own.weight - 1, contrast(own.load, own.weight),
         2 * wide_contrast(own.quantum, sum.service / sum.load)},
        model->items,
        0};
    for (size_t j = 0; j < model->count; j++)
        if (j != i && sum.load > own.load)
            model->items[subject.count++] = rival(model, i, j, sum.load);
    return subject;
}

static bool is_exact_fluid(const LinkModel *model, Discipline discipline) {
    for (size_t i = 0; i < model->count; i++)
        if (!has_exponential_sizes(&class_at(model->scenario, model->cls[i])->source))
            return false;
    return discipline == DISCIPLINE_GPS && model->count == 2;
}

static void weighted_waits(LinkModel *model, Discipline discipline) {
    link_model_prepare(model);
    const double load = total_load(model);
    const bool exact = is_exact_fluid(model, discipline);
    for (size_t i = 0; i < model->count; i++) {
        model->wait[i] = base_wait(model, i, discipline);
        if (exact)
            continue;
        const Subject subject = link_subject(model, i);
        double fitted[OUTPUTS];
        fitted_values(LINK_COEFFICIENTS, &subject, fitted);
        model->wait[i] *= exp((1 - model->classes[i].load / load) * fitted[discipline]);
    }
}

void link_model_solve(LinkModel *model, Discipline discipline) {
    if (discipline == DISCIPLINE_PRIORITY) {
        cobham_waits(model);
    } else if (discipline == DISCIPLINE_FIFO || model->count < 2) {
        const double wait = fifo_wait(model);
        for (size_t i = 0; i < model->count; i++)
            model->wait[i] = wait;
    } else {
        weighted_waits(model, discipline);
    }
}
