/* The range in which delay_model has been checked against simulation; see docs/models.md. */
#include "base/compiler.h"
#include "base/text.h"
#include "predict/link_model.h"
#include "predict/queues.h"

#include <math.h>

typedef enum { BURSTY, BUSY, CROWDED, LOSSY, SKEWED, QUANTUM, FORWARDED, REASON_COUNT } Reason;

static const char *const REASONS[REASON_COUNT] = {
    [BURSTY] = "arrivals that are not Poisson",
    [BUSY] = "a load above 0.9",
    [CROWDED] = "more than five classes",
    [LOSSY] = "loss above 0.01% that is only approximated",
    [SKEWED] = "mean packet sizes over 25 times apart",
    [QUANTUM] = "a DRR quantum over 4 times from the mean packet",
    [FORWARDED] = "resampled sizes that are not exponential",
};

static void find_reasons(const LinkModel *model, const Link *link, const Forecast *queues,
                         bool forwards, size_t *links) {
    const bool fitted = model->count > 1 && uses_weights(link->discipline);
    const bool kept = model->scenario->settings.traffic.sizes == SIZES_KEEP;
    bool applies[REASON_COUNT] = {0};
    double smallest = INFINITY, largest = 0;
    for (size_t i = 0; i < model->count; i++) {
        const SourceLaw *law = &class_at(model->scenario, model->cls[i])->source;
        const bool exact_loss =
            isinf(link->buffer.bits) && (model->count == 1 || link->discipline == DISCIPLINE_FIFO);
        applies[BURSTY] |= law->arrivals != ARRIVALS_POISSON;
        applies[LOSSY] |= queues[model->cls[i]].loss > 1e-4 && (!exact_loss || forwards);
        applies[FORWARDED] |= forwards && !kept && !has_exponential_sizes(law);
        smallest = lesser(smallest, mean_bits(law));
        largest = greater(largest, mean_bits(law));
    }
    applies[BUSY] = total_load(model) > 0.9 + 1e-9 && (fitted || (forwards && kept));
    applies[CROWDED] = fitted && model->count > 5;
    applies[SKEWED] = fitted && largest > 25 * smallest;
    applies[QUANTUM] = fitted && link->discipline == DISCIPLINE_DRR &&
                       (model->quantum > 4 * largest || model->quantum < smallest / 4);
    for (int r = 0; r < REASON_COUNT; r++)
        links[r] += applies[r];
}

const char *model_caveat(const Scenario *scenario, const Plan *plan, const Forecast *queues,
                         Arena *arena) {
    const size_t classes = class_count(scenario);
    LinkModel model = link_model_create(scenario, arena);
    bool *forwards = NEW(arena, bool, link_count(scenario));
    if (arena->failed)
        return "";
    for (size_t p = 0; p < plan->paths.count; p++)
        for (uint32_t h = 1; h < plan->paths.at[p].hops; h++)
            forwards[plan->paths.at[p].links[h]] |= plan->paths.at[p].rate > 0;
    size_t links[REASON_COUNT] = {0};
    for (size_t e = 0; e < link_count(scenario); e++) {
        link_model_load(&model, link_at(scenario, e)->capacity, &plan->class_flow[e * classes],
                        &plan->weight[e * classes]);
        find_reasons(&model, link_at(scenario, e), &queues[e * classes], forwards[e], links);
    }
    Text text = {.arena = arena};
    for (int r = 0; r < REASON_COUNT; r++)
        if (links[r])
            text_add(&text, "%s%s on %zu link%s", text.length ? "; " : "", REASONS[r], links[r],
                     plural(links[r]));
    return text_string(&text);
}
