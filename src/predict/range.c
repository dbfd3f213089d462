/* The range in which delay_model has been checked against simulation; see docs/models.md. */
#include "base/compiler.h"
#include "base/text.h"
#include "predict/learned/feeders.h"
#include "predict/learned/link_graph.h"
#include "predict/queues.h"

#include <math.h>

/* Packets bunch more with every link that they cross together, and the fit sees only so far. */
#define LONGEST_PAST 3.5

typedef enum {
    BURSTY,
    BUSY,
    CROWDED,
    LOSSY,
    BYTES,
    SKEWED,
    QUANTUM,
    FORWARDED,
    WEIGHTLESS,
    CHAINED,
    INDEBTED,
    STEPPED,
    UNCORRECTED,
    REASON_COUNT
} Reason;

static const char *const REASONS[REASON_COUNT] = {
    [BURSTY] = "arrivals that are not Poisson",
    [BUSY] = "a load above 0.9",
    [CROWDED] = "more than five classes",
    [LOSSY] = "loss above 0.01% that is only approximated",
    [BYTES] = "a small buffer in bytes, which loses more than predicted,",
    [WEIGHTLESS] = "several classes of weight 0",
    [CHAINED] = "the same traffic through five or more links in a row",
    [INDEBTED] = "virtual-clock debts too close to settle, in a simulation as well,",
    [STEPPED] =
        "fixed or mixed sizes under wf2q+, scfq or drr, whose delays jump with the weights,",
    [UNCORRECTED] = "a scheduler that has only the analytic model, and no learned correction,",
    [SKEWED] = "mean packet sizes over 25 times apart",
    [QUANTUM] = "a DRR quantum over 4 times from the mean packet",
    [FORWARDED] = "resampled sizes that are not exponential",
};

/* The model counts packets. Counting bytes, the backlog's tail falls off more slowly. */
static bool bytes_matter(const LinkModel *model, const Link *link) {
    double residual = 0;
    for (size_t i = 0; i < model->count; i++)
        residual = max(residual, model->classes[i].residual);
    return isfinite(link->buffer.bits) &&
           (1 - total_load(model)) * link->buffer.bits / link->capacity < 12 * residual;
}

static void find_reasons(const LinkModel *model, const Link *link, const Forecast *queues,
                         bool forwards, size_t *links) {
    const bool fitted = model->count > 1 && uses_weights(link->discipline);
    const Correction *correction = learned_correction(link->discipline);
    const bool kept = model->scenario->settings.traffic.sizes == SIZES_KEEP;
    bool applies[REASON_COUNT] = {0};
    double smallest = INFINITY, largest = 0;
    size_t weightless = 0;
    for (size_t i = 0; i < model->count; i++) {
        const SourceLaw *law = &class_at(model->scenario, model->cls[i])->source;
        const bool exact_loss = isinf(link->buffer.bits) &&
                                (model->count == 1 || link->discipline->sharing == SHARING_FIFO);
        applies[BURSTY] |= !law->arrivals->poisson;
        applies[LOSSY] |= queues[model->cls[i]].loss > 1e-4 && (!exact_loss || forwards);
        applies[FORWARDED] |= forwards && !kept && !has_exponential_sizes(law);
        applies[STEPPED] |= fitted && correction && correction->family == FAMILY_STEPPED &&
                            !has_exponential_sizes(law);
        weightless += model->classes[i].weight <= MIN_WEIGHT;
        smallest = min(smallest, mean_bits(law));
        largest = max(largest, mean_bits(law));
    }
    applies[BUSY] = total_load(model) > 0.9 + 1e-9 && (fitted || (forwards && kept));
    applies[BYTES] = bytes_matter(model, link);
    applies[WEIGHTLESS] = fitted && weightless > 1;
    applies[INDEBTED] =
        fitted && link->discipline->sharing == SHARING_RESERVED && debts_are_close(model);
    applies[UNCORRECTED] = fitted && !correction;
    applies[CROWDED] = fitted && model->count > 5;
    applies[SKEWED] = fitted && largest > 25 * smallest;
    applies[QUANTUM] = fitted && link->discipline->uses_quantum &&
                       (model->quantum > 4 * largest || model->quantum < smallest / 4);
    for (int r = 0; r < REASON_COUNT; r++)
        links[r] += applies[r];
}

const char *model_caveat(const Feeders *feeders, const Forecast *queues, Arena *arena) {
    const Scenario *scenario = feeders->scenario;
    const Plan *plan = feeders->plan;
    const size_t classes = class_count(scenario);
    LinkModel model = link_model_create(scenario, arena);
    if (arena->failed)
        return "";
    const bool kept = scenario->settings.traffic.sizes == SIZES_KEEP;
    size_t links[REASON_COUNT] = {0};
    for (uint32_t e = 0; e < link_count(scenario); e++) {
        links[CHAINED] += kept && feeders->past[e].links > LONGEST_PAST;
        link_model_load(&model, link_at(scenario, e)->capacity, &plan->class_flow[e * classes],
                        &plan->weight[e * classes]);
        find_reasons(&model, link_at(scenario, e), &queues[e * classes], feeders->forwarded[e] > 0,
                     links);
    }
    Text text = {.arena = arena};
    for (int r = 0; r < REASON_COUNT; r++)
        if (links[r])
            text_add(&text, "%s%s on %zu link%s", text.length ? "; " : "", REASONS[r], links[r],
                     plural(links[r]));
    return text_string(&text);
}
