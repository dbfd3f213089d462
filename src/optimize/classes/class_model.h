/* How the classes' delays on a link follow from their flows, for each method of differentiation. */
#ifndef WEIR_OPTIMIZE_CLASSES_CLASS_MODEL_H
#define WEIR_OPTIMIZE_CLASSES_CLASS_MODEL_H

#include "optimize/classes/linearization.h"
#include "optimize/weights/rules.h"

typedef enum {
    SHARED_QUEUE,    /* delay_mm1 */
    SQRT_PARTITION,  /* delay_partitioned, with the best weights for the flows */
    RATIO_PARTITION, /* delay_partitioned, with the weights of (5.7) */
    FIXED_PARTITION, /* delay_partitioned, with `weight` */
    REAL_SCHEDULER,  /* delay_model for a lone link, with `weight` */
} LinkRule;

typedef struct {
    const Scenario *scenario;
    LinkRule rule;
    WeightRules rules;
    DelayMeasure measure;         /* of the terms; the total unless the caller changes it */
    double per_rate[MAX_CLASSES]; /* 1 / class rate, times any correction to the class's delay */
    const double *class_rate;     /* [class], the plan's */
    double *weight;               /* [link][class], the plan's */
    LinkModel link;
    Linearization linearization; /* for REAL_SCHEDULER */
} ClassModel;

/* Needs the plan's class rates. Check the arena before use. */
void class_model_init(ClassModel *model, const Scenario *scenario, LinkRule rule, Plan *plan,
                      Arena *arena);
/* `term[c]` is the link's contribution to class c's mean delay at these flows, [class]. False if
 * some delay is unbounded. */
bool link_delay_terms(ClassModel *model, size_t link, const double *flow, double *term);
/* What the terms leave out of a class's mean total delay, per bit/s that it has on the link. */
double unmeasured_delay_slope(const ClassModel *model, size_t link, size_t cls);

/* Prepares link_delay_terms to be fast near these flows, [class]. */
void class_model_linearize(ClassModel *model, size_t link, const double *flow);
/* The same, but only if the flows have left the range of the last one. */
void class_model_follow(ClassModel *model, size_t link, const double *flow);

#endif
