/* How the classes' delays on a link follow from their flows, for each method of differentiation. */
#ifndef WEIR_OPTIMIZE_CLASSES_CLASS_MODEL_H
#define WEIR_OPTIMIZE_CLASSES_CLASS_MODEL_H

#include "optimize/classes/anchors.h"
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
    double per_rate[MAX_CLASSES]; /* 1 / class rate, times any correction to the class's delay */
    double *weight;               /* [link][class], the plan's */
    LinkModel link;
    Anchors anchors; /* for REAL_SCHEDULER */
} ClassModel;

/* Needs the plan's class rates. Check the arena before use. */
void class_model_init(ClassModel *model, const Scenario *scenario, LinkRule rule, Plan *plan,
                      Arena *arena);
/* `part[c]` is what the link adds to class c's mean delay; false if some delay is unbounded. */
bool link_parts(ClassModel *model, size_t link, const double *flow, double *part);

/* Says that these flows, [class], are the link's, and that most questions will be about ones near
 * them. */
void link_settles(ClassModel *model, size_t link, const double *flow);

#endif
