/* The fitting tool. */
#include "base/random.h"
#include "tests/support.h"
#include "tools/fit/simulation/observe.h"
#include "tools/fit/training/examples.h"
#include "tools/fit/training/optimizer.h"
#include "tools/fit/training/train.h"

enum { NODES = 14, EDGES = 29, LINK = 7, GROUP = 3 };

static void fill_at_random(float *values, size_t count, Random *random) {
    for (size_t i = 0; i < count; i++)
        values[i] = 2 * random_uniform(random) - 1;
}

static Graph random_graph(Arena *arena, Random *random) {
    Graph graph = graph_create(arena, NODES, EDGES, EDGES);
    for (Vertex *node = graph.nodes; graph.count < NODES; node++, graph.count++) {
        *node = (Vertex){.share = random_uniform(random),
                         .link_end = (uint32_t)(graph.count / LINK + 1) * LINK};
        fill_at_random(node->scheduling, SCHEDULING_INPUTS, random);
        fill_at_random(node->traffic, TRAFFIC_INPUTS, random);
    }
    for (EdgeKind kind = 0; kind < EDGE_KINDS; kind++) {
        for (Edge *edge = graph.edges[kind]; graph.edge_count[kind] < EDGES;
             edge++, graph.edge_count[kind]++) {
            edge->weight = random_uniform(random);
            edge->from = random_below(random, NODES);
            edge->to = random_below(random, NODES);
            fill_at_random(edge->x, EDGE_INPUTS, random);
        }
    }
    return graph;
}

/* Each node has a target with two terms. Each inflow has one with a trait and a tail's output, and
 * the first few form a group. */
static Targets some_targets(Arena *arena) {
    Targets targets = {0};
    for (uint32_t i = 0; i < NODES + EDGES; i++) {
        const bool queue = i < NODES;
        Target target = {
            1, 0.3F,         0.6F + 0.02F * (float)i, 1 + (float)(i % 2),
            1, 1.0F / GROUP, i == NODES ? GROUP : 0,  .kind = queue ? TARGET_TRAFFIC : TARGET_PAIR};
        add_term(&targets, &target,
                 queue ? queue_output(i, i % QUEUE_OUTPUTS) : inflow_output(i - NODES, i % TRAITS),
                 0.3, arena);
        add_term(&targets, &target,
                 queue ? queue_output(i, OUTPUT_SCHEDULING)
                       : inflow_output(i - NODES, TRAIT_COLUMNS + i),
                 -0.2, arena);
        PUSH(arena, targets.list, target);
    }
    return targets;
}

static double output_of(const Graph *graph, const InflowOutputs *inflows, TargetKind kind,
                        uint32_t output) {
    if (kind < TARGET_PAIR)
        return graph->outputs[output / QUEUE_OUTPUTS].of[output % QUEUE_OUTPUTS];
    const InflowOutputs *own = &inflows[output / INFLOW_OUTPUTS];
    const uint32_t column = output % INFLOW_OUTPUTS, tail = column - TRAIT_COLUMNS;
    return column < TRAIT_COLUMNS ? own->traits[column]
                                  : own->tails[tail / TAIL_KNOTS / TAIL_ROLES]
                                              [tail / TAIL_KNOTS % TAIL_ROLES][tail % TAIL_KNOTS];
}

/* By the product's network: the deviance whose gradient the tool follows, and the squared error
 * that it reports. */
static double deviance(const float *coefficients, const Graph *graph, Targets targets,
                       double *squares) {
    InflowOutputs inflows[EDGES];
    gnn_run_links(coefficients, graph);
    gnn_run_network(coefficients, graph);
    gnn_run_inflows(coefficients, graph, inflows);
    double factors[NODES + EDGES], mean = 0, sum = *squares = 0;
    for (size_t t = 0; t < NODES + EDGES; t++) {
        factors[t] = 1;
        for (const Term *term = &targets.terms.at[2 * t]; term < &targets.terms.at[2 * t + 2];
             term++)
            factors[t] *=
                exp(term->gain * output_of(graph, inflows, targets.list.at[t].kind, term->output));
        mean += t >= NODES && t < NODES + GROUP ? factors[t] / GROUP : 0;
    }
    for (size_t t = 0; t < NODES + EDGES; t++) {
        const Target target = targets.list.at[t];
        const double value =
            target.floor + target.base * factors[t] / (t >= NODES && t < NODES + GROUP ? mean : 1);
        /* Noise of 1 is 20 times the usual error of the first kind, and 50 times the second's. */
        const double weight = target.importance / (t < NODES ? 401 : 2501);
        sum += target.importance * (log(value) + 1 / value);
        *squares += weight * pow(1 - 1 / value, 2);
    }
    return sum;
}

START_TEST(the_gradient_is_that_of_the_products_function) {
    static const double SCALES[TARGET_KINDS] = {[TARGET_TRAFFIC] = 401, [TARGET_PAIR] = 2501};
    SCRATCH(scratch);
    Random random = random_start(1, 0);
    const Graph graph = random_graph(&scratch, &random);
    const Targets targets = some_targets(&scratch);
    const Optimizer optimizer = optimizer_create(&scratch);
    float *coefficients = optimizer.weights.coefficients;
    for (size_t i = 0; i < coefficient_count(); i++)
        coefficients[i] = (float)(0.2 * random_uniform(&random) - 0.1);
    for (size_t layer = 0; layer < LAYERS; layer++) /* A step of 0 only transposes it. */
        step_layer(&optimizer, layer, NULL, 0, 0);
    Learner learner = learner_create(&optimizer.weights, NODES, graph.edge_count, &scratch);
    const Sample sample = sample_from(&graph, targets, &scratch), *batch = &sample;
    learn_from(&learner, &batch, 1, SCALES);
    double squares, size = 0;
    deviance(coefficients, &graph, targets, &squares);
    NEAR(learner.score.squares[TARGET_TRAFFIC] + learner.score.squares[TARGET_PAIR], squares, 1e-5);
    for (size_t i = 0; i < coefficient_count(); i += 211) {
        const float value = coefficients[i], above = value + 4e-3F, below = value - 4e-3F;
        coefficients[i] = above;
        const double higher = deviance(coefficients, &graph, targets, &squares);
        coefficients[i] = below;
        const double lower = deviance(coefficients, &graph, targets, &squares);
        coefficients[i] = value;
        WITHIN(learner.gradient[i], (higher - lower) / (above - below), 5e-4);
        size += fabsf(learner.gradient[i]);
    }
    ck_assert(size > 1);
}
END_TEST

/* Two M/M/1 queues at load 0.5, whose transmissions take a second. */
START_TEST(an_observation_counts_every_hop_and_route) {
    PLAN(s,
         put_scenario("from,to,capacity\na,b,8000\nb,c,8000\n", "from,to,rate\na,c,4000\n",
                      "sizes = resample\n"),
         AS_IS);
    SCRATCH(scratch);
    const Case made = {*s.scenario, *s.plan};
    Observation seen;
    ck_assert(observe(&made, (Trial){.name = "tandem", .packets = 2.6e5}, OBSERVE_PATHS, &seen,
                      &scratch, &s.cx) == OK);
    for (size_t h = 0; h < 2; h++) {
        NEAR(seen.queues[h].sent, 2.4e5, 1e-3);
        NEAR(seen.queues[h].seconds, 4.8e5, 0.01);
        NEAR(seen.hops[h].wait, 1, 0.04);
        NEAR(seen.hops[h].wait, seen.queues[h].wait / seen.queues[h].sent, 1e-3);
    }
    /* The sojourn is the sum of two exponential times of mean 2. */
    NEAR(seen.quantiles->of[0][0], 2 * 1.67835, 0.02);
    NEAR(seen.quantiles->of[0][2], 2 * 6.63835, 0.04);
}
END_TEST

/* The class with priority waits as Cobham's formula says, under every scheduler but the fluid. */
START_TEST(a_probe_serves_priority_first) {
    PLAN(s, one_link(0.3, 0.4, 0.5), "class.x.priority=yes;scheduler.buffer=inf");
    const Case made = {*s.scenario, *s.plan};
    const Probed probed = {
        3, {discipline_named("wfq"), discipline_named("htb"), discipline_named("hpd")}};
    Measured delays[3 * 2];
    ck_assert(probe_link(&made, probed, (Trial){.name = "link", .packets = 1e5}, delays, &s.cx) ==
              OK);
    for (size_t d = 0; d < probed.count; d++) {
        NEAR(delays[2 * d].value, 1 + 0.7 / 0.7, 0.005);
        NEAR(delays[2 * d + 1].value, 1 + 0.7 / (0.7 * 0.3), 0.005);
    }
}
END_TEST

/* A target without terms is one for which theory is exact, and no fit changes its error. */
static bool can_learn(const Samples *samples, TargetKind kind) {
    for (const Sample *sample = samples->at; sample < samples->at + samples->count; sample++)
        for (size_t t = 0; t < sample->targets.list.count; t++)
            if (sample->targets.list.at[t].kind == kind && sample->targets.list.at[t].terms > 0)
                return true;
    return false;
}

START_TEST(a_tiny_fit_lowers_every_kind_of_error) {
    SCRATCH(scratch);
    Context cx = {.threads = 1};
    Samples samples;
    Trained trained;
    ck_assert_msg(gather_samples(1e-4, NULL, &samples, &scratch, &cx) == OK &&
                      train(&samples, 60, &trained, &scratch, &cx) == OK,
                  "%s", cx.message);
    size_t kinds = 0;
    for (TargetKind kind = 0; kind < TARGET_KINDS; kind++) {
        if (!can_learn(&samples, kind))
            continue;
        kinds++;
        ck_assert_double_le(trained.learned.squares[kind], 0.95 * trained.theory.squares[kind]);
    }
    ck_assert_uint_ge(kinds,
                      TARGET_KINDS - 1); /* Its one network has sizes by class or by demand. */
}
END_TEST

SUITE(learning, the_gradient_is_that_of_the_products_function,
      an_observation_counts_every_hop_and_route, a_probe_serves_priority_first, LONG_TESTS,
      a_tiny_fit_lowers_every_kind_of_error)
