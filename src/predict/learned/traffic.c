#include "predict/learned/traffic.h"

#include "predict/learned/features.h"
#include "predict/learned/scheduling.h"

#define MAX_TRAINED_OVERLOAD 2.5 /* Beyond it the shares decide, which theory knows. */
#define SMALL_ROOM 20            /* packets */
#define AMPLE_LOSS 1e-16         /* A buffer that loses less has no effect on any wait. */
#define TINY 1e-30

/* One queue, and what it has in common with the others at its link. */
typedef struct {
    const NetworkTheory *theory;
    const LinkModel *model;
    size_t link, q;
    const QueueTheory *queue;
    ClassLoad own;
    double load, lost; /* of the link, as shares of its capacity */
    Departure departure;
} Subject;

static double dispersion(const Bursts *bursts, double variance, double window) {
    return bursts->excess.shortest > 0 ? max(1 + curve_at(&bursts->excess, window) / variance, 1e-3)
                                       : 1;
}

/* 0 for a ratio of 1, and `steepness` times its logarithm nearby. */
static double log_ratio(double a, double b, double steepness) {
    return 2.5 * squash(steepness * log((a + TINY) / (b + TINY)) / 2.5);
}

static double lost_upstream(const NetworkTheory *theory, size_t q) {
    return max(1 - theory->surviving[q] / theory->feeders->plan->class_flow[q], 0);
}

Departure link_departure(const NetworkTheory *theory, const LinkModel *model) {
    double bursts = 0, losses = 0, most_lost = 0;
    for (size_t i = 0; i < model->count; i++) {
        const size_t q = loaded_link(model) * class_count(model->scenario) + model->cls[i];
        const QueueTheory *queue = &theory->queues[q];
        if (isinf(queue->wait))
            continue;
        most_lost = max(most_lost, queue->loss);
        /* This is the root of the loss, but falls faster where the loss cannot affect a wait. */
        losses += 60 * queue->loss / sqrt(queue->loss + 1e-9) + 60 * lost_upstream(theory, q);
        for (int later = 1; later <= 8 && theory->bursts; later *= 8)
            bursts += 10 * fabs(dispersion(&queue->bursts, queue->variance,
                                           later * queue->backlog.time_scale) -
                                1);
    }
    return (Departure){most_lost > AMPLE_LOSS ? min(2 - 2 * log(most_lost) / log(AMPLE_LOSS), 1)
                                              : 0,
                       -expm1(-bursts), -expm1(-bursts - losses)};
}

static void describe_upstream(const Subject *at, float *x) {
    const Feeders *feeders = at->theory->feeders;
    const History upstream = feeders->upstream[at->link];
    const double capacity = at->model->link->capacity;
    const double *flow = feeders->plan->flow;
    double beyond = 0;
    for (size_t f = feeders->feeds.first[at->link]; f < feeders->feeds.first[at->link + 1]; f++) {
        const Feed *feed = &feeders->feeds.list.at[f];
        const double peak = feed->flow / flow[feed->from] / feeders->steps[f].feeder.sending;
        beyond += feeders->steps[f].share > 0 ? peak - min(feed->flow, peak) : 0;
    }
    x[TRAFFIC_LINK_FORWARDED] = 3 * feeders->forwarded[at->link] - 1.5;
    x[TRAFFIC_FEEDERS_PEAK] = 2 * contrast(beyond / capacity + 0.01, fabs(1 - at->load) + 0.01);
    x[TRAFFIC_UPSTREAM_LINKS] = 4 * contrast(upstream.links, 1) + 2;
    x[TRAFFIC_UPSTREAM_SENDING] = 3 * contrast(upstream.sending * capacity, 1) + 1.5;
    x[TRAFFIC_UPSTREAM_WAITING] = 3 * contrast(upstream.waiting * capacity, 1) + 1.5;
    x[TRAFFIC_SIZES_RESAMPLED] = 2 * (feeders->scenario->settings.traffic.sizes != SIZES_KEEP);
}

static void describe_theory(const Subject *at, float *x) {
    const QueueTheory *queue = at->queue;
    x[TRAFFIC_LINK_LOAD] = 6 * contrast(at->load, 0.7);
    x[TRAFFIC_LINK_OVERLOAD] = sharp_contrast(at->load, 1) + 0.5;
    x[TRAFFIC_LOAD_VS_SHARE] = 2 * contrast(queue->load, queue->share) + 0.7;
    x[TRAFFIC_SHARE] = 3 * queue->share - 2;
    x[TRAFFIC_LOST_UPSTREAM] = 3 * squash(6 * lost_upstream(at->theory, at->q));
    x[TRAFFIC_OWNERSHIP] = log_ratio(queue->ownership, 0.5, 1);
    x[TRAFFIC_OWN_VARIANCE] = 3 * queue->own_variance / queue->variance - 2;
    x[TRAFFIC_WAIT_VS_BUFFERED] = log_ratio(queue->wait, queue->buffered_wait, 1.2);
    x[TRAFFIC_WAIT_VS_POISSON] = log_ratio(queue->wait, queue->poisson_wait, 1.2);
    x[TRAFFIC_WAIT_VS_SERVICE] = log_ratio(queue->wait, 2 * at->own.service, 0.6);
    if (at->model->link->discipline->sharing == SHARING_RESERVED)
        x[TRAFFIC_DEBT] = log_ratio(queue->load * (1 - queue->loss), at->own.weight, 3);
}

static void describe_buffer(const Subject *at, float *x) {
    const QueueTheory *queue = at->queue;
    const Link *link = at->model->link;
    const Room room = queue->room;
    const double full_wait = room.waiting / max(queue->share, 1e-6);
    x[BUFFER_ROOM] = 1.5 - 12 / (room.packets + 3);
    x[BUFFER_ROOM_WIDE] = log_ratio(room.packets, 25, 0.7);
    x[BUFFER_IN_BYTES] = 2 * room.by_bytes;
    x[BUFFER_SHARED] = 2 * (pools_classes(at->model->scenario, link) &&
                            link->discipline->sharing != SHARING_FIFO && at->model->count > 1);
    if (takes_turns(link->discipline))
        x[BUFFER_VS_TURN] = 3 * at->own.quantum / (at->own.quantum + room.overflowing);
    x[BUFFER_VS_LONG_PACKET] = 8 * at->own.residual / (2 * at->own.residual + room.overflowing);
    x[BUFFER_DEPTH] = 2 * squash(queue->spare * room.overflowing /
                                 (3 * queue->variance * min(queue->ownership, 1)));
    x[BUFFER_FULLNESS] = 3 * queue->backlog.fullness - 1;
    x[BUFFER_EMPTINESS] = 3 * queue->backlog.emptiness - 2.5;
    x[BUFFER_LOSS] = 4 * sqrt(queue->loss) - 0.5;
    x[BUFFER_LOSS_WIDE] = log_ratio(queue->loss, 1e-3, 0.3);
    x[BUFFER_FIRST_LOSS] = log_ratio(queue->first_loss + 1e-5, queue->loss + 1e-5, 0.6);
    x[BUFFER_STARVATION] = log_ratio(1, 1 - queue->loss, 0.7);
    x[BUFFER_LOST_BY_RIVALS] = 3 * sqrt(max(at->lost - queue->load * queue->loss, 0) / at->load);
    x[BUFFER_WAIT_VS_FULL] = 3 * queue->wait / (queue->wait + full_wait) - 0.5;
    const double left = fabs(queue->overflow_spare) + 0.003;
    x[BUFFER_RIVALRY] = 3 * queue->overflow_rivalry;
    x[BUFFER_STARVING] = 3 * squash(sqrt(queue->overflow_starving));
    x[BUFFER_SPARE_LEFT] =
        queue->overflow_spare > 0 ? log_ratio(fabs(queue->spare) + 0.003, left, 1) : 0;
    x[BUFFER_PEAK_VS_SPARE] = 3 * queue->overflow_peak / (queue->overflow_peak + left);
}

static double rate_skewness(const Bursts *bursts) {
    return bursts->rate_skew / (sqrt(bursts->rate_variance) * bursts->rate_variance + TINY);
}

/* The bursts that fall on the queue, from its own sources and its rivals'. */
static void describe_bursts(const Subject *at, float *x) {
    const QueueTheory *queue = at->queue;
    const Bursts *bursts = &queue->bursts;
    const double time = queue->backlog.time_scale, variance = queue->variance,
                 deviation = sqrt(bursts->rate_variance), spare = fabs(queue->spare) + 0.01,
                 now = dispersion(bursts, variance, time),
                 length = max(curve_at(&bursts->excess, 100 * time), 0) /
                          (2 * bursts->rate_variance + TINY);
    x[BURSTS_DISPERSION] = log_ratio(now, 1, 1);
    x[BURSTS_DISPERSION_SOONER] = log_ratio(dispersion(bursts, variance, time / 5), now, 1.5);
    x[BURSTS_DISPERSION_LATER] = log_ratio(dispersion(bursts, variance, time * 5), now, 1.5);
    x[BURSTS_DISPERSION_OF_OVERFLOW] =
        at->departure.buffers * log_ratio(dispersion(bursts, variance, queue->overflow_time), 1, 1);
    x[BURSTS_CLOSE_PAIRS] =
        2.5 * squash((dispersion(bursts, variance, variance / at->load) - 1) / at->load);
    x[BURSTS_RATE_DEVIATION] = 3 * deviation / (deviation + spare) - 0.7;
    x[BURSTS_PEAK] = 3 * bursts->peak_excess / (bursts->peak_excess + spare) - 1.2;
    x[BURSTS_SKEW_AT_SPARE] =
        2 * squash(rate_skewness(bursts) * queue->spare / (2 * deviation + TINY));
    x[BURSTS_SKEW] = 2 * squash(rate_skewness(bursts) / 2);
    x[BURSTS_PERIODIC] = 3 * sqrt(bursts->periodic) / at->load;
    x[BURSTS_SHIELDED] = 4 * at->theory->bursts[at->q].shielded;
    x[BURSTS_TIME_SCALE] = log_ratio(time, 15 * at->own.service, 0.5);
    x[BURSTS_LENGTH] = log_ratio(length + time / 100, time, 0.6);
    x[BURSTS_VS_ROOM] = at->departure.buffers * 4 * deviation * length /
                        (deviation * length + queue->room.overflowing / 2);
}

static void describe_own_bursts(const Subject *at, float *x) {
    const QueueTheory *queue = at->queue;
    const Bursts *own = &at->theory->bursts[at->q];
    const double time = queue->backlog.time_scale, deviation = sqrt(own->rate_variance),
                 spare = fabs(queue->spare) + 0.01;
    x[BURSTS_OWN_DISPERSION] =
        log_ratio(max(queue->own_variance + queue->own_excess, 1e-3 * queue->own_variance),
                  queue->own_variance, 1);
    x[BURSTS_OWN_DISPERSION_LATER] =
        log_ratio(dispersion(own, queue->own_variance, 10 * time), 1, 0.7);
    x[BURSTS_OWN_DEVIATION] = 4 * deviation / (deviation + queue->load) - 1;
    x[BURSTS_OWN_PEAK] = 3 * own->peak_excess / (own->peak_excess + spare) - 1;
    x[BURSTS_OWN_SKEW] = 2 * squash(rate_skewness(own) / 2);
    x[BURSTS_OWN_PERIODIC] = 2 * squash(2 * sqrt(own->periodic) / queue->load);
    if (shares_by_weight(at->model->link->discipline))
        x[BURSTS_OWN_PEAK_VS_WEIGHT] = 2 * contrast(queue->load + 2 * deviation, at->own.weight);
}

/* The first feature of the group is the factor itself. One that could not be worked out, as for a
 * class whose wait is unbounded, is 0. */
static void fade(float *x, TrafficFeature first, TrafficFeature end, double factor) {
    x[first] = 1;
    for (TrafficFeature k = first; k < end; k++)
        x[k] = isfinite(x[k]) ? factor * x[k] : 0;
}

static void describe_queue(const Subject *at, float *x) {
    describe_upstream(at, x);
    if (at->departure.either > 0) {
        describe_theory(at, x);
        fade(x, TRAFFIC_DEPARTURE, BUFFER_MATTERS, at->departure.either);
    }
    if (at->departure.buffers > 0) {
        describe_buffer(at, x);
        fade(x, BUFFER_MATTERS, BURSTS_MATTER, at->departure.buffers);
    }
    if (at->departure.bursts > 0) {
        describe_bursts(at, x);
        describe_own_bursts(at, x);
        fade(x, BURSTS_MATTER, TRAFFIC_FEATURES, at->departure.bursts);
    }
}

/* Near 1 where a buffer is always full, so that its size and the shares decide the wait and the
 * loss. Among classes the shares are certain only if the buffers are large. */
static double saturation(const QueueTheory *queue, bool one_queue) {
    if (!(queue->spare < 0 && queue->loss > 0) || queue->room.by_bytes ||
        !(one_queue || queue->backlogged > 0))
        return 0;
    const double overload = min(-queue->spare /
                                    ((one_queue ? 1 - queue->spare : queue->load) * queue->loss),
                                1),
                 small = (one_queue ? 4 : SMALL_ROOM) / queue->room.packets;
    return pow(overload, 8) / (1 + pow(small, 4));
}

static QueueOutputs gains_of(const Subject *at) {
    const QueueTheory *queue = at->queue;
    const Discipline *discipline = at->model->link->discipline;
    if (!isfinite(queue->wait) || (at->model->count > 1 && !is_fitted(discipline)))
        return (QueueOutputs){0};
    const bool one_queue = at->model->count == 1 || discipline->sharing == SHARING_FIFO;
    const double overload = at->load / MAX_TRAINED_OVERLOAD,
                 fourth = overload * overload * overload * overload,
                 doubt = (1 - saturation(queue, one_queue)) / (1 + fourth * fourth);
    /* The order and spacing of packets matter only as far as neither buffers nor bursts set the
     * wait. */
    const double unbuffered = 1 / (1 + 30 * queue->loss),
                 poisson_part =
                     queue->wait > queue->buffered_wait ? queue->buffered_wait / queue->wait : 1;
    const bool endless = at->load >= 1 && at->departure.buffers == 0;
    return (QueueOutputs){
        {[OUTPUT_SCHEDULING] = queue->poisson_gain * unbuffered,
         [OUTPUT_FEEDERS] =
             endless ? 0
                     : feeder_influence(at->theory->feeders, at->link) * unbuffered * poisson_part,
         [OUTPUT_TRAFFIC] = doubt * (1 - queue->exact_wait) * at->departure.either,
         [OUTPUT_LOSS] = queue->loss > 0 ? doubt * (1 - queue->exact_loss) : 0}};
}

void describe_traffic(const NetworkTheory *theory, const LinkModel *model, Vertex *nodes,
                      QueueOutputs *gains) {
    Subject at = {theory, model, loaded_link(model), .departure = link_departure(theory, model)};
    for (size_t i = 0; i < model->count; i++) {
        const QueueTheory *queue =
            &theory->queues[at.link * class_count(model->scenario) + model->cls[i]];
        at.load += queue->load;
        at.lost += queue->load * queue->loss;
    }
    for (size_t i = 0; i < model->count; i++) {
        at.q = at.link * class_count(model->scenario) + model->cls[i];
        at.queue = &theory->queues[at.q];
        at.own = model->classes[i];
        describe_queue(&at, nodes[i].traffic);
        gains[i] = gains_of(&at);
    }
}
