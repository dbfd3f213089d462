#include "predict/queues.h"

#include "base/compiler.h"
#include "predict/analytic/overload.h"
#include "predict/analytic/textbook.h"

#define MAX_LOSS_FOR_RATIOS 0.01
#define HOLDING_STEEPNESS 30 /* A step would make the waits jump as the weights change. */

/* These models queue the class's mean packet, but the queue's own mean packet is what is sent. */
static void predict_textbook(const Feeders *feeders, size_t e, Forecast *queues) {
    const Scenario *scenario = feeders->scenario;
    const Plan *plan = feeders->plan;
    const size_t classes = class_count(scenario);
    const Link *link = link_at(scenario, e);
    const double *flow = &plan->class_flow[e * classes], link_bits = link_mean_bits(scenario, flow);
    double left = link->capacity; /* by the classes with priority */
    for (size_t c = 0; c < classes; c++)
        left -= queue_service(scenario, link, c)->priority ? flow[c] : 0;
    for (size_t c = 0; c < classes; c++) {
        const double bits = mean_bits(&class_at(scenario, c)->source),
                     share = queue_service(scenario, link, c)->priority
                                 ? link->capacity
                                 : plan->weight[e * classes + c] * left,
                     own_bits = mean_bits(feeders->laws.queues[e * classes + c]),
                     beyond = link->delay + (own_bits - bits) / link->capacity;
        queues[c] = (Forecast){{beyond + mm1_delay(link->capacity, plan->flow[e], link_bits, bits),
                                beyond + partitioned_delay(share, flow[c], bits), NAN, NAN},
                               NAN,
                               NAN,
                               NAN,
                               link->delay,
                               own_bits / link->capacity,
                               .bit_loss = NAN};
    }
}

/* In overload, a class that stays within its guaranteed share still has a finite delay. */
static void predict_fluid(LinkModel *model, const Link *link, Forecast *queues) {
    if (model->count == 0)
        return;
    double share[MAX_CLASSES];
    clip_overload(model, SHARING_FLUID, 1 - 1e-7, share);
    /* This textbook model takes all sizes as exponential. */
    for (size_t i = 0; i < model->count; i++)
        model->classes[i].residual = model->classes[i].service;
    fluid_solve(model->fluid, model->classes, model->count);
    for (size_t i = 0; i < model->count; i++)
        queues[model->cls[i]].delay[MODEL_GPS] =
            isnan(share[i]) ? link->delay + model->fluid->fluid_delay[i] : INFINITY;
}

/* From 0 to 1: how nearly a scheduler with a full memory holds the ratio of two classes' waits. It
 * makes weight times wait equal where it can, and otherwise gives one class strict priority. */
static double held_together(const LinkModel *model, size_t i, size_t j) {
    const ClassLoad a = model->classes[i], b = model->classes[j];
    const double ratio = a.weight * model->wait[i] / (b.weight * model->wait[j]);
    return a.priority || b.priority ? i == j : pow(min(ratio, 1 / ratio), HOLDING_STEEPNESS);
}

/* Feeders and bursts change how much work waits at the link, but not the ratios that such a
 * scheduler holds. So the classes that are held together divide their work as they would at the
 * Poisson load that has as much in all. Where packets are lost, the buffers divide it instead.
 * `results` is [class]. */
static void hold_ratios(LinkModel *model, const Discipline *discipline, QueueResult *results) {
    double work[MAX_CLASSES] = {0}, all_work = 0;
    for (size_t i = 0; i < model->count; i++) {
        const QueueResult own = results[model->cls[i]];
        if (own.loss > MAX_LOSS_FOR_RATIOS || !isfinite(own.wait))
            return;
        all_work += work[i] = model->classes[i].load * own.wait;
    }
    const double factor =
        all_work / (all_work + link_model_totals(model).residual) / total_load(model);
    if (!(factor > 0))
        return;
    for (size_t i = 0; i < model->count; i++)
        model->classes[i].load *= factor;
    solve_waits(model, discipline);
    for (size_t i = 0; i < model->count; i++) {
        double corrected = 0, divided = 0;
        for (size_t j = 0; j < model->count; j++) {
            const double held = held_together(model, i, j);
            corrected += held * work[j];
            divided += held * model->classes[j].load / factor * model->wait[j];
        }
        QueueResult *own = &results[model->cls[i]];
        const double change = model->wait[i] * corrected / divided / own->wait;
        own->wait *= change;
        own->poisson_wait *= change;
    }
}

static void set_best(Forecast *queue, QueueResult result) {
    queue->wait = result.wait;
    queue->loss = result.loss;
    queue->bit_loss = result.bit_loss;
    queue->sojourn = delivered_size(queue) * queue->transmission + result.wait;
    queue->delay[MODEL_BEST] = queue->propagation + queue->sojourn;
}

Status predict_queues(const Feeders *feeders, Forecast *queues, QueueResult *results,
                      PairWaits *pairs, Arena *arena, Context *cx) {
    const Scenario *scenario = feeders->scenario;
    const Plan *plan = feeders->plan;
    const size_t classes = class_count(scenario);
    SCRATCH(scratch);
    LinkModel model = analytic_link_create(scenario, feeders->laws.queues, &scratch);
    TRY(arena_check(&scratch, cx));
    for (size_t e = 0; e < link_count(scenario); e++) {
        predict_textbook(feeders, e, &queues[e * classes]);
        link_model_load_plan(&model, plan, e);
        predict_fluid(&model, link_at(scenario, e), &queues[e * classes]);
    }
    TRY(solve_network(feeders, results, pairs, arena, cx));
    for (size_t e = 0; e < link_count(scenario); e++) {
        if (link_at(scenario, e)->discipline->memory < 1)
            continue;
        link_model_load_plan(&model, plan, e);
        if (model.count > 1)
            hold_ratios(&model, link_at(scenario, e)->discipline, &results[e * classes]);
    }
    for (size_t q = 0; q < queue_count(scenario); q++)
        if (plan->class_flow[q] > 0)
            set_best(&queues[q], results[q]);
    return divide_waits(pairs, scenario, queues, arena, cx);
}
