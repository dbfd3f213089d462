#include "predict/learned/graph.h"

#include "predict/learned/scheduling.h"
#include "predict/learned/traffic.h"

Status plan_graph_init(PlanGraph *graph, const Scenario *scenario, Inflows *inflows, Arena *arena,
                       Context *cx) {
    const size_t classes = class_count(scenario);
    uint32_t *node_of = NEW(arena, uint32_t, queue_count(scenario)), nodes = 0;
    TRY(arena_check(arena, cx));
    size_t rivals = 0;
    for (size_t first = 0; first < queue_count(scenario); first += classes) {
        const uint32_t before = nodes;
        for (size_t q = first; q < first + classes; q++)
            node_of[q] = inflows->plan.class_flow[q] > 0 ? nodes++ : NONE;
        rivals += most_rivals(nodes - before);
    }
    *graph = (PlanGraph){graph_create(arena, nodes, rivals, inflows->count), node_of,
                         NEW(arena, QueueOutputs, nodes), inflows};
    return arena_check(arena, cx);
}

/* An inflow of packets that start at the link has no node upstream, so it comes from its own. */
static void connect_inflows(PlanGraph *graph, size_t classes) {
    const Inflows *inflows = graph->inflows;
    graph->graph.edge_count[EDGE_INFLOW] = inflows->count;
    for (size_t i = 0; i < inflows->count; i++) {
        const Inflow *inflow = &inflows->at[i];
        Edge *edge = &graph->graph.edges[EDGE_INFLOW][i];
        edge->from = edge->to = graph->node_of[inflow->queue];
        if (inflow->feed != NONE)
            edge->from = graph->node_of[inflows->feeds.list.at[inflow->feed].from * classes +
                                        inflow->queue % classes];
    }
}

void describe_plan(PlanGraph *graph, const NetworkTheory *theory) {
    const Scenario *scenario = theory->feeders->scenario;
    const size_t classes = class_count(scenario);
    LinkModel model = theory->model;
    graph->graph.count = graph->graph.edge_count[EDGE_RIVAL] = 0;
    for (size_t e = 0, inflow = 0; e < link_count(scenario); e++) {
        const size_t first = graph->graph.count;
        link_model_load_plan(&model, theory->feeders->plan, e);
        if (model.count == 0)
            continue;
        for (size_t i = 0; i < model.count; i++)
            model.classes[i].load =
                max(theory->queues[e * classes + model.cls[i]].poisson_load, 1e-30);
        add_link_to_graph(&graph->graph, &model);
        describe_traffic(theory, &model, &graph->graph.nodes[first], &graph->gains[first]);
        describe_inflows(graph->inflows, theory, &model, &inflow, graph->graph.edges[EDGE_INFLOW]);
    }
    connect_inflows(graph, classes);
}
