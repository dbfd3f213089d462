#include "predict/queues.h"

#include "base/compiler.h"
#include "predict/analytic/textbook.h"
#include "predict/buffered.h"
#include "predict/learned/feeders.h"

#include <string.h>

enum { MAX_THINNING_ROUNDS = 200 };

static void predict_textbook(const Scenario *scenario, const Plan *plan, size_t e,
                             Forecast *queues) {
    const size_t classes = class_count(scenario);
    const Link *link = link_at(scenario, e);
    const double *flow = &plan->class_flow[e * classes], link_bits = link_mean_bits(scenario, flow);
    for (size_t c = 0; c < classes; c++) {
        const double bits = mean_bits(&class_at(scenario, c)->source),
                     share = plan->weight[e * classes + c] * link->capacity;
        queues[c] =
            (Forecast){{link->delay + mm1_delay(link->capacity, plan->flow[e], link_bits, bits),
                        link->delay + partitioned_delay(share, flow[c], bits), NAN, NAN},
                       NAN,
                       NAN,
                       NAN,
                       link->delay,
                       bits / link->capacity};
    }
}

/* In overload, a class that stays within its guaranteed share still has a finite delay. */
static void predict_fluid(LinkModel *model, const Link *link, Forecast *queues) {
    if (model->count == 0)
        return;
    double share[MAX_CLASSES];
    clip_overload(model, SHARING_FLUID, 1 - 1e-7, share);
    fluid_solve(&model->fluid, model->classes, model->count);
    for (size_t i = 0; i < model->count; i++)
        queues[model->cls[i]].delay[MODEL_GPS] =
            isnan(share[i]) ? link->delay + model->fluid.fluid_delay[i] : INFINITY;
}

/* `offered`, `weight` and `waits` are [class]. The delays do not include the waits yet. */
static Status predict_best(LinkModel *model, const Link *link, const double *offered,
                           const double *weight, Forecast *queues, double *waits, Context *cx) {
    double loss[MAX_CLASSES];
    link_model_load(model, link->capacity, offered, weight);
    TRY(solve_buffered(model, link, loss, cx));
    for (size_t i = 0; i < model->count; i++) {
        queues[model->cls[i]].delay[MODEL_BEST] = link->delay + model->classes[i].service;
        queues[model->cls[i]].loss = loss[i];
        waits[model->cls[i]] = model->wait[i];
    }
    return OK;
}

static Status add_waits(const Feeders *feeders, const double *waits, Forecast *queues,
                        Context *cx) {
    const Scenario *scenario = feeders->scenario;
    const bool sizes_kept = scenario->settings.traffic.sizes == SIZES_KEEP;
    SCRATCH(scratch);
    double *factors = NEW(&scratch, double, queue_count(scenario));
    TRY(arena_check(&scratch, cx));
    if (sizes_kept)
        TRY(feeder_factors(feeders, waits, factors, cx));
    for (size_t q = 0; q < queue_count(scenario); q++) {
        /* Where the buffer sets the wait, smoother arrivals do not shorten it. */
        const double factor = sizes_kept ? pow(factors[q], max(1 - 100 * queues[q].loss, 0)) : 1;
        queues[q].delay[MODEL_BEST] += factor * waits[q];
        if (isnan(queues[q].delay[MODEL_BEST]))
            continue;
        queues[q].wait = factor * waits[q];
        queues[q].sojourn = queues[q].transmission + queues[q].wait;
    }
    return OK;
}

/* The reduced-load approximation: what reaches each queue after the losses upstream. */
typedef struct {
    const Scenario *scenario;
    const Plan *plan;
    const Forecast *queues;
    double *thinned; /* [link][class] bit/s */
    double *amount;  /* [entry] of a forwarding table */
} Thinning;

/* Offers `rate` to a queue, and returns what gets through. */
static double pass_through(const Thinning *thinning, uint32_t link, uint32_t cls, double rate) {
    const size_t q = link * class_count(thinning->scenario) + cls;
    thinning->thinned[q] += rate;
    return rate * (1 - thinning->queues[q].loss);
}

static void thin_by_table(const Thinning *thinning, size_t d) {
    const ForwardingTable *table = demand_table(thinning->plan, d);
    const Demand *demand = demand_at(thinning->scenario, d);
    const uint32_t start = table->entry_of[demand->from];
    double *amount = memset(thinning->amount, 0, start * sizeof *amount);
    amount[start] = thinning->plan->admitted[d];
    for (uint32_t entry = start; entry != DESTINATION_ENTRY; entry--)
        for (const NextHop *hop = hops_begin(table, entry);
             amount[entry] > 0 && hop < hops_end(table, entry); hop++)
            if (plan_uses(thinning->plan, thinning->scenario, hop->link, demand->cls))
                amount[hop->next] +=
                    pass_through(thinning, hop->link, demand->cls, amount[entry] * hop->fraction);
}

static void sum_thinned(const Thinning *thinning) {
    const Plan *plan = thinning->plan;
    memset(thinning->thinned, 0, queue_count(thinning->scenario) * sizeof(double));
    for (const Path *path = plan->paths.at; path < plan->paths.at + plan->paths.count; path++) {
        const uint32_t cls = demand_at(thinning->scenario, path->demand)->cls;
        double rate = demand_table(plan, path->demand) ? 0 : path->rate;
        for (uint32_t h = 0; h < path->hops && rate > 0; h++)
            rate = pass_through(thinning, path->links[h], cls, rate);
    }
    for (size_t d = 0; plan->table_of && d < demand_count(thinning->scenario); d++)
        if (demand_table(plan, d))
            thin_by_table(thinning, d);
}

/* Moves `offered` most of the way to what upstream losses leave, on the links where that differs,
 * and marks them in `changed`. Returns whether there were any. */
static bool thin_traffic(const Thinning *thinning, double *offered, bool *changed) {
    const Scenario *scenario = thinning->scenario;
    const Plan *plan = thinning->plan;
    const size_t classes = class_count(scenario);
    const double *thinned = thinning->thinned;
    sum_thinned(thinning);
    bool any = false;
    memset(changed, 0, link_count(scenario) * sizeof *changed);
    for (size_t q = 0; q < queue_count(scenario); q++) {
        if (fabs(thinned[q] - offered[q]) <= 1e-6 * plan->class_flow[q])
            continue;
        offered[q] += 0.7 * (thinned[q] - offered[q]);
        any = changed[q / classes] = true;
    }
    return any;
}

Status predict_queues(const Feeders *feeders, Forecast *queues, Context *cx) {
    const Scenario *scenario = feeders->scenario;
    const Plan *plan = feeders->plan;
    const size_t classes = class_count(scenario);
    SCRATCH(scratch);
    LinkModel model = link_model_create(scenario, &scratch);
    double *offered = COPY(&scratch, plan->class_flow, queue_count(scenario)),
           *waits = NEW(&scratch, double, queue_count(scenario));
    const Thinning thinning = {scenario, plan, queues, NEW(&scratch, double, queue_count(scenario)),
                               NEW(&scratch, double, plan_max_entries(plan))};
    bool *changed = NEW(&scratch, bool, link_count(scenario));
    TRY(arena_check(&scratch, cx));
    for (int round = 0; round < MAX_THINNING_ROUNDS; round++) {
        for (size_t e = 0; e < link_count(scenario); e++) {
            const size_t first = e * classes;
            if (round == 0) {
                predict_textbook(scenario, plan, e, &queues[first]);
                link_model_load_plan(&model, plan, e);
                predict_fluid(&model, link_at(scenario, e), &queues[first]);
            }
            if (round == 0 || changed[e])
                TRY(predict_best(&model, link_at(scenario, e), &offered[first],
                                 &plan->weight[first], &queues[first], &waits[first], cx));
        }
        if (!thin_traffic(&thinning, offered, changed))
            break;
    }
    return add_waits(feeders, waits, queues, cx);
}
