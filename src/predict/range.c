#include "predict/range.h"

#include "base/compiler.h"
#include "base/text.h"
#include "predict/analytic/link.h"
#include "predict/analytic/link_waits.h"
#include "predict/analytic/policer.h"
#include "predict/learned/scheduling.h"
#include "predict/rare_losses.h"

#include <math.h>
#include <string.h>

/* Packets bunch more with every link that they cross together, and the learned correction was only
 * checked up to this many upstream links. */
#define MAX_UPSTREAM_LINKS 3.5
/* The fitted sources are on for at least this share of the time. The normal law has no rarer
 * bursts, and has put their losses twenty orders of magnitude too low. */
#define LEAST_DUTY (1 / 13.0)
/* Few of the cases behind the margins have turns of more packets than this, yet a search for
 * weights is drawn to them. */
#define LONGEST_TURN 64
#define MAX_SIZE_RATIO 25
/* A feed is a stream if it brings over STREAM_SHARE of a link's traffic. A class joins it if the
 * feed's share of that class is less by JOINING_GAP, and counts if over LEAST_JOINING of it takes
 * the link. Beyond DOMINANT_SHARE its delay has been twice the prediction. */
#define STREAM_SHARE 0.5
#define DOMINANT_SHARE 0.75
#define JOINING_GAP 0.25
#define LEAST_JOINING 0.2

typedef enum {
    STRONG_BURSTS,
    LARGE_SOURCE,
    RARE_BURSTS,
    PARETO_PERIODS,
    HIGH_LOAD,
    MANY_CLASSES,
    APPROXIMATE_LOSS,
    STARVED_CLASS,
    UNEQUAL_SIZES,
    UNEQUAL_DEMANDS,
    POOLED_SIZES,
    EXTREME_QUANTUM,
    SHORT_QUANTUM,
    LONG_TURN,
    RESAMPLED_SIZES,
    ZERO_WEIGHTS,
    LONG_TANDEM,
    JOINS_STREAM,
    JOINS_DOMINANT_STREAM,
    NEAR_RESERVED_SHARE,
    DISCONTINUOUS,
    UNCORRECTED,
    DISTURBED_WAITING,
    POLICED,
    UNMODELLED_BUCKET,
    DISTURBED_PRIORITY,
    HASHED,
    UNEQUAL_BUFFERS,
    RECROSSED,
    RARE_LOSSES,
    REASON_COUNT
} Reason;

static const char *const REASONS[REASON_COUNT] = {
    [STRONG_BURSTS] = "bursts that more than triple a wait",
    [LARGE_SOURCE] = "a source that is not Poisson and takes over 20% of the capacity",
    [RARE_BURSTS] = "a source that peaks at over 13 times its mean, and over 1% of the capacity,",
    [PARETO_PERIODS] = "Pareto periods",
    [HIGH_LOAD] = "a load above 0.9",
    [MANY_CLASSES] = "more than five classes",
    [APPROXIMATE_LOSS] = "loss above 2% that is only approximated",
    [STARVED_CLASS] = "a class that loses nearly all its packets, while the rest wait very long,",
    [ZERO_WEIGHTS] = "several classes of weight 0",
    [LONG_TANDEM] = "the same traffic through five or more links in a row",
    [JOINS_STREAM] = "a class that joins a stream of other classes",
    [JOINS_DOMINANT_STREAM] = "a class that joins a far larger stream, and may wait twice as long,",
    [NEAR_RESERVED_SHARE] = "virtual-clock debts too close to settle, in a simulation as well,",
    [DISCONTINUOUS] = "fixed or mixed sizes under a scheduler whose delays jump with the weights",
    [UNCORRECTED] = "a scheduler that has only the analytic model, and no learned correction,",
    [DISTURBED_WAITING] = "wtp, pad, hpd or edf with bursts or loss",
    [UNEQUAL_SIZES] = "mean packet sizes over 25 times apart",
    [UNEQUAL_DEMANDS] = "a class whose demands' sizes are over 25 times apart",
    [POOLED_SIZES] = "sizes that are taken as one mix for each queue,",
    [POLICED] = "a limit that drops over 1%, and so smooths what it lets through,",
    [UNMODELLED_BUCKET] = "a limit on bursty traffic, or with a bucket of under ten packets,",
    [DISTURBED_PRIORITY] = "class.NAME.priority with bursts or loss",
    [HASHED] = "hashed flows, whose splits are taken to be the planned ones,",
    [UNEQUAL_BUFFERS] = "loss where the classes' buffers differ",
    [RECROSSED] = "packets that a tunnel brings back to the same queue",
    [RARE_LOSSES] = "perhaps far more loss than predicted, behind rare surges or priority,",
    [EXTREME_QUANTUM] = "a DRR quantum over 4 times from the mean packet",
    [SHORT_QUANTUM] = "an htb quantum under a class's mean packet, which overrides the weights,",
    [LONG_TURN] = "a turn of over 64 packets under htb or wrr",
    [RESAMPLED_SIZES] = "resampled sizes that are not exponential",
};

/* Those that the cases behind the margins (predict/margins.h) do not have, or have too rarely. */
static const bool UNTESTED[REASON_COUNT] = {
    [PARETO_PERIODS] = true,    [MANY_CLASSES] = true,      [UNEQUAL_SIZES] = true,
    [ZERO_WEIGHTS] = true,      [UNCORRECTED] = true,       [HASHED] = true,
    [UNMODELLED_BUCKET] = true, [DISTURBED_WAITING] = true, [UNEQUAL_BUFFERS] = true,
    [RECROSSED] = true,         [RARE_BURSTS] = true,       [SHORT_QUANTUM] = true,
    [LONG_TURN] = true,         [UNEQUAL_DEMANDS] = true,   [JOINS_DOMINANT_STREAM] = true};

/* The policer's model is of Poisson arrivals, and of a bucket that is deep beside a packet. */
static bool has_unmodelled_bucket(const LinkModel *model, size_t i) {
    const ClassService *service = queue_service(model->scenario, model->link, model->cls[i]);
    const SourceLaw *law = link_model_law(model, i);
    const double bits = mean_bits(law);
    return service->limit > 0 && (!law->arrivals->poisson ||
                                  limit_burst(service, bits, model->link->capacity) < 10 * bits);
}

static bool has_unequal_buffers(const LinkModel *model, const Link *link) {
    for (size_t i = 1; i < model->count; i++) {
        const Buffer first = queue_buffer(model->scenario, link, model->cls[0]),
                     own = queue_buffer(model->scenario, link, model->cls[i]);
        if (own.packets != first.packets || own.bits != first.bits)
            return true;
    }
    return false;
}

/* Under these disciplines the turns grow with the ratio of the weights. `packet` is in bits. */
static bool has_long_turn(const LinkModel *model, double packet) {
    const Link *link = model->link;
    bool found = false;
    for (const ClassLoad *own = model->classes; own < model->classes + model->count; own++)
        found |= !own->priority && own->quantum * link->capacity > LONGEST_TURN * packet;
    return found && (link->discipline->overdraws || link->discipline->counts_packets);
}

static void find_reasons(const LinkModel *model, const Link *link, const QueueResult *queues,
                         bool forwards, size_t *links) {
    const bool weighted = model->count > 1 && shares_by_weight(link->discipline),
               by_waiting = model->count > 1 && ranks_by_waiting(link->discipline);
    const bool kept = model->scenario->settings.traffic.sizes == SIZES_KEEP;
    bool applies[REASON_COUNT] = {0};
    double smallest = INFINITY, largest = 0, loss = 0;
    size_t weightless = 0;
    bool any_priority = false;
    for (size_t i = 0; i < model->count; i++)
        any_priority |= model->classes[i].priority;
    for (size_t i = 0; i < model->count; i++) {
        const SourceLaw *law = link_model_law(model, i);
        applies[POOLED_SIZES] |= class_at(model->scenario, model->cls[i])->approximate_sizes;
        const QueueResult *queue = &queues[model->cls[i]];
        applies[STRONG_BURSTS] |= queue->wait > 3 * queue->poisson_wait;
        applies[APPROXIMATE_LOSS] |= queue->loss > 0.02 && !queue->exact;
        applies[STARVED_CLASS] |= queue->loss > 0.95 && !queue->exact;
        loss = max(loss, queue->loss);
        applies[RESAMPLED_SIZES] |= forwards && !kept && !has_exponential_sizes(law);
        applies[DISCONTINUOUS] |=
            weighted && is_stepped(link->discipline) && !has_exponential_sizes(law);
        weightless +=
            model->classes[i].weight <= MIN_WEIGHT / (any_priority ? PRIORITY_WEIGHT : 1) * 1.01;
        applies[POLICED] |= policer_loss(model->scenario, link, model->cls[i],
                                         model->classes[i].load * link->capacity)
                                .bits > 0.01;
        applies[UNMODELLED_BUCKET] |= has_unmodelled_bucket(model, i);
        smallest = min(smallest, mean_bits(law));
        largest = max(largest, mean_bits(law));
    }
    applies[HIGH_LOAD] = total_load(model) > 0.9 + 1e-9 &&
                         (weighted || (by_waiting && !has_exact_waits(link->discipline))
                              ? loss <= 0.02
                              : loss < 1e-4 && forwards && kept);

    const bool disturbed = loss > 1e-6 || !has_poisson_traffic(model->scenario);
    applies[DISTURBED_PRIORITY] = any_priority && model->count > 1 && disturbed;
    applies[DISTURBED_WAITING] = by_waiting && disturbed;
    applies[UNEQUAL_BUFFERS] = loss > 1e-6 && has_unequal_buffers(model, link);
    applies[HASHED] = model->count > 0 && model->scenario->settings.routing.split == SPLIT_FLOW;
    applies[ZERO_WEIGHTS] = weighted && weightless > 1;
    applies[NEAR_RESERVED_SHARE] =
        weighted && link->discipline->sharing == SHARING_RESERVED && debts_are_close(model);
    applies[UNCORRECTED] = model->count > 1 && !is_fitted(link->discipline);
    applies[MANY_CLASSES] = weighted && model->count > 5;
    applies[UNEQUAL_SIZES] = weighted && largest > MAX_SIZE_RATIO * smallest;
    applies[EXTREME_QUANTUM] = weighted && link->discipline->uses_quantum &&
                               !link->discipline->overdraws &&
                               (model->quantum > 4 * largest || model->quantum < smallest / 4);
    applies[SHORT_QUANTUM] = weighted && link->discipline->overdraws && model->quantum < largest;
    applies[LONG_TURN] = weighted && has_long_turn(model, largest);
    for (int r = 0; r < REASON_COUNT; r++)
        links[r] += applies[r];
}

/* `load` is the source's mean rate on a link, over the capacity. */
static bool gives_reason(const SourceLaw *law, double gap, double load, Reason reason) {
    if (reason == LARGE_SOURCE)
        return !law->arrivals->poisson && load > 0.2;
    if (reason == PARETO_PERIODS)
        return law->arrivals->alternates && law->periods == PERIODS_PARETO;
    const double peak = law->arrivals->peak_ratio ? law->arrivals->peak_ratio(law, gap) : 1;
    return peak * LEAST_DUTY > 1 + 1e-9 && peak * load > 0.01;
}

/* Whether a source that sends along the path gives that reason at a link of this capacity. */
static bool has_source_with(const Scenario *scenario, const Plan *plan, const Path *path,
                            Reason reason, double capacity) {
    bool found = false;
    for (uint32_t i = 0; i < component_count(scenario, path->demand); i++) {
        const Component own = component_at(scenario, path->demand, i);
        const double rate = path->rate * component_rate_share(scenario, path->demand, own) /
                            (double)source_count(own.law);
        const double gap = source_gap(scenario, path->demand, own, plan->admitted[path->demand]);
        found |= gives_reason(own.law, gap, rate / capacity, reason);
    }
    return found;
}

/* Counts the links that some source gives that reason. `marked` is [link]. */
static size_t count_sources(const Scenario *scenario, const Plan *plan, Reason reason,
                            bool *marked) {
    size_t links = 0;
    memset(marked, 0, link_count(scenario) * sizeof *marked);
    for (const Path *path = plan->paths.at; path < plan->paths.at + plan->paths.count; path++) {
        for (uint32_t h = 0; h < path->hops && path->rate > 0; h++) {
            const uint32_t e = path->links[h];
            const bool applies = !marked[e] && has_source_with(scenario, plan, path, reason,
                                                               link_at(scenario, e)->capacity);
            links += applies;
            marked[e] |= applies;
        }
    }
    return links;
}

/* Counts the links that some path crosses more than once. `marked` is [link]. */
static size_t count_recrossed(const Scenario *scenario, const Plan *plan, bool *marked,
                              Arena *arena) {
    size_t links = 0, *latest = NEW(arena, size_t, link_count(scenario)); /* 1 + the last path */
    memset(marked, 0, link_count(scenario) * sizeof *marked);
    for (size_t p = 0; latest && p < plan->paths.count; p++) {
        const Path *path = &plan->paths.at[p];
        for (uint32_t h = 0; h < path->hops && path->rate > 0; h++) {
            const uint32_t e = path->links[h];
            links += latest[e] == p + 1 && !marked[e];
            marked[e] |= latest[e] == p + 1;
            latest[e] = p + 1;
        }
    }
    return links;
}

/* Counts the links that carry a class whose demands' mean sizes are too far apart. */
static size_t count_unequal_demands(const Scenario *scenario, const Plan *plan) {
    double smallest[MAX_CLASSES] = {0}, largest[MAX_CLASSES] = {0};
    for (size_t d = 0; d < demand_count(scenario); d++) {
        const uint32_t c = demand_at(scenario, d)->cls;
        if (!class_at(scenario, c)->unlike_sizes)
            continue;
        const double bits = demand_bits(scenario, d);
        smallest[c] = largest[c] > 0 ? min(smallest[c], bits) : bits;
        largest[c] = max(largest[c], bits);
    }
    size_t links = 0;
    for (size_t e = 0; e < link_count(scenario); e++) {
        bool found = false;
        for (size_t c = 0; c < class_count(scenario); c++)
            found |= largest[c] > MAX_SIZE_RATIO * smallest[c] &&
                     plan->class_flow[e * class_count(scenario) + c] > 0;
        links += found;
    }
    return links;
}

/* The largest share of the link's traffic in a feed that some class joins, or 0. A feed's packets
 * come in the busy periods of the link before, and hardly delay each other again. The wait of a
 * class that joins them depends on those periods, and the fit had few such classes. */
static double joined_share(const Feeders *feeders, uint32_t link) {
    const Plan *plan = feeders->plan;
    const size_t classes = class_count(feeders->scenario);
    double most = 0;
    for (size_t f = feeders->feeds.first[link]; f < feeders->feeds.first[link + 1]; f++) {
        const double share = feeders->steps[f].share;
        for (size_t c = 0; c < classes; c++) {
            const double flow = plan->class_flow[link * classes + c];
            if (flow > LEAST_JOINING * plan->class_rate[c] &&
                feeders->feeds.list.at[f].class_flow[c] < (share - JOINING_GAP) * flow)
                most = max(most, share);
        }
    }
    return most;
}

Caveat model_caveat(const Feeders *feeders, const QueueResult *queues, const Surges *surges,
                    Arena *arena) {
    const Scenario *scenario = feeders->scenario;
    const Plan *plan = feeders->plan;
    const size_t classes = class_count(scenario);
    LinkModel model = analytic_link_create(scenario, feeders->laws.queues, arena);
    bool *marked = NEW(arena, bool, link_count(scenario));
    if (arena->failed)
        return (Caveat){.text = ""};
    const bool kept = scenario->settings.traffic.sizes == SIZES_KEEP;
    size_t links[REASON_COUNT] = {0};
    for (uint32_t e = 0; e < link_count(scenario); e++) {
        links[LONG_TANDEM] += kept && feeders->upstream[e].links > MAX_UPSTREAM_LINKS;
        const double joined = feeders->memoryless ? 0 : joined_share(feeders, e);
        links[joined > DOMINANT_SHARE ? JOINS_DOMINANT_STREAM : JOINS_STREAM] +=
            joined > STREAM_SHARE;
        link_model_load_plan(&model, plan, e);
        find_reasons(&model, link_at(scenario, e), &queues[e * classes], feeders->forwarded[e] > 0,
                     links);
        links[RARE_LOSSES] += may_lose_far_more(&model, &queues[e * classes],
                                                surges->links ? &surges->links[e] : NULL);
    }
    if (!has_poisson_traffic(scenario)) {
        links[LARGE_SOURCE] = count_sources(scenario, plan, LARGE_SOURCE, marked);
        links[RARE_BURSTS] = count_sources(scenario, plan, RARE_BURSTS, marked);
        links[PARETO_PERIODS] = count_sources(scenario, plan, PARETO_PERIODS, marked);
    }
    links[UNEQUAL_DEMANDS] = count_unequal_demands(scenario, plan);
    links[RECROSSED] = count_recrossed(scenario, plan, marked, arena);
    Text text = {.arena = arena};
    bool untested = false;
    for (int r = 0; r < REASON_COUNT; r++) {
        if (!links[r])
            continue;
        text_add(&text, "%s%s on %zu link%s", text.length ? "; " : "", REASONS[r], links[r],
                 plural(links[r]));
        untested |= UNTESTED[r];
    }
    return (Caveat){text_string(&text), untested, links[PARETO_PERIODS] || links[RARE_BURSTS],
                    links[RARE_LOSSES] > 0};
}
