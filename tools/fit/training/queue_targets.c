#include "tools/fit/training/targets.h"

enum { MIN_PACKETS = 300 };

#define LOSS_FLOOR 2e-4 /* It is added to every loss, as far smaller ones cannot be measured. */

static void push_target(Targets *targets, Target target, Arena *arena) {
    if (target.terms > 0)
        PUSH(arena, targets->list, target);
}

void add_scheduling_targets(Targets *targets, const LinkModel *model, const Measured *delays,
                            Arena *arena) {
    if (model->link->discipline->sharing == SHARING_RESERVED && debts_are_close(model))
        return;
    /* Two classes are the commonest use, and more than five get a caveat. */
    const double importance = model->count == 2 ? 3 : model->count <= 5 ? 1 : 0.3;
    for (size_t i = 0; i < model->count; i++) {
        if (!(delays[i].value > 0 && delays[i].noise >= 0))
            continue;
        Target target = {(float)delays[i].value,
                         (float)model->classes[i].service,
                         (float)model->wait[i],
                         (float)importance,
                         (float)(delays[i].noise / delays[i].value),
                         .kind = TARGET_SCHEDULING};
        add_term(targets, &target, queue_output(i, OUTPUT_SCHEDULING), model->gain[i], arena);
        push_target(targets, target, arena);
    }
}

static double transmission_at(const Example *example, size_t q) {
    const Scenario *scenario = &example->made->scenario;
    return mean_bits(example->theory.feeders->laws.queues[q]) /
           link_at(scenario, q / class_count(scenario))->capacity;
}

static void add_queue_term(Example *example, Target *target, size_t q, QueueOutput output) {
    const uint32_t node = example->graph.node_of[q];
    add_term(&example->targets, target, queue_output(node, output),
             example->graph.gains[node].of[output], example->arena);
}

/* The same packets as Poisson arrivals have given the wait without feeders. `part` is the queue's
 * in its class's delay. */
static void add_feeder_target(Example *example, size_t q, double part) {
    const Measured factor = example->seen.queues[q].feed_factor;
    const double service = transmission_at(example, q), wait = example->theory.queues[q].wait;
    /* A control port at which hardly a packet waited gives no ratio. */
    if (!(factor.noise < 1 && factor.value < 100))
        return;
    const Measured delay = {service + factor.value * wait, factor.noise * wait};
    Target target = {
        (float)delay.value,
        (float)service,
        (float)wait,
        (float)(pow(part, 0.75) * (class_count(&example->made->scenario) <= 2 ? 2 : 1)),
        (float)(delay.noise / delay.value),
        .kind = TARGET_FEEDERS};
    add_queue_term(example, &target, q, OUTPUT_FEEDERS);
    push_target(&example->targets, target, example->arena);
}

/* The seconds of simulation that give one independent look at a queue's backlog. Unless a buffer
 * bounds it, rare long bursts make up much of its mean. The factors are from repeated runs. */
static double queue_memory(const Example *example, size_t q) {
    const GaussianBacklog backlog = example->theory.queues[q].backlog;
    const QueueTerms *terms = &example->graph.inflows->queues[q];
    return backlog.time_scale *
           (1 + 8 * pow(1 - backlog.fullness, 3) *
                    (1 + terms->burst_share * terms->burst_share * terms->burst_scale));
}

static void add_wait_target(Example *example, size_t q, double part, TargetKind kind) {
    const QueueTheory *queue = &example->theory.queues[q];
    const QueueCounts counts = example->seen.queues[q];
    const double service = counts.transmission / counts.sent / 2,
                 waiting = queue->wait / (service + queue->wait),
                 variance = waiting * waiting *
                            (2 * queue_memory(example, q) / counts.seconds + 2 / counts.sent);
    Target target = {(float)(service + counts.wait / counts.sent),
                     (float)service,
                     (float)wait_at_loss(queue, counts.lost / (counts.sent + counts.lost)),
                     (float)sqrt(part + 0.01),
                     (float)sqrt(variance),
                     .kind = kind};
    for (QueueOutput output = 0; output < OUTPUT_LOSS; output++)
        add_queue_term(example, &target, q, output);
    push_target(&example->targets, target, example->arena);
}

/* Losses come in bursts, so there are fewer independent ones than packets lost. */
static void add_loss_target(Example *example, size_t q) {
    const QueueTheory *queue = &example->theory.queues[q];
    const QueueCounts counts = example->seen.queues[q];
    const double packets = counts.sent + counts.lost,
                 burst = 2 + sqrt(queue->overflow_time * packets / counts.seconds) / 2,
                 floor = LOSS_FLOOR + 2 * burst / packets,
                 variance = burst / (packets * (floor + queue->loss) * (1 - queue->loss));
    Target target = {(float)(floor + counts.lost / counts.sent),
                     (float)floor,
                     (float)(queue->loss / (1 - queue->loss)),
                     (float)(1 + 10 * queue->loss),
                     (float)sqrt(variance),
                     .kind = TARGET_LOSS};
    add_queue_term(example, &target, q, OUTPUT_LOSS);
    push_target(&example->targets, target, example->arena);
}

/* Returns the mean number of packets at the queue, by the theory; 0 if it has no target. */
static double occupancy_at(const Example *example, size_t q) {
    const QueueTheory *queue = &example->theory.queues[q];
    if (example->graph.node_of[q] == NONE || example->seen.queues[q].sent < MIN_PACKETS ||
        !isfinite(queue->wait))
        return 0;
    return queue->load * (1 - queue->loss) * (1 + queue->wait / transmission_at(example, q));
}

void add_queue_targets(Example *example) {
    const size_t classes = class_count(&example->made->scenario),
                 queues = queue_count(&example->made->scenario);
    double whole[MAX_CLASSES] = {0};
    for (size_t q = 0; q < queues; q++)
        whole[q % classes] += occupancy_at(example, q);
    for (size_t q = 0; q < queues; q++) {
        const double part = occupancy_at(example, q) / whole[q % classes];
        if (!(part > 0))
            continue;
        if (example->topic == TOPIC_FEEDS)
            add_feeder_target(example, q, part);
        if (has_bursts_or_buffers(example->topic)) {
            add_wait_target(example, q, part, TARGET_TRAFFIC);
            add_loss_target(example, q);
        } else if (class_at(&example->made->scenario, q % classes)->unlike_sizes) {
            add_wait_target(example, q, part, TARGET_SIZED_QUEUE);
        }
    }
}
