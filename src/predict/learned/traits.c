#include "predict/learned/traits.h"

#include <string.h>

#define LEAST_WAIT 0.2 /* Even the most regular source waits this share of its queue's mean. */

Packets packets_of(const Scenario *scenario, const Inflows *inflows, size_t demand, double rate) {
    const uint32_t cls = demand_at(scenario, demand)->cls;
    const Class *own = class_at(scenario, cls);
    return (Packets){scenario,
                     inflows,
                     demand,
                     cls,
                     NONE,
                     rate,
                     .by_table = demand_table(&inflows->plan, demand) != NULL,
                     .unlike = own->unlike_sizes,
                     .bursty = !own->source.arrivals->poisson};
}

/* Sets TRAIT_SPACING, and returns TRAIT_GAINING before its gain. */
static double meet_feed(const Packets *packets, const Inflow *inflow, double capacity,
                        double *traits) {
    const double gain = packets->inflows->queues[inflow->queue].spacing_gain;
    if (!packets->unlike || gain == 0)
        return gaining_trait(inflow->gaining, inflow->usual_work, packets->history, capacity);
    const SourceLaw *law = demand_law(packets->scenario, packets->demand);
    const Spacing met = work_from_feed(packets->inflows, packets->scenario, inflow->feed,
                                       mean_bits(law), has_exponential_sizes(law));
    const double work = inflow->other_work + met.bunched + met.spaced;
    traits[TRAIT_SPACING] = 2 * gain * log(work / inflow->usual_work);
    return gaining_trait(met.gaining, work, packets->history, capacity);
}

static void set_feed_traits(Packets *packets, const Inflow *inflow, double capacity,
                            double *traits) {
    const double gain = packets->inflows->queues[inflow->queue].spacing_gain,
                 gaining = meet_feed(packets, inflow, capacity, traits);
    if (packets->by_table)
        return;
    traits[TRAIT_STARTED] = packets->started;
    traits[TRAIT_GAINING] = gaining;
    history_traits(packets->history, capacity, traits);
    for (int t = TRAIT_STARTED; t < TRAIT_SIZE; t++)
        traits[t] = gain * (traits[t] - inflow->usual[t]);
    packets->history = history_after(&packets->inflows->steps[inflow->feed], packets->history);
}

static void set_size_traits(const Packets *packets, const Inflow *inflow, double *traits) {
    const QueueTerms *queue = &packets->inflows->queues[inflow->queue];
    const double bits = mean_bits(demand_law(packets->scenario, packets->demand)),
                 size = 2 * (contrast(bits, queue->link_bits) - inflow->size);
    traits[TRAIT_SIZE] = queue->size_gain * size;
    traits[TRAIT_SIZE_SQUARED] = queue->size_gain * size * size / 2;
    traits[TRAIT_SIZE_CUBED] = queue->size_gain * size * size * size / 4;
    traits[TRAIT_SIZE_BY_LINKS] = size * traits[TRAIT_LINKS];
    traits[TRAIT_SIZE_BY_SENDING] = size * traits[TRAIT_SENDING];
    traits[TRAIT_SIZE_BY_WAITING] = size * traits[TRAIT_WAITING];
}

/* By Palm's formula, a packet has half its source's excess dispersion in packets before it. */
static void set_burst_traits(const Packets *packets, const QueueTerms *queue, double *traits) {
    const Plan *plan = &packets->inflows->plan;
    const double excess =
        packets->rate / plan->admitted[packets->demand] *
        demand_dispersion(packets->scenario, plan, packets->demand, queue->time_scale);
    if (isnan(excess))
        return;
    const double added =
        queue->per_earlier_bit * demand_bits(packets->scenario, packets->demand) * excess / 2;
    traits[TRAIT_OWN_BURSTS] = 2 * log(max(1 + added, LEAST_WAIT));
    traits[TRAIT_DISPERSION] = squash(excess / 3);
}

uint32_t enter_link(Packets *packets, uint32_t link, double traits[TRAITS]) {
    const Inflows *inflows = packets->inflows;
    const uint32_t index =
        find_inflow(inflows, class_count(packets->scenario), packets->from, link, packets->cls);
    const bool starts = packets->from == NONE;
    packets->from = link;
    if (index != NONE) {
        const Inflow *inflow = &inflows->at[index];
        const QueueTerms *queue = &inflows->queues[inflow->queue];
        memset(traits, 0, TRAITS * sizeof *traits);
        traits[TRAIT_INFLOW] =
            packets->unlike ? max(queue->irregularity, queue->size_gain) : queue->irregularity;
        if (inflow->feed == NONE)
            packets->history = (History){0};
        else
            set_feed_traits(packets, inflow, link_at(packets->scenario, link)->capacity, traits);
        if (packets->unlike)
            set_size_traits(packets, inflow, traits);
        if (packets->bursty && queue->time_scale > 0)
            set_burst_traits(packets, queue, traits);
    }
    packets->started = starts;
    return index;
}
