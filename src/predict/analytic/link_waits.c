#include "predict/analytic/link_waits.h"

#include "predict/analytic/waiting.h"

#include <math.h>
#include <string.h>

static bool is_exact_fluid(const LinkModel *model) {
    return model->count == 2 && has_exponential_sizes(link_model_law(model, 0)) &&
           has_exponential_sizes(link_model_law(model, 1));
}

/* Among three classes or more on a nearly full link, the linear system lets some of the longest
 * backlog into every wait. But a class is no worse off than alone on its share of the link. This
 * caps the wait smoothly at twice that. */
static double capped_wait(double wait, ClassLoad own, double share, double residual) {
    if (own.load >= share)
        return wait;
    const double alone = own.load * own.residual / (share * (share - own.load)) +
                         own.service * (1 / share - 1) + residual,
                 square = wait * wait / (4 * alone * alone);
    return wait / sqrt(sqrt(sqrt(1 + square * square * square * square)));
}

static void weighted_waits(LinkModel *model, const Discipline *discipline) {
    const ClassLoad sum = link_model_totals(model);
    const bool fluid = discipline->sharing == SHARING_FLUID;
    double weights = 0;
    for (size_t i = 0; i < model->count; i++)
        weights += model->classes[i].weight;
    fluid_solve(model->fluid, model->classes, model->count);
    for (size_t i = 0; i < model->count; i++) {
        const ClassLoad own = model->classes[i];
        model->wait[i] = fluid ? max(model->fluid->fluid_delay[i] - own.service, 0)
                               : model->fluid->packet_wait[i];
        if (model->count > 2)
            model->wait[i] =
                capped_wait(model->wait[i], own, own.weight / weights, sum.residual / sum.load);
        model->gain[i] = fluid && is_exact_fluid(model) ? 0 : 1 - own.load / sum.load;
    }
}

/* Under Virtual Clock, the tags of a class that sends more than its share run ever further ahead of
 * real time: its debt. So such classes have strict priorities, in order of load over weight, below
 * all the others, and Cobham's formula applies. `excess` is [class] load over weight, at least 1.
 * The results are added with the factor `part`. */
static void add_waits_by_debt(LinkModel *model, const double *excess, double part) {
    const double residual = link_model_totals(model).residual;
    for (size_t i = 0; i < model->count; i++) {
        double left = 1, level = 0;
        for (size_t j = 0; j < model->count; j++) {
            if (fabs(excess[j] - excess[i]) <= 1e-9 * excess[i])
                level += model->classes[j].load;
            else if (excess[j] < excess[i])
                left -= model->classes[j].load;
        }
        model->wait[i] += part * residual / (left * (left - level));
        model->gain[i] += excess[i] > 1 ? 0 : part * (1 - model->classes[i].load / level);
    }
}

/* A class that is just under its share is often in debt. Its wait is interpolated between being
 * well under and being over. */
static void virtual_clock_waits(LinkModel *model) {
    double under[MAX_CLASSES] = {0}, over[MAX_CLASSES] = {0}, slack = 1;
    for (size_t i = 0; i < model->count; i++) {
        const double excess = model->classes[i].load / model->classes[i].weight;
        slack = excess < 1 ? min(slack, (1 - excess) / CLOSE_DEBTS) : slack;
        over[i] = excess > 1 - CLOSE_DEBTS ? excess + 2 * CLOSE_DEBTS : 1;
        under[i] = excess < 1 ? 1 : over[i];
        model->wait[i] = 0;
    }
    add_waits_by_debt(model, under, slack);
    if (slack < 1)
        add_waits_by_debt(model, over, 1 - slack);
}

static void solve_discipline(LinkModel *model, const Discipline *discipline) {
    memset(model->gain, 0, model->count * sizeof *model->gain);
    if (discipline->sharing == SHARING_PRIORITY) {
        cobham_waits(model);
    } else if (discipline->sharing == SHARING_FIFO || model->count < 2) {
        const double wait = fifo_wait(model);
        for (size_t i = 0; i < model->count; i++)
            model->wait[i] = wait;
    } else if (discipline->sharing == SHARING_RESERVED) {
        virtual_clock_waits(model);
    } else if (ranks_by_waiting(discipline)) {
        waiting_rank_waits(model, discipline);
    } else {
        weighted_waits(model, discipline);
    }
}

void link_part_init(LinkPart *part, const LinkModel *whole, bool priority, double left) {
    LinkModel *model = &part->model;
    *model = *whole;
    model->classes = part->classes;
    model->cls = part->cls;
    model->wait = part->wait;
    model->gain = part->gain;
    model->count = 0;
    double weight = 0;
    for (size_t i = 0; i < whole->count; i++)
        weight += whole->classes[i].priority == priority ? whole->classes[i].weight : 0;
    for (uint32_t i = 0; i < whole->count; i++) {
        const ClassLoad own = whole->classes[i];
        if (own.priority != priority)
            continue;
        part->place[model->count] = i;
        part->cls[model->count] = whole->cls[i];
        part->classes[model->count++] = (ClassLoad){
            own.load / left,     own.service / left,
            own.residual / left, left < 1 ? max(own.weight / weight, MIN_WEIGHT) : own.weight,
            own.quantum / left,  false,
            own.weightless};
    }
}

/* The classes with priority wait as Cobham's formula says. The others share what those leave, and
 * wait longer by the factor that the priority packets add to the mean residual transmission. That
 * is exact if they are served first come first served, or in strict order. */
static void solve_below_priority(LinkModel *model, const Discipline *discipline, ClassLoad first) {
    const ClassLoad all = link_model_totals(model);
    /* In overload the others send only what is left. */
    const double left = 1 - first.load, sent = all.load > 1 ? left / (all.load - first.load) : 1,
                 residual = first.residual + sent * (all.residual - first.residual);
    const bool fluid = discipline->sharing == SHARING_FLUID;
    for (size_t i = 0; i < model->count; i++) {
        model->wait[i] = (fluid ? first.residual : residual) / left;
        model->gain[i] = 0;
    }
    LinkPart rest;
    link_part_init(&rest, model, false, left);
    if (rest.model.count == 0)
        return;
    /* Deadlines are compared with the real waits, so those must be lengthened beforehand. */
    const double longer = residual / (residual - first.residual),
                 beforehand = discipline->sharing == SHARING_DEADLINES ? longer : 1;
    for (size_t k = 0; k < rest.model.count; k++)
        rest.classes[k].residual *= beforehand;
    solve_discipline(&rest.model, discipline);
    for (size_t k = 0; k < rest.model.count; k++) {
        model->wait[rest.place[k]] =
            rest.wait[k] * longer / beforehand + (fluid ? rest.classes[k].service * first.load : 0);
        model->gain[rest.place[k]] = rest.gain[k];
    }
}

void solve_waits(LinkModel *model, const Discipline *discipline) {
    const ClassLoad first = priority_totals(model);
    if (first.load > 0 && first.load < 1)
        solve_below_priority(model, discipline, first);
    else
        solve_discipline(model, first.load > 0 && ranks_by_waiting(discipline)
                                    ? discipline_named("fifo")
                                    : discipline);
}
