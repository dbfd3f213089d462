#include "predict/link_model.h"
#include "sim/stats/regression.h"
#include "sim/traffic/generator.h"
#include "tools/fit/probe.h"
#include "tools/fit/twin.h"

enum { BATCHES = 48, CONTROLS = 4 };

typedef struct {
    Served served[BATCHES][DISCIPLINE_COUNT][MAX_CASE_CLASSES];
    double fifo[MAX_CASE_CLASSES], priority[MAX_CASE_CLASSES]; /* the exact mean waits */
} Record;

/* Ranks the classes as the weights would, so that priority is the nearest exact relative. */
static void rank_by_wait(LinkModel *model, uint8_t *rank, Record *record) {
    fluid_solve(&model->fluid, model->classes, model->count);
    const double *wait = model->fluid.packet_wait, fifo = fifo_wait(model);
    for (size_t i = 0; i < model->count; i++) {
        double left = 1;
        rank[i] = 0;
        for (size_t j = 0; j < model->count; j++) {
            const bool ahead = wait[j] < wait[i] || (wait[j] == wait[i] && j < i);
            rank[i] += ahead;
            left -= ahead ? model->classes[j].load : 0;
        }
        record->fifo[i] = fifo;
        record->priority[i] =
            fifo * (1 - total_load(model)) / (left * (left - model->classes[i].load));
    }
}

/* More for a busy link, and more where a class sends few of the packets. */
static double packets_needed(const LinkModel *model) {
    double rate = 0, rarest = INFINITY;
    for (size_t i = 0; i < model->count; i++) {
        rate += model->classes[i].load / model->classes[i].service;
        rarest = min(rarest, model->classes[i].load / model->classes[i].service);
    }
    return 6000 * clamp(sqrt(rate / rarest), 2, 10) / pow(1 - total_load(model), 0.75);
}

/* The first batch is run twice, to warm up. */
static void run_twins(Source *source, Twin *twins, size_t blocks, Record *record) {
    double start = 0, now = 0;
    for (size_t batch = 0; batch <= BATCHES; batch++) {
        for (size_t block = 0; block < blocks; block++, start = now) {
            source_fill(source);
            for (Discipline kind = 0; kind < DISCIPLINE_COUNT; kind++) {
                now = start;
                for (size_t i = 0; i < VARIATE_BLOCK; i++)
                    twin_offer(&twins[kind], &(Packet){source->bits[i], 0, source->courses[i]},
                               now += source->gap[i]);
            }
        }
        for (Discipline kind = 0; kind < DISCIPLINE_COUNT; kind++) {
            memcpy(record->served[batch ? batch - 1 : 0][kind], twins[kind].served,
                   sizeof twins[kind].served);
            memset(twins[kind].served, 0, sizeof twins[kind].served);
        }
    }
}

static double surprise(Served served, double wait) {
    return served.sojourn - served.service - served.count * wait;
}

static Reading class_delay(const Record *record, const LinkModel *model, Discipline kind,
                           size_t cls) {
    Observation rows[BATCHES];
    double influence[BATCHES], squares = 0;
    const ClassLoad law = model->classes[cls];
    /* With one size that control is rounding alone, whose mean is not 0. */
    const bool sizes_vary = law.residual > 0.5000001 * law.service;
    for (size_t b = 0; b < BATCHES; b++) {
        const Served own = record->served[b][kind][cls], *fifo = record->served[b][DISCIPLINE_FIFO];
        rows[b] = (Observation){
            own.sojourn,
            {own.count, sizes_vary ? own.service - own.count * law.service : 0,
             surprise(fifo[cls], record->fifo[cls]),
             surprise(record->served[b][DISCIPLINE_PRIORITY][cls], record->priority[cls])}};
        for (size_t c = 0; c < model->count; c++)
            rows[b].x[CONTROLS] += surprise(fifo[c], record->fifo[c]) * model->classes[c].service;
    }
    const Fit fit = fit_mean(rows, BATCHES, CONTROLS, influence);
    if (fit.rows < BATCHES || isnan(fit.mean))
        return (Reading){NAN, NAN};
    for (size_t b = 0; b < BATCHES; b++)
        squares += influence[b] * influence[b];
    return (Reading){fit.mean, sqrt(squares)};
}

Status probe_link(const Case *made, uint64_t seed, Reading *delays, Context *cx) {
    SCRATCH(scratch);
    Layout layout;
    TRY(layout_build(&layout, &scratch, &made->scenario, &made->plan, cx));
    LinkModel model = link_model_create(&made->scenario, &scratch);
    Record *record = NEW(&scratch, Record, 1);
    Random seeder = random_start(seed, 0);
    Source source;
    source_init(&source, &layout, &seeder, &scratch);
    Pool pool = {.arena = &scratch, .limit = SIZE_MAX};
    Twin twins[DISCIPLINE_COUNT];
    for (Discipline kind = 0; kind < DISCIPLINE_COUNT; kind++)
        twin_init(&twins[kind], &layout, 0, kind, &pool);
    TRY(arena_check(&scratch, cx));
    link_model_load(&model, link_at(&made->scenario, 0)->capacity, made->plan.class_flow,
                    made->plan.weight);
    rank_by_wait(&model, twins[DISCIPLINE_PRIORITY].rank, record);
    run_twins(&source, twins, (size_t)ceil(packets_needed(&model) / (BATCHES * VARIATE_BLOCK)),
              record);
    for (Discipline kind = 0; uses_weights(kind); kind++)
        for (size_t c = 0; c < model.count; c++)
            delays[kind * model.count + c] = class_delay(record, &model, kind, c);
    return arena_check(&scratch, cx);
}
