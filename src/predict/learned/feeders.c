#include "predict/learned/feeders.h"

#include "predict/learned/link_graph.h"

#include <math.h>
#include <string.h>

enum { DEEPEST = 16 };

/* The past of the feed's traffic, its last link included. */
static Past past_of(const Feeders *feeders, const Feed *feed, Past before) {
    const double sending = 1 / link_at(feeders->scenario, feed->from)->capacity,
                 load = min(feeders->plan->flow[feed->from] * sending, BUSIEST_FEEDER),
                 older = 1 - feed->fresh / feed->flow;
    return (Past){1 + older * before.links, sending + older * before.sending,
                  sending * load / (1 - load) + older * before.waiting,
                  sending * sending * sending * sending + older * before.slowest};
}

static void trace_pasts(Feeders *feeders, Past *earlier) {
    const size_t links = link_count(feeders->scenario);
    const double *flow = feeders->plan->flow;
    for (int round = 0; round < DEEPEST; round++) {
        memcpy(earlier, feeders->past, links * sizeof *earlier);
        memset(feeders->past, 0, links * sizeof *earlier);
        for (size_t f = 0; f < feeders->feeds.list.count; f++) {
            const Feed *feed = &feeders->feeds.list.at[f];
            const double together = feed->flow / flow[feed->to] * feed->flow / flow[feed->from];
            const Past part = past_of(feeders, feed, earlier[feed->from]);
            Past *sum = &feeders->past[feed->to];
            *sum = (Past){
                sum->links + together * part.links, sum->sending + together * part.sending,
                sum->waiting + together * part.waiting, sum->slowest + together * part.slowest};
        }
    }
}

Status feeders_build(Feeders *feeders, Arena *arena, const Scenario *scenario, const Plan *plan,
                     Context *cx) {
    const size_t links = link_count(scenario);
    *feeders = (Feeders){.scenario = scenario,
                         .plan = plan,
                         .forwarded = NEW(arena, double, links),
                         .past = NEW(arena, Past, links)};
    Past *earlier = NEW(arena, Past, links);
    TRY(feeds_build(&feeders->feeds, arena, scenario, plan, cx));
    for (size_t f = 0; f < feeders->feeds.list.count; f++) {
        const Feed *feed = &feeders->feeds.list.at[f];
        feeders->forwarded[feed->to] += feed->flow / plan->flow[feed->to];
    }
    trace_pasts(feeders, earlier);
    return OK;
}

static Edge feed_edge(const Feeders *feeders, const Feed *feed, size_t cls, size_t from_node) {
    const Plan *plan = feeders->plan;
    const size_t classes = class_count(feeders->scenario);
    const double capacity = link_at(feeders->scenario, feed->to)->capacity,
                 upstream = link_at(feeders->scenario, feed->from)->capacity;
    const double share = feed->flow / plan->flow[feed->to],
                 kept = feed->flow / plan->flow[feed->from],
                 step = sharp_contrast(upstream, capacity),
                 own_share = feed->class_flow[cls] / plan->class_flow[feed->to * classes + cls],
                 own_kept = feed->class_flow[cls] / plan->class_flow[feed->from * classes + cls];
    const double slowest = sqrt(sqrt(past_of(feeders, feed, feeders->past[feed->from]).slowest));
    const double spare = max(capacity - plan->flow[feed->to], (1 - BUSIEST_FEEDER) * capacity),
                 spare_upstream =
                     max(upstream - plan->flow[feed->from], (1 - BUSIEST_FEEDER) * upstream);
    return (Edge){{3 * share - 1.5, 3 * own_share - 1.5, 3 * kept - 1.5, 3 * own_kept - 1.5,
                   2 * contrast(upstream, capacity), step, 2 * step * step - 1,
                   4 * wide_contrast(slowest * capacity, 1), 3 * share * kept - 1,
                   3 * min(feed->flow / capacity, 1) - 1, 2 * feed->fresh / feed->flow - 1,
                   3 * wide_contrast(spare_upstream, spare),
                   /* Whether a burst at the feeder's full rate overloads the link. */
                   2 * contrast(kept * upstream, spare + feed->flow),
                   2 * sqrt(sqrt(max(1 - share * kept, 0))) - 1,
                   3 * feed->class_flow[cls] / feed->flow - 1,
                   2 * contrast(own_kept * upstream, capacity)},
                  own_share,
                  from_node};
}

/* What a link's queues have in common. */
typedef struct {
    const Discipline *discipline;
    double load, packet_service, bit_service, residual; /* means over packets, and over bits */
    double forwarded, capacity;
    Past past;
} Setting;

static Setting setting_of(const Feeders *feeders, size_t link, const LinkModel *model) {
    const ClassLoad sum = link_model_totals(model);
    double packets = 0;
    for (size_t i = 0; i < model->count; i++)
        packets += model->classes[i].load / model->classes[i].service;

    return (Setting){model->count == 1 ? discipline_named("fifo")
                                       : link_at(feeders->scenario, link)->discipline,
                     sum.load,
                     sum.load / packets,
                     sum.service / sum.load,
                     sum.residual / sum.load,
                     feeders->forwarded[link],
                     link_at(feeders->scenario, link)->capacity,
                     feeders->past[link]};
}

static bool is_named(const Discipline *discipline, const char *name) {
    return strcmp(discipline->descriptor.name, name) == 0;
}

static Vertex queue_node(const LinkModel *model, size_t i, Setting at, double wait,
                         double own_forwarded) {
    const ClassLoad own = model->classes[i];
    const double load = min(at.load, BUSIEST_FEEDER), fifo = at.residual * load / (1 - load),
                 weight = uses_weights(at.discipline) ? own.weight : own.load / at.load;
    if (at.load > load)
        wait = min(wait, fifo / (1 - load + own.load));
    wait = isfinite(wait) ? clamp(wait, 1e-3 * fifo, 1e3 * fifo) : 1e3 * fifo;
    return (Vertex){
        .x = {4 * load - 2,
              3 * wide_contrast(load, 1 - load),
              3 * contrast(at.residual, at.packet_service),
              4 * wide_contrast(own.service, at.packet_service),
              4 * wide_contrast(own.service, at.bit_service),
              3 * own.load / at.load - 1.5,
              4 * contrast(own.residual, own.service) + 0.5,
              5 * wide_contrast(wait, fifo),
              2 * wide_contrast(wait, own.service),
              3 * at.forwarded - 1.5,
              3 * own_forwarded - 1.5,
              2 * wide_contrast(own.load / at.load, weight),
              3 * weight - 1.5,
              at.discipline->sharing == SHARING_FIFO,
              at.discipline->sharing == SHARING_PRIORITY,
              at.discipline->sharing == SHARING_FLUID,
              is_named(at.discipline, "wf2q") || is_named(at.discipline, "wf2q+"),
              at.discipline->sharing == SHARING_RESERVED,
              is_named(at.discipline, "scfq"),
              is_named(at.discipline, "drr") ? 1 + wide_contrast(own.quantum, own.service) : 0,
              4 * contrast(at.past.links, 2) + 2,
              3 * contrast(at.past.sending * at.capacity, 2) + 1.5,
              3 * contrast(at.past.waiting * at.capacity, 2) + 1.5,
              8 * size_skew(link_model_law(model, i)) - 0.7},
        .share = own.load / at.load};
}

static void add_link(const Feeders *feeders, size_t link, const LinkModel *model,
                     const double *waits, const size_t *node_of, Graph *graph) {
    const size_t classes = class_count(feeders->scenario), group_end = graph->count + model->count;
    const Setting setting = setting_of(feeders, link, model);
    size_t edges = graph->count ? graph->nodes[graph->count - 1].edges_end : 0;
    for (size_t i = 0; i < model->count; i++) {
        const size_t cls = model->cls[i];
        double own_forwarded = 0;
        for (size_t f = feeders->feeds.first[link]; f < feeders->feeds.first[link + 1]; f++) {
            const Feed *feed = &feeders->feeds.list.at[f];
            if (feed->class_flow[cls] == 0)
                continue;
            graph->edges[edges] =
                feed_edge(feeders, feed, cls, node_of[feed->from * classes + cls]);
            own_forwarded += graph->edges[edges++].weight;
        }
        Vertex *node = &graph->nodes[graph->count++];
        *node = queue_node(model, i, setting, waits[link * classes + cls], own_forwarded);
        node->group_end = group_end;
        node->edges_end = edges;
    }
}

Status feeder_graph(const Feeders *feeders, const double *waits, Graph *graph, Arena *arena,
                    Context *cx) {
    const Scenario *scenario = feeders->scenario;
    const Plan *plan = feeders->plan;
    const size_t classes = class_count(scenario);
    size_t *node_of = NEW(arena, size_t, queue_count(scenario)), nodes = 0, edges = 0;
    LinkModel model = link_model_create(scenario, arena);
    TRY(arena_check(arena, cx));
    for (size_t q = 0; q < queue_count(scenario); q++)
        node_of[q] = plan->class_flow[q] > 0 ? nodes++ : NONE;
    for (size_t i = 0; i < feeders->feeds.list.count * classes; i++)
        edges += feeders->feeds.list.at[i / classes].class_flow[i % classes] > 0;
    *graph = graph_create(arena, nodes, edges);
    TRY(arena_check(arena, cx));
    for (size_t e = 0; e < link_count(scenario); e++) {
        link_model_load(&model, link_at(scenario, e)->capacity, &plan->class_flow[e * classes],
                        &plan->weight[e * classes]);
        if (model.count > 0)
            add_link(feeders, e, &model, waits, node_of, graph);
    }
    return OK;
}

Status feeder_factors(const Feeders *feeders, const double *waits, double *factors, Context *cx) {
    const Scenario *scenario = feeders->scenario;
    SCRATCH(scratch);
    Graph graph;
    TRY(feeder_graph(feeders, waits, &graph, &scratch, cx));
    fitted_run(&FEEDER_FIT, &graph);
    for (size_t q = 0, node = 0; q < queue_count(scenario); q++) {
        const size_t e = q / class_count(scenario);
        factors[q] = 1;
        if (!(feeders->plan->class_flow[q] > 0))
            continue;
        if (feeders->plan->flow[e] < link_at(scenario, e)->capacity)
            factors[q] = exp(feeders->forwarded[e] * fitted_value(&FEEDER_FIT, &graph, node, 0));
        node++;
    }
    return OK;
}
