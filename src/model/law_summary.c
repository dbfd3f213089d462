#include "model/law_summary.h"

#include "model/size_summary.h"

/* Starts zeroed. */
typedef struct {
    SourceLaw law; /* the first one added, with the arrivals that stand for them all */
    SizeCounts sizes;
    bool sizes_differ;
} LawSum;

static bool same_sizes(const SourceLaw *a, const SourceLaw *b) {
    bool same =
        a->size.count == b->size.count && has_exponential_sizes(a) == has_exponential_sizes(b);
    for (uint32_t i = 0; same && i < a->size.count; i++)
        same =
            a->size.bits[i] == b->size.bits[i] && a->size.probability[i] == b->size.probability[i];
    return same;
}

static void add_law(LawSum *sum, const SourceLaw *law, double packets, Arena *arena) {
    if (!sum->law.arrivals)
        sum->law = *law;
    count_sizes(&sum->sizes, law, packets, arena);
    sum->sizes_differ |= !same_sizes(law, &sum->law);
    if (sum->law.arrivals->poisson || law->arrivals->closed_loop)
        sum->law.arrivals = law->arrivals;
}

static void pool_sizes(LawSum *sum) {
    sum->law.size = summarize_sizes(&sum->sizes);
    sum->law.distribution = SIZES_FIXED;
}

Status summarize_rows(Scenario *scenario, Demand *demand, Context *cx) {
    const SourceRow *rows = &scenario->traffic.rows.at[demand->rows - 1];
    bool same_law = true;
    for (uint32_t i = 0; i < rows->count; i++)
        same_law &= rows[i].law == rows->law;
    demand->law = rows->law;
    if (same_law) {
        demand->rows =
            is_divisible(law_in_class(scenario, demand->cls, rows->law)) ? 0 : demand->rows;
        return OK;
    }
    SCRATCH(scratch);
    LawSum sum = {0};
    for (uint32_t i = 0; i < rows->count; i++) {
        SourceLaw bare = *law_in_class(scenario, demand->cls, rows[i].law);
        bare.overhead = 0;
        add_law(&sum, &bare, rows[i].share, &scratch);
    }
    TRY(arena_check(&scratch, cx));
    if (sum.sizes_differ)
        pool_sizes(&sum);
    sum.law.overhead = scenario->settings.network.overhead;
    PUSH(&scenario->arena, scenario->traffic.laws, sum.law);
    demand->law = (uint32_t)scenario->traffic.laws.count;
    return arena_check(&scenario->arena, cx);
}

/* `packets` is [law] per second, and `owner` [law] the class that uses it. */
static Status summarize_class(Scenario *scenario, uint32_t cls, const double *packets,
                              const uint32_t *owner, Context *cx) {
    SCRATCH(scratch);
    LawSum sum = {0};
    for (size_t i = 0; i < scenario->traffic.laws.count; i++)
        if (owner[i] == cls && packets[i] > 0)
            add_law(&sum, &scenario->traffic.laws.at[i], packets[i], &scratch);
    TRY(arena_check(&scratch, cx));
    if (!sum.law.arrivals)
        return OK;
    Class *summary = &scenario->traffic.classes.at[cls];
    const bool pooled = sum.sizes_differ || sum.law.overhead > 0;
    summary->unlike_sizes = sum.sizes_differ;
    summary->approximate_sizes = sum.sizes_differ || (pooled && has_exponential_sizes(&sum.law));
    if (pooled)
        pool_sizes(&sum);
    summary->source = sum.law;
    summary->source.overhead = 0;
    return OK;
}

Status summarize_classes(Scenario *scenario, bool on_links, Context *cx) {
    SCRATCH(scratch);
    double *packets = NEW(&scratch, double, scenario->traffic.laws.count);
    uint32_t *owner = NEW(&scratch, uint32_t, scenario->traffic.laws.count);
    TRY(arena_check(&scratch, cx));
    const double left_out = on_links ? 0 : scenario->settings.network.overhead;
    for (size_t d = 0; d < demand_count(scenario); d++) {
        const Demand *demand = demand_at(scenario, d);
        for (uint32_t i = 0; demand->law && i < component_count(scenario, d); i++) {
            const Component component = component_at(scenario, d, i);
            packets[component.law_number - 1] +=
                component.share * demand->rate / (demand_bits(scenario, d) - left_out);
            owner[component.law_number - 1] = demand->cls;
        }
    }
    for (uint32_t c = 0; c < class_count(scenario); c++)
        TRY(summarize_class(scenario, c, packets, owner, cx));
    return OK;
}
