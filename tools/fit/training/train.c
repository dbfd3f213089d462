#include "tools/fit/training/train.h"

#include "base/compiler.h"
#include "base/random.h"
#include "tools/fit/training/optimizer.h"

#include <math.h>

enum {
    LANES = 4,        /* A step's samples are divided among so many learners. */
    LANE_NODES = 512, /* A lane's part ends with the sample that brings it to this. */
    BATCH_NODES = 96  /* So does a batch, which then fits in the cache. */
};

enum { EPOCHS_PER_NOTE = 10 };

#define PEAK_RATE 6e-3
#define WARM_UP 0.02 /* of the training */

/* What is minimized is the sum over the kinds of this times the logarithm of the squared error. */
static const double IMPORTANCE[TARGET_KINDS] = {
    [TARGET_SCHEDULING] = 5,  [TARGET_FEEDERS] = 2,       [TARGET_SIZED_QUEUE] = 1.5,
    [TARGET_TRAFFIC] = 3,     [TARGET_LOSS] = 2,          [TARGET_PAIR] = 0.7,
    [TARGET_SIZED_PAIR] = 1,  [TARGET_BURSTY_PAIR] = 0.4, [TARGET_LINK_TAIL] = 0.6,
    [TARGET_PATH_TAIL] = 0.6, [TARGET_BURSTY_TAIL] = 1};

typedef struct {
    const Sample *sample;
    size_t nodes; /* It is kept here, as samples lie far apart in memory. */
} Entry;

typedef LIST(Entry) Order;

typedef struct {
    Optimizer optimizer;
    Learner learners[LANES];
    double scales[TARGET_KINDS];
} Trainer;

static void create_learners(Trainer *trainer, const Samples *samples, Arena *arena) {
    double largest = 0, densest[EDGE_KINDS] = {0};
    for (const Sample *sample = samples->at; sample < samples->at + samples->count; sample++) {
        largest = max(largest, (double)sample->graph.count);
        for (EdgeKind kind = 0; kind < EDGE_KINDS; kind++)
            densest[kind] = max(densest[kind], (double)sample->graph.edge_count[kind] /
                                                   (double)sample->graph.count);
    }
    const size_t nodes = BATCH_NODES + (size_t)largest,
                 edges[] = {nodes * (size_t)(densest[0] + 1), nodes * (size_t)(densest[1] + 1)};
    for (size_t lane = 0; lane < LANES; lane++)
        trainer->learners[lane] = learner_create(&trainer->optimizer.weights, nodes, edges, arena);
}

/* Links on their own and whole networks go in separate batches. */
static void run_lane(Learner *learner, const Entry *first, const Entry *end, const double *scales) {
    for (int whole = 0; whole < 2; whole++) {
        const Sample *batch[BATCH_NODES];
        size_t count = 0, nodes = 0;
        for (const Entry *entry = first; entry < end; entry++) {
            if (is_network(&entry->sample->graph) != whole)
                continue;
            batch[count++] = entry->sample;
            if ((nodes += entry->nodes) < BATCH_NODES)
                continue;
            learn_from(learner, batch, count, scales);
            count = nodes = 0;
        }
        if (count > 0)
            learn_from(learner, batch, count, scales);
    }
}

/* Learns from the next samples, and returns where they end. */
static size_t take_step(Trainer *trainer, Order order, size_t next, float rate) {
    size_t ends[LANES + 1] = {next};
    for (size_t lane = 0; lane < LANES; ends[++lane] = next)
        for (size_t nodes = 0; nodes < LANE_NODES && next < order.count;)
            nodes += order.at[next++].nodes;
#pragma omp parallel
    {
#pragma omp for schedule(dynamic)
        for (size_t lane = 0; lane < LANES; lane++)
            run_lane(&trainer->learners[lane], &order.at[ends[lane]], &order.at[ends[lane + 1]],
                     trainer->scales);
#pragma omp for schedule(dynamic)
        for (size_t layer = 0; layer < LAYERS; layer++)
            step_layer(&trainer->optimizer, layer, trainer->learners, LANES, rate);
    }
    return next;
}

/* One pass over the samples, in which the training goes from the share `begun` to `ended`. The rate
 * rises during the warm-up, and falls to 0 at the end. */
static Score run_epoch(Trainer *trainer, Order order, double begun, double ended) {
    for (size_t next = 0; next < order.count;) {
        const double done = begun + (ended - begun) * (double)next / (double)order.count;
        next = take_step(trainer, order, next,
                         (float)(PEAK_RATE * min(done / WARM_UP, 1) * (1 - done)));
    }
    Score sum = {0};
    for (Learner *learner = trainer->learners; learner < trainer->learners + LANES; learner++) {
        for (TargetKind kind = 0; kind < TARGET_KINDS; kind++) {
            sum.squares[kind] += learner->score.squares[kind];
            sum.weights[kind] += learner->score.weights[kind];
        }
        learner->score = (Score){0};
    }
    return sum;
}

static void shuffle(Order order, Random *random) {
    for (size_t i = order.count; i > 1; i--) {
        Entry *drawn = &order.at[random_below(random, (uint32_t)i)];
        const Entry kept = *drawn;
        *drawn = order.at[i - 1];
        order.at[i - 1] = kept;
    }
}

static void rescale(Trainer *trainer, const Score *score) {
    for (TargetKind kind = 0; kind < TARGET_KINDS; kind++)
        trainer->scales[kind] =
            score->squares[kind] > 0 ? 1e3 * IMPORTANCE[kind] / score->squares[kind] : 0;
}

Status train(const Samples *samples, uint32_t epochs, Trained *trained, Arena *arena, Context *cx) {
    Trainer trainer = {.optimizer = optimizer_create(arena)};
    Order learned = {0}, held_out = {0};
    create_learners(&trainer, samples, arena);
    for (const Sample *sample = samples->at; sample < samples->at + samples->count; sample++) {
        Order *order = sample->held_out ? &held_out : &learned;
        PUSH(arena, *order, (Entry){sample, sample->graph.count});
    }
    TRY(arena_check(arena, cx));
    /* At the two ends of the training the rate is 0, so a pass there only scores. */
    trained->learned = trained->theory = run_epoch(&trainer, learned, 0, 0);
    Random random = random_start(1, 1);
    for (uint32_t epoch = 0; epoch < epochs; epoch++) {
        rescale(&trainer, &trained->learned);
        shuffle(learned, &random);
        trained->learned =
            run_epoch(&trainer, learned, (double)epoch / epochs, (epoch + 1.0) / epochs);
        if (!isfinite(trained->learned.squares[TARGET_SCHEDULING]))
            return FAIL(cx, ERR_SYSTEM, "the training diverged");
        if (epoch % EPOCHS_PER_NOTE == 0)
            note(cx, "epoch %u of %u is done", epoch + 1, epochs);
    }
    trained->held_out = run_epoch(&trainer, held_out, 1, 1);
    trained->coefficients = trainer.optimizer.weights.coefficients;
    return OK;
}
