/* Mean waits at one link with Poisson arrivals and unlimited buffers, for every discipline. */
#ifndef WEIR_PREDICT_LINK_MODEL_H
#define WEIR_PREDICT_LINK_MODEL_H

#include "model/scenario.h"
#include "predict/fitted.h"
#include "predict/fluid.h"

/* A weight of 0 means last in priority; this is the same to nine digits. */
#define LEAST_WEIGHT 1e-9

/* One link's classes that carry traffic, in rank order, and working memory. */
typedef struct {
    const Scenario *scenario;
    double quantum; /* bits */
    size_t count;
    ClassLoad *classes; /* [present class] */
    uint32_t *cls;      /* [present class] its number in the scenario */
    double *wait;       /* [present class] delay less its own transmission time */
    double *pressure;   /* [present class] load over saturated share */
    Item *items;
    Fluid fluid;
} LinkModel;

/* Check the arena before use. */
LinkModel link_model_create(const Scenario *scenario, Arena *arena);
/* `flow` and `weight` are [class]; the weights sum to 1. */
void link_model_load(LinkModel *model, double capacity, const double *flow, const double *weight);
double total_load(const LinkModel *model);
/* Pollaczek-Khinchine. */
double fifo_wait(const LinkModel *model);
/* Fills model->wait. The total load must be below 1. */
void link_model_solve(LinkModel *model, Discipline discipline);

/* The parts of link_model_solve that the fitting tool needs. A wait is its base times
 * exp(gate * fitted value), where the gate is the other classes' share of the load. */
void link_model_prepare(LinkModel *model);
double base_wait(const LinkModel *model, size_t i, Discipline discipline);
Subject link_subject(const LinkModel *model, size_t i);

#endif
