/* Mean waits at one link with Poisson arrivals and unlimited buffers, for every discipline. */
#ifndef WEIR_PREDICT_LINK_MODEL_H
#define WEIR_PREDICT_LINK_MODEL_H

#include "model/scenario.h"
#include "predict/analytic/fluid.h"
#include "predict/learned/fitted.h"

/* One link's classes that carry traffic, in rank order, and working memory. */
typedef struct {
    const Scenario *scenario;
    double quantum; /* bits */
    size_t count;
    ClassLoad *classes; /* [present class] */
    uint32_t *cls;      /* [present class] its number in the scenario */
    double *wait;       /* [present class] delay less its own transmission time */
    Graph graph;
    Fluid fluid;
} LinkModel;

/* Check the arena before use. */
LinkModel link_model_create(const Scenario *scenario, Arena *arena);
/* `flow` and `weight` are [class]; the weights sum to 1. */
void link_model_load(LinkModel *model, double capacity, const double *flow, const double *weight);
/* Sums over the classes of load, and of load times service and residual time. */
ClassLoad link_model_totals(const LinkModel *model);
double total_load(const LinkModel *model);
/* Pollaczek-Khinchine. */
double fifo_wait(const LinkModel *model);
/* Fills model->wait. The total load must be below 1. */
void link_model_solve(LinkModel *model, const Discipline *discipline);

/* Whether some class's load over its weight is near 1, or above 1 and near another's. Under Virtual
 * Clock their order then takes very long to settle. */
bool debts_are_close(const LinkModel *model);

/* A wait is its base times exp(gate * fitted value). */
typedef struct {
    double base;
    double gate; /* 0 where the base is exact */
} BaseWait;

/* Under a discipline that uses weights. The fluid must be solved. */
BaseWait base_wait(const LinkModel *model, size_t i, const Discipline *discipline);

static inline const SourceLaw *link_model_law(const LinkModel *model, size_t i) {
    return &class_at(model->scenario, model->cls[i])->source;
}

#endif
