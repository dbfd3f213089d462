/* The fitting tool's network against the product's, which share only their layout. */
#include "base/random.h"
#include "tests/support.h"
#include "tools/fit/gnn/gradient.h"

enum { NODES = 16, EDGES = 24, GROUP = 4, ROUNDS = 3 };

static double signed_uniform(Random *random) {
    return 2 * random_uniform(random) - 1;
}

static Graph random_graph(Arena *arena, Random *random) {
    Graph graph = graph_create(arena, NODES, EDGES);
    for (size_t v = 0; v < NODES; v++) {
        graph.nodes[graph.count++] =
            (Vertex){.share = random_uniform(random),
                     .group_end = (v / GROUP + 1) * GROUP,
                     .edges_end = (v + 1) * (v + 1) * EDGES / NODES / NODES};
        for (size_t k = 0; k < NODE_FEATURES; k++)
            graph.nodes[v].x[k] = signed_uniform(random);
    }
    for (size_t e = 0; e < EDGES; e++) {
        graph.edges[e] =
            (Edge){.weight = random_uniform(random), .from = random_below(random, NODES)};
        for (size_t k = 0; k < EDGE_FEATURES; k++)
            graph.edges[e].x[k] = signed_uniform(random);
    }
    return graph;
}

/* The deviance whose gradient the tool follows, and the squared error that it reports. */
static double deviance(const Gnn *gnn, const Graph *graph, Targets targets, double *squares) {
    double sum = *squares = 0;
    gnn_run(gnn, graph);
    for (const Target *t = targets.at; t < targets.at + targets.count; t++) {
        const double delay =
            t->service + t->base * exp(t->gain * gnn_output(gnn, graph, t->node, t->output));
        sum += t->weight * (log(delay) + 1 / delay);
        *squares += t->weight * pow(1 - 1 / delay, 2);
    }
    return sum;
}

START_TEST(the_gradient_is_that_of_the_products_function) {
    SCRATCH(scratch);
    Random random = random_start(1, 0);
    const Graph graph = random_graph(&scratch, &random);
    Targets targets = {0};
    for (uint32_t v = 0; v < NODES; v++)
        PUSH(&scratch, targets,
             (Target){v, v % 7, 0.3F, 0.2F + 0.1F * (float)v, 0.6F, 1 + (float)(v % 2)});
    const GnnShape shape = {NODE_FEATURES, 32, ROUNDS};
    Learner learner = learner_create(&scratch, shape, NODES, EDGES);
    for (size_t i = 0; i < learner.count; i++)
        learner.coefficients[i] = (float)(0.2 * signed_uniform(&random));
    const Sample sample = sample_from(&graph, targets, &scratch);
    const Gnn gnn = {shape, learner.coefficients};
    double squares, size = 0;
    deviance(&gnn, &graph, targets, &squares);
    NEAR(learn_from(&learner, &sample), squares, 1e-5);
    for (size_t i = 0; i < learner.count; i += 97) {
        const float value = learner.coefficients[i], above = value + 1e-3F, below = value - 1e-3F;
        learner.coefficients[i] = above;
        const double higher = deviance(&gnn, &graph, targets, &squares);
        learner.coefficients[i] = below;
        const double lower = deviance(&gnn, &graph, targets, &squares);
        learner.coefficients[i] = value;
        WITHIN(learner.gradient[i], (higher - lower) / (above - below), 1e-4);
        size += fabsf(learner.gradient[i]);
    }
    ck_assert(size > 1);
}
END_TEST

SUITE(learning, the_gradient_is_that_of_the_products_function)
