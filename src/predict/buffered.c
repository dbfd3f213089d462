#include "predict/buffered.h"

#include "base/compiler.h"
#include "predict/analytic/finite.h"

#include <math.h>

/* With buffers to bound them, queues fuller than this behave as if always backlogged. */
#define SATURATED 0.999

/* A limit in bytes is taken as that many mean packets. */
static double room_in_packets(Buffer buffer, double bits) {
    return min(buffer.packets, max(floor(buffer.bits / bits), 1));
}

/* Whether the buffer is so far above the usual backlog that loss is below about 1e-20. */
static bool ample(const LinkModel *model, const Link *link) {
    double smallest = INFINITY, largest = 0;
    for (size_t i = 0; i < model->count; i++) {
        smallest = min(smallest, model->classes[i].service);
        largest = max(largest, model->classes[i].residual);
    }
    const double room = min(link->buffer.packets * smallest, link->buffer.bits / link->capacity);
    return total_load(model) < 1 && room > 50 * largest / (1 - total_load(model));
}

void clip_overload(LinkModel *model, Sharing sharing, double max_load, double *share) {
    double limit[MAX_CLASSES];
    const bool overloaded = total_load(model) > max_load;
    for (size_t i = 0; i < model->count; i++)
        share[i] = overloaded ? backlogged_share(model->classes, model->count, sharing, i) : NAN;
    if (!overloaded)
        return;
    for (size_t i = 0; i < model->count; i++)
        model->classes[i].load /= max_load;
    for (size_t i = 0; i < model->count; i++)
        limit[i] = backlogged_share(model->classes, model->count, sharing, i);
    for (size_t i = 0; i < model->count; i++) {
        if (model->classes[i].load <= limit[i])
            share[i] = NAN;
        model->classes[i].load = max_load * max(min(model->classes[i].load, limit[i]), 1e-12);
    }
}

/* A buffer that all classes share has FIFO's loss and mean wait. The discipline divides that wait
 * among the classes as it would with no buffer limit, at the load that gives the same mean. */
static Status solve_shared(LinkModel *model, const Link *link, double *loss, Context *cx) {
    Inflow inflows[MAX_CLASSES];
    double packets = 0, residual = 0;
    const double load = total_load(model);
    for (size_t i = 0; i < model->count; i++) {
        inflows[i] = (Inflow){link_model_law(model, i), model->classes[i].load * link->capacity};
        packets += model->classes[i].load / model->classes[i].service;
        residual += model->classes[i].load * model->classes[i].residual / load;
    }
    const double room = room_in_packets(link->buffer, load * link->capacity / packets);
    FiniteQueue queue = {0, INFINITY};
    if (isfinite(room))
        TRY(solve_finite_queue(inflows, model->count, link->capacity, room, &queue, cx));
    for (size_t i = 0; i < model->count; i++) {
        loss[i] = queue.loss;
        model->wait[i] = queue.wait;
        model->classes[i].load *= queue.wait / ((queue.wait + residual) * load);
    }
    if (isfinite(queue.wait) && queue.wait > 0)
        link_model_solve(model, link->discipline);
    return OK;
}

/* The share of the link on which an M/G/1 queue of this class alone would have this delay. */
static double equivalent_share(ClassLoad own, double delay) {
    const double middle = delay * own.load + own.service;
    return (middle + sqrt(middle * middle + 4 * delay * own.load * (own.residual - own.service))) /
           (2 * delay);
}

/* Each class is an M/G/1/K queue on the share of the link that it effectively gets. */
static Status solve_separate(LinkModel *model, const Link *link, double *loss, Context *cx) {
    double offered[MAX_CLASSES] = {0}, share[MAX_CLASSES] = {0};
    const bool unlimited = isinf(link->buffer.packets) && isinf(link->buffer.bits);
    for (size_t i = 0; i < model->count; i++)
        offered[i] = model->classes[i].load;
    clip_overload(model, link->discipline->sharing, SATURATED, share);
    link_model_solve(model, link->discipline);
    for (size_t i = 0; i < model->count; i++) {
        const ClassLoad own = model->classes[i];
        if (isnan(share[i]))
            share[i] = equivalent_share(own, own.service + model->wait[i]);
        FiniteQueue queue = {share[i] > 0 || unlimited ? 0 : 1, INFINITY};
        const Inflow inflow = {link_model_law(model, i), offered[i] * link->capacity};
        if (unlimited && offered[i] < share[i])
            queue.wait = offered[i] * own.residual / (share[i] * (share[i] - offered[i]));
        if (!unlimited && share[i] > 0)
            TRY(solve_finite_queue(&inflow, 1, share[i] * link->capacity,
                                   room_in_packets(link->buffer, mean_bits(inflow.law)), &queue,
                                   cx));
        loss[i] = queue.loss;
        model->wait[i] = queue.wait + own.service * (1 / share[i] - 1);
    }
    return OK;
}

Status solve_buffered(LinkModel *model, const Link *link, double *loss, Context *cx) {
    if (model->count == 0)
        return OK;
    convert_packet_weights(model, link->discipline);
    if (ample(model, link)) {
        for (size_t i = 0; i < model->count; i++)
            loss[i] = 0;
        link_model_solve(model, link->discipline);
        return OK;
    }
    return shares_buffer(model->scenario, link) || model->count == 1
               ? solve_shared(model, link, loss, cx)
               : solve_separate(model, link, loss, cx);
}
