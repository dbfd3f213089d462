/* What upstream links do to a queue. Packets that keep their size leave a link spaced by that
 * size, so the next link does not see Poisson arrivals, as Kleinrock's assumption has it. */
#ifndef WEIR_PREDICT_FEEDERS_H
#define WEIR_PREDICT_FEEDERS_H

#include "model/feeds.h"
#include "predict/link_model.h"

typedef struct {
    const Scenario *scenario;
    const Plan *plan;
    Feeds feeds;
    double *forwarded; /* [link] the share of its flow that comes from other links */
    Item *items;
} Feeders;

Status feeders_build(Feeders *feeders, Arena *arena, const Scenario *scenario, const Plan *plan,
                     Context *cx);
/* The model must be loaded and solved for that link; `i` is a present class. */
Subject feeder_subject(const Feeders *feeders, size_t link, const LinkModel *model, size_t i);
/* The factor on the class's wait: exp(forwarded share * fitted value). */
double feeder_factor(const Feeders *feeders, size_t link, const LinkModel *model, size_t i);

#endif
