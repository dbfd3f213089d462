#include "predict/range.h"

#include "base/compiler.h"
#include "base/text.h"
#include "predict/analytic/link.h"
#include "predict/learned/corrections.h"

#include <math.h>

/* Packets bunch more with every link that they cross together, and the learned correction was only
 * checked up to this many upstream links. */
#define MAX_UPSTREAM_LINKS 3.5

typedef enum {
    NOT_POISSON,
    HIGH_LOAD,
    MANY_CLASSES,
    APPROXIMATE_LOSS,
    BYTE_BUFFER,
    UNEQUAL_SIZES,
    POOLED_SIZES,
    EXTREME_QUANTUM,
    RESAMPLED_SIZES,
    ZERO_WEIGHTS,
    LONG_TANDEM,
    NEAR_RESERVED_SHARE,
    DISCONTINUOUS,
    UNCORRECTED,
    REASON_COUNT
} Reason;

static const char *const REASONS[REASON_COUNT] = {
    [NOT_POISSON] = "arrivals that are not Poisson",
    [HIGH_LOAD] = "a load above 0.9",
    [MANY_CLASSES] = "more than five classes",
    [APPROXIMATE_LOSS] = "loss above 0.01% that is only approximated",
    [BYTE_BUFFER] = "a small buffer in bytes, which loses more than predicted,",
    [ZERO_WEIGHTS] = "several classes of weight 0",
    [LONG_TANDEM] = "the same traffic through five or more links in a row",
    [NEAR_RESERVED_SHARE] = "virtual-clock debts too close to settle, in a simulation as well,",
    [DISCONTINUOUS] =
        "fixed or mixed sizes under wf2q+, scfq or drr, whose delays jump with the weights,",
    [UNCORRECTED] = "a scheduler that has only the analytic model, and no learned correction,",
    [UNEQUAL_SIZES] = "mean packet sizes over 25 times apart",
    [POOLED_SIZES] = "sizes that are taken as one mix for the whole class,",
    [EXTREME_QUANTUM] = "a DRR quantum over 4 times from the mean packet",
    [RESAMPLED_SIZES] = "resampled sizes that are not exponential",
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
    const bool weighted = model->count > 1 && uses_weights(link->discipline);
    const Correction *correction = learned_correction(link->discipline);
    const bool kept = model->scenario->settings.traffic.sizes == SIZES_KEEP;
    bool applies[REASON_COUNT] = {0};
    double smallest = INFINITY, largest = 0;
    size_t weightless = 0;
    for (size_t i = 0; i < model->count; i++) {
        const SourceLaw *law = &class_at(model->scenario, model->cls[i])->source;
        const bool exact_loss = isinf(link->buffer.bits) &&
                                (model->count == 1 || link->discipline->sharing == SHARING_FIFO);
        applies[POOLED_SIZES] |= class_at(model->scenario, model->cls[i])->approximate_sizes;
        applies[NOT_POISSON] |= !law->arrivals->poisson;
        applies[APPROXIMATE_LOSS] |= queues[model->cls[i]].loss > 1e-4 && (!exact_loss || forwards);
        applies[RESAMPLED_SIZES] |= forwards && !kept && !has_exponential_sizes(law);
        applies[DISCONTINUOUS] |= weighted && correction && correction->family == FAMILY_STEPPED &&
                                  !has_exponential_sizes(law);
        weightless += model->classes[i].weight <= MIN_WEIGHT;
        smallest = min(smallest, mean_bits(law));
        largest = max(largest, mean_bits(law));
    }
    applies[HIGH_LOAD] = total_load(model) > 0.9 + 1e-9 && (weighted || (forwards && kept));
    applies[BYTE_BUFFER] = bytes_matter(model, link);
    applies[ZERO_WEIGHTS] = weighted && weightless > 1;
    applies[NEAR_RESERVED_SHARE] =
        weighted && link->discipline->sharing == SHARING_RESERVED && debts_are_close(model);
    applies[UNCORRECTED] = weighted && !correction;
    applies[MANY_CLASSES] = weighted && model->count > 5;
    applies[UNEQUAL_SIZES] = weighted && largest > 25 * smallest;
    applies[EXTREME_QUANTUM] = weighted && link->discipline->uses_quantum &&
                               (model->quantum > 4 * largest || model->quantum < smallest / 4);
    for (int r = 0; r < REASON_COUNT; r++)
        links[r] += applies[r];
}

const char *model_caveat(const Feeders *feeders, const Forecast *queues, Arena *arena) {
    const Scenario *scenario = feeders->scenario;
    const Plan *plan = feeders->plan;
    const size_t classes = class_count(scenario);
    LinkModel model = analytic_link_create(scenario, arena);
    if (arena->failed)
        return "";
    const bool kept = scenario->settings.traffic.sizes == SIZES_KEEP;
    size_t links[REASON_COUNT] = {0};
    for (uint32_t e = 0; e < link_count(scenario); e++) {
        links[LONG_TANDEM] += kept && feeders->upstream[e].links > MAX_UPSTREAM_LINKS;
        link_model_load_plan(&model, plan, e);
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
