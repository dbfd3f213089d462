#include "sim/traffic/alignments.h"

#include "base/compiler.h"

/* Rates in a simple ratio lock as equal ones do. Among so few sources any two are taken to lock,
 * which costs little. Among more, such ratios come with equal rates too. */
enum { FEW_SOURCES = 64 };
#define SAME_GAP 1e-6 /* relative */
/* Alignments count in full where a source's twins have this share of the link. With less, sources
 * meet more seldom, and move the means less. */
#define NOTABLE_SHARE 0.1
/* A rare alignment costs each of a few sources its packets for a part of the usual life. These two
 * fit the dispersion of the losses of 5 to 100 constant sources. */
#define RARE_LIFE 0.3
#define SOURCES_HIT 5

/* The equal sources of one row of a demand. */
typedef struct {
    const Source *source;
    double count, gap, rate; /* The rate is of one source, in bit/s. */
    double life;             /* packets of one source */
} Row;
typedef LIST(Row) Rows;

/* Twins are sources that are locked to each other. Rates are in bit/s. */
typedef struct {
    double last_gap, last_rate; /* The latter is of all sources so far with that gap. */
    double periodic;
    double twins; /* the sum over the sources of their rate times that of their twins */
    double life;  /* the same, with each term times the seconds of an alignment */
} OnLink;

static int by_gap(const void *a, const void *b) {
    const Row *x = a, *y = b;
    return x->gap != y->gap ? COMPARE(x->gap, y->gap) : COMPARE(x->source, y->source);
}

/* Returns the number of sources in the rows. */
static size_t list_rows(const Sources *sources, Rows *rows, Arena *arena) {
    size_t count = 0;
    for (size_t i = 0; i < sources->timed.count; i += source_count(sources->timed.at[i].law)) {
        const TimedSource *timed = &sources->timed.at[i];
        const double life = timed->ops->phase_life
                                ? timed->ops->phase_life(timed->law, drift_packets(sources, timed))
                                : 0;
        if (life == 0)
            continue;
        count += source_count(timed->law);
        PUSH(arena, *rows,
             (Row){&sources->list[timed->source], (double)source_count(timed->law), timed->gap,
                   mean_bits(timed->law) / timed->gap, life});
    }
    return count;
}

static void add_row(const Plan *plan, const Row *row, bool few, OnLink *links) {
    const Path *first = &plan->paths.at[row->source->first.path];
    for (const Path *path = first; path < first + row->source->paths; path++) {
        const double rate = row->rate * path->rate / plan->admitted[path->demand];
        for (uint32_t h = 0; h < path->hops && rate > 0; h++) {
            OnLink *link = &links[path->links[h]];
            const double earlier = few || row->gap < link->last_gap * (1 + SAME_GAP)
                                       ? link->last_rate
                                       : 0,
                         all = rate * row->count, twins = all * (all - rate + 2 * earlier);
            *link = (OnLink){row->gap, earlier + all, link->periodic + all, link->twins + twins,
                             link->life + twins * row->life * row->gap};
        }
    }
}

/* From 0 to 1: how far the twins of the link's usual source are a notable part of that rate. */
static double weight_of_twins(const OnLink *link, double rate) {
    return link->twins > 0 ? min(link->twins / (link->periodic * NOTABLE_SHARE * rate), 1) : 0;
}

static void raise_clumps(const Layout *layout, const Row *row, const OnLink *links,
                         const Alignments *alignments) {
    const Path *first = &layout->plan->paths.at[row->source->first.path];
    double *pair = &alignments->pairs[first->demand];
    for (const Path *path = first; path < first + row->source->paths; path++)
        for (uint32_t h = 0; h < path->hops && path->rate > 0; h++) {
            const OnLink *link = &links[path->links[h]];
            const double each = RARE_LIFE * row->life * weight_of_twins(link, link->periodic);
            double *queue = &alignments->queues[path->links[h] * class_count(layout->scenario) +
                                                demand_at(layout->scenario, path->demand)->cls];
            *queue = max(*queue, SOURCES_HIT * each);
            *pair = max(*pair, min(row->count, SOURCES_HIT) * each);
        }
}

Status find_alignments(const Sources *sources, Alignments *alignments, Arena *arena, Context *cx) {
    const Scenario *scenario = sources->layout->scenario;
    const Plan *plan = sources->layout->plan;
    *alignments = (Alignments){0};
    if (!sources->drifting)
        return OK;
    SCRATCH(scratch);
    Rows rows = {0};
    const bool few = list_rows(sources, &rows, &scratch) <= FEW_SOURCES;
    OnLink *links = NEW(&scratch, OnLink, link_count(scenario));
    alignments->pairs = NEW(arena, double, demand_count(scenario));
    alignments->queues = NEW(arena, double, queue_count(scenario));
    TRY(arena_check(&scratch, cx));
    TRY(arena_check(arena, cx));
    sort_items(rows.at, rows.count, sizeof *rows.at, by_gap);
    for (size_t i = 0; i < rows.count; i++)
        add_row(plan, &rows.at[i], few, links);
    for (size_t i = 0; i < rows.count; i++)
        raise_clumps(sources->layout, &rows.at[i], links, alignments);
    for (size_t e = 0; e < link_count(scenario); e++)
        if (links[e].twins > 0)
            alignments->seconds =
                max(alignments->seconds,
                    links[e].life / links[e].twins *
                        weight_of_twins(&links[e], link_at(scenario, e)->capacity));
    return OK;
}
