#include "predict/traffic/bursts.h"

#include "base/compiler.h"

#include <math.h>
#include <string.h>

enum { MAX_UPSTREAM_HOPS = 8 };

#define MIN_SPARE 0.03 /* a link that is fuller than this smooths no more */

double demand_dispersion(const Scenario *scenario, const Plan *plan, size_t demand, double window) {
    double sum = 0;
    for (uint32_t i = 0; i < component_count(scenario, demand) && plan->admitted[demand] > 0; i++) {
        const Component own = component_at(scenario, demand, i);
        if (!own.law->arrivals->poisson)
            sum += component_rate_share(scenario, demand, own) *
                   own.law->arrivals->excess_dispersion(
                       own.law, source_gap(scenario, demand, own, plan->admitted[demand]), window);
    }
    return sum;
}

void add_bursts(Bursts *sum, double part, const Bursts *term) {
    sum->excess.shortest = term->excess.shortest;
    for (int s = 0; s < TIME_SCALES; s++)
        sum->excess.at[s] += part * part * term->excess.at[s];
    sum->rate_variance += part * part * term->rate_variance;
    sum->rate_skew += part * part * part * term->rate_skew;
    sum->peak_excess += part * term->peak_excess;
    sum->periodic += part * part * term->periodic;
}

/* The links that one demand uses. */
typedef struct {
    double *rate;    /* [link] bit/s; 0 where it is not listed */
    uint32_t *links; /* [count] */
    size_t count;
} Footprint;

static void add_path(Footprint *used, const Path *path) {
    for (uint32_t h = 0; h < path->hops && path->rate > 0; h++) {
        if (used->rate[path->links[h]] == 0)
            used->links[used->count++] = path->links[h];
        used->rate[path->links[h]] += path->rate;
    }
}

static void add_sources(const Scenario *scenario, const Plan *plan, size_t demand,
                        Component component, const Footprint *used, Bursts *bursts) {
    const SourceLaw *law = component.law;
    const double sources = (double)source_count(law),
                 share_each = component_rate_share(scenario, demand, component) / sources,
                 gap = source_gap(scenario, demand, component, plan->admitted[demand]),
                 rise = law->arrivals->peak_ratio(law, gap) - 1;
    double dispersion[TIME_SCALES], window = bursts->excess.shortest;
    for (int s = 0; s < TIME_SCALES; s++, window *= 2)
        dispersion[s] = law->arrivals->excess_dispersion(law, gap, window);
    const bool spaced = law->arrivals->excess_dispersion(law, gap, gap / (8 * (1 + rise))) < 0;
    for (const uint32_t *link = used->links; link < used->links + used->count; link++) {
        const double load = share_each * used->rate[*link] / link_at(scenario, *link)->capacity,
                     squares = sources * load * load;
        Bursts *sum = &bursts[*link * class_count(scenario) + demand_at(scenario, demand)->cls];
        for (int s = 0; s < TIME_SCALES; s++)
            sum->excess.at[s] += squares * gap * dispersion[s];
        sum->rate_variance += squares * rise;
        sum->rate_skew += squares * load * rise * (rise - 1);
        sum->peak_excess += sources * load * rise;
        sum->periodic += spaced ? squares : 0;
    }
}

/* Empties `used`. */
static void add_demand(const Scenario *scenario, const Plan *plan, size_t demand, Footprint *used,
                       Bursts *bursts) {
    for (uint32_t i = 0; i < component_count(scenario, demand); i++) {
        const Component component = component_at(scenario, demand, i);
        if (!component.law->arrivals->poisson)
            add_sources(scenario, plan, demand, component, used, bursts);
    }
    while (used->count > 0)
        used->rate[used->links[--used->count]] = 0;
}

/* The standard deviation of a link's rate over its spare capacity, but for a factor that links of
 * like traffic share. */
static double tightness(const Scenario *scenario, const Plan *plan, size_t link) {
    const double capacity = link_at(scenario, link)->capacity;
    return sqrt(plan->flow[link]) / max(capacity - plan->flow[link], MIN_SPARE * capacity);
}

/* The squared correlation between the rates on a feed's two links. */
static double coupling(const Plan *plan, const Feed *feed) {
    return feed->flow / plan->flow[feed->from] * feed->flow / plan->flow[feed->to];
}

/* A burst queues at the tightest link of those that it has in common with its companions, and not
 * again after it. `tightest` and `earlier` are [link]. */
static void find_shielding(const Scenario *scenario, const Plan *plan, const Feeds *feeds,
                           double *tightest, double *earlier, Bursts *bursts) {
    const size_t links = link_count(scenario), classes = class_count(scenario);
    for (int round = 0; round < MAX_UPSTREAM_HOPS; round++) {
        memcpy(earlier, tightest, links * sizeof *earlier);
        for (size_t e = 0; e < links; e++) {
            const double own = tightest[e] = tightness(scenario, plan, e);
            for (size_t f = feeds->first[e]; f < feeds->first[e + 1]; f++)
                tightest[e] += coupling(plan, &feeds->list.at[f]) *
                               max(earlier[feeds->list.at[f].from] - own, 0);
        }
    }
    for (const Feed *feed = feeds->list.at; feed < feeds->list.at + feeds->list.count; feed++) {
        const double held = feed->flow / plan->flow[feed->from] *
                            min(tightest[feed->from] / tightness(scenario, plan, feed->to), 1);
        for (size_t c = 0; c < classes; c++)
            if (feed->class_flow[c] > 0)
                bursts[feed->to * classes + c].shielded +=
                    held * feed->class_flow[c] / plan->class_flow[feed->to * classes + c];
    }
}

static double shortest_window(const Scenario *scenario) {
    double bits = INFINITY, capacity = 0;
    for (size_t c = 0; c < class_count(scenario); c++)
        bits = min(bits, mean_bits(&class_at(scenario, c)->source));
    for (size_t e = 0; e < link_count(scenario); e++)
        capacity = max(capacity, link_at(scenario, e)->capacity);
    return bits / capacity / 2;
}

Status find_bursts(const Scenario *scenario, const Plan *plan, const Feeds *feeds,
                   const Bursts **bursts, Arena *arena, Context *cx) {

    *bursts = NULL;
    if (has_poisson_traffic(scenario))
        return OK;
    SCRATCH(scratch);
    const size_t links = link_count(scenario);
    Footprint used = {NEW(&scratch, double, links), NEW(&scratch, uint32_t, links), 0};
    double *tightest = NEW(&scratch, double, links), *earlier = NEW(&scratch, double, links);
    Bursts *sums = NEW(arena, Bursts, queue_count(scenario));
    TRY(arena_check(&scratch, cx));
    TRY(arena_check(arena, cx));
    const double shortest = shortest_window(scenario);
    for (size_t q = 0; q < queue_count(scenario); q++)
        sums[q].excess.shortest = shortest;
    for (size_t first = 0, end; first < plan->paths.count; first = end) {
        const size_t demand = plan->paths.at[first].demand;
        end = paths_end(&plan->paths, first);
        for (size_t p = first; p < end && !demand_law(scenario, demand)->arrivals->poisson; p++)
            add_path(&used, &plan->paths.at[p]);
        if (used.count > 0)
            add_demand(scenario, plan, demand, &used, sums);
    }
    find_shielding(scenario, plan, feeds, tightest, earlier, sums);
    *bursts = sums;
    return OK;
}
