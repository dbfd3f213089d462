/* Queueing theory for one link with Poisson arrivals and unlimited buffers. A wait is the delay
 * less the packet's own transmission time. */
#ifndef WEIR_PREDICT_ANALYTIC_LINK_H
#define WEIR_PREDICT_ANALYTIC_LINK_H

#include "base/compiler.h"
#include "model/plan.h"
#include "predict/analytic/fluid.h"

/* To all but solve_waits, priority is a weight this many times the others' sum. */
#define PRIORITY_WEIGHT 1e4

/* The classes that carry traffic on one link, in the scenario's order, and working memory. */
typedef struct {
    const Scenario *scenario;
    const Link *link;                   /* the one that was loaded last */
    const SourceLaw *const *queue_laws; /* [link][class]; null if each has its class's sizes */
    double mean_packet;                 /* bits, over all the traffic */
    double quantum;                     /* bits */
    size_t count;
    ClassLoad *classes; /* [present class] */
    uint32_t *cls;      /* [present class] its number in the scenario */
    double *wait;       /* [present class] */
    double
        *gain; /* [present class] from 0, where that wait is exact, to 1; see learned/outputs.h */
    Fluid *fluid;
    struct Graph *graph; /* for the learned correction; opaque to this folder */
} LinkModel;

/* Has no graph, so link_model_solve cannot take it. Check the arena before use. */
LinkModel analytic_link_create(const Scenario *scenario, const SourceLaw *const *queue_laws,
                               Arena *arena);
/* `flow` and `weight` are [class]; the weights sum to 1. The model's own are shares of the bits,
 * whatever the discipline's weights divide. */
void link_model_load(LinkModel *model, const Link *link, const double *flow, const double *weight);
/* The same, with the plan's flows and weights on that link. */
void link_model_load_plan(LinkModel *model, const Plan *plan, size_t link);
/* Sums over the classes of load, and of load times service and residual time. */
ClassLoad link_model_totals(const LinkModel *model);
/* The same over the classes with priority. */
ClassLoad priority_totals(const LinkModel *model);
double total_load(const LinkModel *model);
/* The mean wait under FIFO, by the Pollaczek-Khinchine formula. */
double fifo_wait(const LinkModel *model);
/* Fills model->wait for strict priority without pre-emption (Cobham 1954). */
void cobham_waits(LinkModel *model);

/* Whether some class's load over its weight is near 1, or above 1 and near another's. Under Virtual
 * Clock, which of them has priority then takes very long to settle. */
bool debts_are_close(const LinkModel *model);

/* Gives the classes with priority weights that dwarf the others', if there are any. */
void weigh_priorities(ClassLoad *classes, size_t count);

/* Of the work that Poisson arrivals of the class bring in a second. */
static inline double poisson_variance(ClassLoad own) {
    return 2 * own.load * own.residual;
}

/* The number of the link that was loaded last. */
static inline size_t loaded_link(const LinkModel *model) {
    return (size_t)(model->link - link_at(model->scenario, 0));
}

static inline const SourceLaw *link_model_law(const LinkModel *model, size_t i) {
    const Scenario *scenario = model->scenario;
    if (!model->queue_laws)
        return &class_at(scenario, model->cls[i])->source;
    return model->queue_laws[loaded_link(model) * class_count(scenario) + model->cls[i]];
}

#endif
