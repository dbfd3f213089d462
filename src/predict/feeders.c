#include "predict/feeders.h"

#include "base/compiler.h"

#include <math.h>

Status feeders_build(Feeders *feeders, Arena *arena, const Scenario *scenario, const Plan *plan,
                     Context *cx) {
    const size_t links = link_count(scenario);
    *feeders = (Feeders){.scenario = scenario,
                         .plan = plan,

                         .forwarded = NEW(arena, double, links),
                         .items = NEW(arena, Item, links)};
    TRY(feeds_build(&feeders->feeds, arena, scenario, plan, cx));
    for (size_t f = 0; f < feeders->feeds.list.count; f++) {
        const Feed *feed = &feeders->feeds.list.at[f];
        feeders->forwarded[feed->to] += feed->flow / plan->flow[feed->to];
    }
    return OK;
}

static double centred(double part, double rest) {
    return (part - rest) / (part + rest);
}

static Item feeder_item(const Feeders *feeders, const Feed *feed, const Subject *subject,
                        size_t cls) {
    const Plan *plan = feeders->plan;
    const size_t classes = class_count(feeders->scenario);
    const double capacity = link_at(feeders->scenario, feed->to)->capacity,
                 upstream = link_at(feeders->scenario, feed->from)->capacity;
    const double share = feed->flow / plan->flow[feed->to],
                 load = lesser(plan->flow[feed->from] / upstream, 1);
    const double kept = feed->flow / plan->flow[feed->from];
    return (Item){
        share / feeders->forwarded[feed->to],
        {3 * share - 1, 3 * feed->class_flow[cls] / plan->class_flow[feed->to * classes + cls] - 1,
         3 * kept - 1.5, 2 * centred(upstream, capacity), squash(4 * log(upstream / capacity)),
         4 * load - 2, 3 * load * load * load - 1, 3 * feeders->forwarded[feed->from] - 1.5,
         4 * share * kept - 1, 3 * lesser(feed->flow / capacity, 1) - 1,
         2 * plan->weight[feed->from * classes + cls] - 1, subject->x[0], subject->x[1],
         subject->x[2], subject->x[3], subject->x[4]}};
}

Subject feeder_subject(const Feeders *feeders, size_t link, const LinkModel *model, size_t i) {
    const Discipline discipline = link_at(feeders->scenario, link)->discipline;
    const ClassLoad own = model->classes[i];
    const double load = total_load(model), fifo = fifo_wait(model), capped = lesser(load, 0.95);
    double packets = 0, residual = 0, own_forwarded = 0;
    for (size_t j = 0; j < model->count; j++) {
        packets += model->classes[j].load / model->classes[j].service;
        residual += model->classes[j].load * model->classes[j].residual;
    }
    for (size_t f = feeders->feeds.first[link]; f < feeders->feeds.first[link + 1]; f++)
        own_forwarded += feeders->feeds.list.at[f].class_flow[model->cls[i]];
    own_forwarded /=
        feeders->plan->class_flow[link * class_count(feeders->scenario) + model->cls[i]];
    Subject subject = {{4 * capped - 2, 3 * centred(residual / load, load / packets),
                        squash(log(model->wait[i] / fifo + 1e-9)),
                        squash(log(own.service * packets / load)), 3 * own.load / load - 1.5,
                        3 * centred(own.residual, own.service), 3 * feeders->forwarded[link] - 1.5,
                        3 * own_forwarded - 1.5, 3 * capped * capped * capped - 1,
                        discipline == DISCIPLINE_FIFO || model->count == 1,
                        discipline == DISCIPLINE_PRIORITY, discipline == DISCIPLINE_GPS,
                        discipline == DISCIPLINE_WF2Q || discipline == DISCIPLINE_WF2Q_PLUS,
                        discipline == DISCIPLINE_DRR, 2 * own.weight - 1},
                       feeders->items,
                       0};
    for (size_t f = feeders->feeds.first[link]; f < feeders->feeds.first[link + 1]; f++)
        feeders->items[subject.count++] =
            feeder_item(feeders, &feeders->feeds.list.at[f], &subject, model->cls[i]);
    return subject;
}

double feeder_factor(const Feeders *feeders, size_t link, const LinkModel *model, size_t i) {
    if (feeders->forwarded[link] == 0 || total_load(model) >= 1 || !isfinite(model->wait[i]))
        return 1;
    const Subject subject = feeder_subject(feeders, link, model, i);
    double fitted[OUTPUTS];
    fitted_values(FEEDER_COEFFICIENTS, &subject, fitted);
    return exp(feeders->forwarded[link] * fitted[0]);
}
