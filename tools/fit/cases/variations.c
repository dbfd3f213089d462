#include "tools/fit/cases/variations.h"

#include "model/law_summary.h"
#include "tools/fit/cases/draws.h"

#include <string.h>

static const double COMMON_BITS[] = {8 * 80, 8 * 200, 8 * 576, 8 * 1200, 8 * 1500};

void use_real_sizes(Case *made, uint64_t seed) {
    static const SizeMix SIZES[] = {{3, {320, 4608, 12000}, {7 / 12.0, 4 / 12.0, 1 / 12.0}},
                                    {3, {512, 4752, 12144}, {0.5, 0.2, 0.3}},
                                    {2, {512, 12000}, {0.5, 0.5}},
                                    {1, {1280}, {1}},
                                    {1, {4000}, {1}},
                                    {1, {12000}, {1}}};
    Random random = random_start(seed, 1);
    const uint32_t common = random_below(&random, 3);
    for (size_t c = 0; c < class_count(&made->scenario); c++) {
        SourceLaw *law = &made->scenario.traffic.classes.at[c].source;
        law->size = random_below(&random, 2) ? SIZES[common] : PICK(&random, SIZES);
        law->distribution = SIZES_FIXED;
    }
}

/* Gives the law's sizes random shares of its bits. */
static void mix_at_random(SourceLaw *law, Random *random) {
    double total = 0;
    law->distribution = SIZES_FIXED;
    for (uint32_t s = 0; s < law->size.count; s++)
        total += law->size.probability[s] = lognormal(random, 1) / law->size.bits[s];
    for (uint32_t s = 0; s < law->size.count; s++)
        law->size.probability[s] /= total;
}

void use_mixed_sizes(Case *made, Random *random) {
    for (size_t c = 0; c < class_count(&made->scenario); c++) {
        SourceLaw *law = &made->scenario.traffic.classes.at[c].source;
        law->size.count = COUNT_OF(COMMON_BITS);
        memcpy(law->size.bits, COMMON_BITS, sizeof COMMON_BITS);
        mix_at_random(law, random);
    }
}

void use_scattered_sizes(Case *made, Random *random) {
    for (size_t c = 0; c < class_count(&made->scenario); c++) {
        SourceLaw *law = &made->scenario.traffic.classes.at[c].source;
        const double bits = mean_bits(law);
        law->size.count = 1 + random_below(random, 5);
        for (uint32_t s = 0; s < law->size.count; s++)
            law->size.bits[s] = bits * log_between(random, 0.06, 2.5);
        mix_at_random(law, random);
    }
}

/* The sizes become one of the common ones, in proportion to the law's mean, or else keep their
 * shape. The periods follow, so that a burst has as many packets as before. */
static SourceLaw resized(SourceLaw law, bool common, Random *random) {
    const double factor =
        common ? PICK(random, COMMON_BITS) / 8000 : log_between(random, 0.06, 1.5);
    if (common) {
        law.size = (SizeMix){1, {mean_bits(&law)}, {1}};
        law.distribution = SIZES_FIXED;
    }
    for (uint32_t s = 0; s < law.size.count; s++)
        law.size.bits[s] *= factor;
    law.on *= factor;
    law.off *= factor;
    return law;
}

Status give_own_sizes(Case *made, Random *random, Context *cx) {
    Scenario *scenario = &made->scenario;
    const bool common = chance(random, 0.6);
    const uint64_t seed = random_below(random, UINT32_MAX);
    for (size_t d = 0; d < demand_count(scenario); d++) {
        Demand *demand = &scenario->traffic.demands.at[d];
        Random own = random_start(
            seed + (demand->from * scenario->network.nodes.count + demand->to) * MAX_CLASSES +
                demand->cls,
            0);
        const SourceLaw law = resized(*demand_law(scenario, d), common, &own);
        PUSH(&scenario->arena, scenario->traffic.laws, law);
        TRY(arena_check(&scenario->arena, cx));
        demand->law = (uint32_t)scenario->traffic.laws.count;
    }
    return summarize_classes(scenario, false, cx);
}

void use_whole_weights(Case *made, Random *random) {
    static const double WEIGHTS[] = {1, 1, 1, 2, 2, 3, 4, 5, 6, 8, 10, 20};
    const size_t classes = class_count(&made->scenario);
    for (size_t q = 0; q < queue_count(&made->scenario); q++)
        made->plan.weight[q] = q < classes ? PICK(random, WEIGHTS) : made->plan.weight[q % classes];
    plan_normalize_weights(&made->plan, &made->scenario);
}

size_t give_priority(Case *made, Random *random) {
    const size_t cls = random_below(random, (uint32_t)class_count(&made->scenario));
    made->scenario.traffic.classes.at[cls].treatment.service.priority = true;
    plan_normalize_weights(&made->plan, &made->scenario);
    return cls;
}
