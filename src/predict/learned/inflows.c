#include "predict/learned/inflows.h"

#include "predict/learned/scheduling.h"
#include "predict/learned/traffic.h"

#define MAX_BURST_SCALE 30
#define LEAST_SHARE 1e-12 /* Less is the rounding of a sum. */
#define LEAST_WORK 0.1    /* of the link's residual work, so that its logarithm is bounded */

static void add_inflow(Inflows *inflows, uint32_t *index, bool exists, size_t queue, size_t feed) {
    *index = exists ? (uint32_t)inflows->count : NONE;
    if (exists)
        inflows->at[inflows->count++] = (Inflow){.queue = (uint32_t)queue, .feed = (uint32_t)feed};
}

/* An inflow's parts of its queue's bits and of its packets. */
typedef struct {
    double bits, packets;
} Share;

static Share fed_share(const Inflows *inflows, size_t classes, size_t q, size_t feed) {
    const double bits =
        inflows->feeds.list.at[feed].class_flow[q % classes] / inflows->plan.class_flow[q];
    return (Share){bits, bits * mean_bits(inflows->laws.queues[q]) /
                             mean_bits(inflows->laws.feeds[feed * classes + q % classes])};
}

static Share starting_share(const Inflows *inflows, size_t classes, size_t q) {
    Share left = {1, 1};
    for (size_t f = inflows->feeds.first[q / classes]; f < inflows->feeds.first[q / classes + 1];
         f++) {
        const Share fed =
            inflows->steps[f].share > 0 ? fed_share(inflows, classes, q, f) : (Share){0};
        left = (Share){left.bits - fed.bits, left.packets - fed.packets};
    }
    return (Share){left.bits, max(left.packets, LEAST_SHARE)};
}

Status inflows_init(Inflows *inflows, const Feeders *feeders, Arena *arena, Context *cx) {
    const size_t classes = class_count(feeders->scenario), queues = queue_count(feeders->scenario),
                 fed = feeders->feeds.list.count * classes;
    size_t most = queues;
    for (size_t i = 0; i < fed; i++)
        most += feeders->feeds.list.at[i / classes].class_flow[i % classes] > 0;
    *inflows = (Inflows){*feeders->plan,
                         feeders->feeds,
                         feeders->steps,
                         feeders->laws,
                         .at = NEW(arena, Inflow, most),
                         .starting = NEW(arena, uint32_t, queues),
                         .fed = NEW(arena, uint32_t, fed),
                         .queues = NEW(arena, QueueTerms, queues)};
    TRY(arena_check(arena, cx));
    for (size_t q = 0; q < queues; q++) {
        const size_t link = q / classes, cls = q % classes;
        add_inflow(inflows, &inflows->starting[q],
                   inflows->plan.class_flow[q] > 0 &&
                       starting_share(inflows, classes, q).bits > LEAST_SHARE,
                   q, NONE);
        for (size_t f = feeders->feeds.first[link]; f < feeders->feeds.first[link + 1]; f++)
            if (feeders->steps[f].share > 0)
                add_inflow(inflows, &inflows->fed[f * classes + cls],
                           feeders->feeds.list.at[f].class_flow[cls] > 0, q, f);
            else
                inflows->fed[f * classes + cls] = inflows->starting[q];
    }
    return OK;
}

static double slowness_of(const Inflows *inflows, const Scenario *scenario, size_t feed) {
    return link_at(scenario, inflows->feeds.list.at[feed].to)->capacity *
           inflows->steps[feed].feeder.sending;
}

Spacing work_from_feed(const Inflows *inflows, const Scenario *scenario, size_t feed, double bits,
                       bool exponential) {
    const size_t classes = class_count(scenario);
    const double *flow = inflows->feeds.list.at[feed].class_flow;
    Spacing work = {0};
    for (size_t c = 0; c < classes; c++) {
        const SourceLaw *law = inflows->laws.feeds[feed * classes + c];
        if (!(flow[c] > 0))
            continue;
        const Spacing each =
            spacing_behind(law, bits, exponential, slowness_of(inflows, scenario, feed));
        add_spacing(&work, flow[c] / mean_bits(law), each);
    }
    return work;
}

/* Residual work times the square of the capacity: the link's, the feed's part of it if the feed
 * were Poisson, and what takes the place of that part. */
typedef struct {
    double link, feed;
    Spacing spacing;
} Work;

static void add_work(Work *sum, Work work, double weight) {
    sum->link += weight * work.link;
    sum->feed += weight * work.feed;
    add_spacing(&sum->spacing, weight, work.spacing);
}

static void set_three(float *three, Work work) {
    three[0] = 3 * work.feed / work.link - 1;
    three[1] = 3 * squash((work.spacing.bunched + work.spacing.spaced - work.feed) / work.link);
    three[2] = 3 * squash(work.spacing.bunched / work.link);
}

/* `shared` is History.shared times the capacity. */
static double gaining_feature(Work work, double shared) {
    return 4 * contrast(sqrt(1 + 3 * shared * work.spacing.gaining / work.link), 1);
}

/* Describes what happens when one of the inflow's packets meets one other. Returns the sum over all
 * classes. */
static Work describe_meetings(const Inflows *inflows, const NetworkTheory *theory,
                              const LinkModel *model, const Inflow *inflow, float *x) {
    const size_t classes = class_count(model->scenario), cls = inflow->queue % classes;
    const double *flow = inflows->feeds.list.at[inflow->feed].class_flow,
                 capacity = model->link->capacity,
                 slowness = slowness_of(inflows, model->scenario, inflow->feed);
    const QueueTheory *queues = &theory->queues[inflow->queue - cls];
    const SourceLaw *const *laws = feed_laws(theory->feeders, inflow->feed);
    Work all = {0}, ahead = {0};
    for (size_t i = 0; i < model->count; i++) {
        const size_t c = model->cls[i];
        Work work = {.link = inflows->plan.class_flow[inflow->queue - cls + c] *
                             model->classes[i].residual * capacity};
        if (flow[c] > 0) {
            const Spacing each = spacing_between(laws[c], laws[cls], slowness);
            const double packets = flow[c] / mean_bits(laws[c]);
            work.feed = packets * mean_square_bits(laws[c]) / 2;
            add_spacing(&work.spacing, packets, each);
        }
        add_work(&all, work, 1);
        /* The waits tell which class goes first, whatever the scheduler. */
        const double wait = queues[cls].poisson_wait, other = queues[c].poisson_wait;
        add_work(&ahead, work, other > wait ? wait / other : 1);
        if (c == cls)
            set_three(&x[INFLOW_WORK], work);
    }
    set_three(&x[FEED_WORK], all);
    set_three(&x[FEED_WORK_AHEAD], ahead);
    const double shared = inflows->steps[inflow->feed].usual.shared * capacity;
    x[FEED_GAINING] = gaining_feature(all, shared);
    x[FEED_GAINING_AHEAD] = gaining_feature(ahead, shared);
    return all;
}

static double spare_capacity(const Inflows *inflows, const Scenario *scenario, size_t link) {
    const double capacity = link_at(scenario, link)->capacity;
    return max(capacity - inflows->plan.flow[link], (1 - MAX_FEEDER_LOAD) * capacity);
}

static void describe_feed(const Inflows *inflows, const Scenario *scenario, size_t f, float *x) {
    const Feed *feed = &inflows->feeds.list.at[f];
    const FeedStep *step = &inflows->steps[f];
    const double capacity = link_at(scenario, feed->to)->capacity,
                 upstream = link_at(scenario, feed->from)->capacity,
                 continuing = feed->flow / inflows->plan.flow[feed->from],
                 faster = sharp_contrast(upstream, capacity),
                 spare = spare_capacity(inflows, scenario, feed->to);
    x[FEED_SHARE] = 3 * step->share - 1.5;
    x[FEED_CONTINUING] = 3 * continuing - 1.5;
    x[FEED_TANDEM] = 3 * step->together - 1;
    x[FEED_CROSS_TRAFFIC] = 2 * sqrt(sqrt(max(1 - step->together, 0) + 1e-9)) - 1;
    x[FEED_LOAD] = 3 * min(feed->flow / capacity, 1) - 1;
    x[FEED_FIRST_HOP] = 2 * feed->fresh / feed->flow - 1;
    x[FEED_CAPACITY_RATIO] = 2 * contrast(upstream, capacity);
    x[FEED_IS_FASTER] = faster;
    x[FEED_BOTTLENECK] = 4 * wide_contrast(slowest_sending(step) * capacity, 1);
    x[FEED_SPARE_RATIO] = 3 * wide_contrast(spare_capacity(inflows, scenario, feed->from), spare);
    x[FEED_BURST_OVERLOAD] = 2 * contrast(continuing * upstream, spare + feed->flow);
}

static void describe_fed(const Inflows *inflows, const NetworkTheory *theory,
                         const LinkModel *model, Inflow *inflow, float *x) {
    const Scenario *scenario = model->scenario;
    const Feed *feed = &inflows->feeds.list.at[inflow->feed];
    const FeedStep *step = &inflows->steps[inflow->feed];
    const size_t cls = inflow->queue % class_count(scenario),
                 earlier = feed->from * class_count(scenario) + cls;
    const double capacity = model->link->capacity,
                 continuing = feed->class_flow[cls] / inflows->plan.class_flow[earlier],
                 waits = theory->queues[earlier].wait / theory->queues[inflow->queue].wait;
    describe_feed(inflows, scenario, inflow->feed, x);
    const Work work = describe_meetings(inflows, theory, model, inflow, x);
    inflow->usual[TRAIT_STARTED] = feed->fresh / feed->flow;
    history_traits(step->usual, capacity, inflow->usual);
    inflow->other_work = (1 + LEAST_WORK) * work.link - min(work.feed, work.link);
    inflow->usual_work = inflow->other_work + work.spacing.bunched + work.spacing.spaced;
    inflow->gaining = work.spacing.gaining;
    inflow->usual[TRAIT_GAINING] =
        gaining_trait(inflow->gaining, inflow->usual_work, step->usual, capacity);
    x[INFLOW_CONTINUING] = 3 * continuing - 1.5;
    x[INFLOW_PART] = 3 * feed->class_flow[cls] / feed->flow - 1;
    x[INFLOW_PEAK] = 2 * contrast(continuing / step->feeder.sending, capacity);
    x[INFLOW_WAIT_UPSTREAM] = isnan(waits) ? 0 : 3 * wide_contrast(waits, 1);
    x[FEED_LINKS] = inflow->usual[TRAIT_LINKS];
    x[FEED_SENDING] = inflow->usual[TRAIT_SENDING];
}

/* An inflow's bits make its queue's work, but the mean wait is over packets, so both count. */
static void describe_inflow(const Inflows *inflows, const NetworkTheory *theory,
                            const LinkModel *model, Inflow *inflow, Edge *edge) {
    const size_t classes = class_count(model->scenario), q = inflow->queue;
    const bool starts = inflow->feed == NONE;
    const Share share =
        starts ? starting_share(inflows, classes, q) : fed_share(inflows, classes, q, inflow->feed);
    const double queue_bits = mean_bits(inflows->laws.queues[q]),
                 bits = queue_bits * share.bits / share.packets;
    *edge = (Edge){.weight = (share.bits + share.packets) / 2};
    inflow->size = contrast(bits, inflows->queues[q].link_bits);
    edge->x[INFLOW_STARTS] = 2 * starts;
    edge->x[INFLOW_SHARE] = 3 * share.packets - 1.5;
    edge->x[INFLOW_SIZE] = 2 * inflow->size + 0.5;
    edge->x[INFLOW_SIZE_VS_QUEUE] = 3 * contrast(bits, queue_bits);
    if (!starts)
        describe_fed(inflows, theory, model, inflow, edge->x);
}

/* Of two gains, the one that is 0 only if both are. */
static double either_gain(double a, double b) {
    return a + b - a * b;
}

/* A packet finds the link as the other sources leave it, and its own source's earlier packets
 * besides. Those still count if the queue is busy, unless a buffer's ends or the links upstream
 * have made it forget them. */
static void set_burst_terms(const NetworkTheory *theory, size_t q, double capacity,
                            QueueTerms *terms) {
    const QueueTheory *queue = &theory->queues[q];
    const double ownership = min(queue->ownership, 1),
                 busy = clamp(1 - queue->spare / max(queue->share, 1e-9) * ownership, 0, 1),
                 variance = queue->variance +
                            max(curve_at(&queue->bursts.excess, queue->backlog.time_scale), 0);
    terms->time_scale = queue->backlog.time_scale;
    terms->per_earlier_bit = busy * (1 - theory->bursts[q].shielded) *
                             (1 - queue->backlog.fullness / 2) * queue->backlog.emptiness /
                             (capacity * queue->wait);
    terms->burst_share = max(1 - queue->buffered_wait / queue->wait, 0);
    terms->burst_scale =
        min(variance / (2 * max(queue->spare, 0.01)) * ownership / (queue->load * queue->wait),
            MAX_BURST_SCALE);
}

static QueueTerms terms_of(const NetworkTheory *theory, const LinkModel *model, size_t link,
                           size_t i, Departure departure) {
    const size_t q = link * class_count(model->scenario) + model->cls[i];
    const QueueTheory *queue = &theory->queues[q];
    const Discipline *discipline = model->link->discipline;
    const ClassLoad sum = link_model_totals(model), own = model->classes[i];
    QueueTerms terms = {.link_bits = 2 * sum.residual / sum.load * model->link->capacity,
                        .poisson_wait = queue->buffered_wait};
    if (!(queue->wait > 0 && isfinite(queue->wait)) || (model->count > 1 && !is_fitted(discipline)))
        return terms;
    /* Theory knows the tails under FIFO and strict priority. */
    const bool in_order = !(uses_weights(discipline) || ranks_by_waiting(discipline)) ||
                          (own.priority && discipline->sharing != SHARING_FLUID),
               by_bits = shares_by_weight(discipline) && !discipline->counts_packets;
    const double others = 2 - own.load / sum.load - own.load * own.residual / sum.residual,
                 rivalry = in_order || model->count == 1 ? 0 : others / (others + 0.15);
    terms.spacing_gain = feeder_influence(theory->feeders, link);
    terms.irregularity = either_gain(terms.spacing_gain, departure.bursts);
    terms.size_gain = either_gain(either_gain(terms.spacing_gain, by_bits * rivalry),
                                  queue->room.by_bytes * departure.buffers);
    terms.tail_gain = either_gain(either_gain(terms.spacing_gain, rivalry),
                                  (1 - queue->exact_wait) * departure.either);
    if (theory->bursts)
        set_burst_terms(theory, q, model->link->capacity, &terms);
    return terms;
}

void describe_inflows(Inflows *inflows, const NetworkTheory *theory, const LinkModel *model,
                      size_t *next, Edge *edges) {
    const size_t classes = class_count(model->scenario), link = loaded_link(model);
    const Departure departure = link_departure(theory, model);
    for (size_t i = 0; i < model->count; i++)
        inflows->queues[link * classes + model->cls[i]] =
            terms_of(theory, model, link, i, departure);
    for (; *next < inflows->count && inflows->at[*next].queue / classes == link; ++*next)
        describe_inflow(inflows, theory, model, &inflows->at[*next], &edges[*next]);
}
