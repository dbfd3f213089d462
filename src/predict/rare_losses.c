#include "predict/rare_losses.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

#define FAR_MORE 3 /* A smaller factor is within the margins of the verdicts. */
#define NEGLIGIBLE_LOSS 1e-12

static bool goes_before(const LinkModel *model, const ClassLoad *first, const ClassLoad *second) {
    if (first->priority != second->priority)
        return first->priority;
    return !first->priority && (model->link->discipline->sharing == SHARING_PRIORITY
                                    ? first->weight > second->weight
                                    : second->weightless && !first->weightless);
}

/* A class overflows a buffer if the classes before it keep the link busy for as long as it
 * takes to fill it. Their backlog is taken as a reflected Brownian motion, and its busy period has
 * lasted a time t with the chance 2 ((1 + a^2) Q(a) - a phi(a)), where a^2 = t drift^2 / variance.
 * Real busy periods are longer. */
static double starved_loss(const LinkModel *model, size_t i) {
    const ClassLoad *own = &model->classes[i];
    double load = 0, variance = 0;
    for (const ClassLoad *other = model->classes; other < model->classes + model->count; other++) {
        load += goes_before(model, other, own) ? other->load : 0;
        variance += goes_before(model, other, own) ? poisson_variance(*other) : 0;
    }
    const Buffer buffer = queue_buffer(model->scenario, model->link, model->cls[i]);
    const double filling =
        min(buffer.packets * own->service, buffer.bits / model->link->capacity) / own->load;
    if (!(load > 0 && load < 1 && isfinite(filling)))
        return 0;
    const double a = (1 - load) * sqrt(filling / variance);
    return 2 * load * ((1 + a * a) * gsl_cdf_ugaussian_Q(a) - a * gsl_ran_ugaussian_pdf(a));
}

static bool is_far_more(double suggested, double predicted) {
    return suggested > max(FAR_MORE * predicted, NEGLIGIBLE_LOSS);
}

bool may_lose_far_more(const LinkModel *model, const QueueResult *queues,
                       const LinkSurges *surges) {
    double packets = 0, lost = 0;
    for (size_t i = 0; i < model->count; i++) {
        const double loss = queues[model->cls[i]].loss,
                     rate = model->classes[i].load / model->classes[i].service;
        if (is_far_more(starved_loss(model, i), loss))
            return true;
        packets += rate;
        lost += rate * loss;
    }
    return surges && model->count > 0 && is_far_more(surges->overflow, lost / packets);
}
