/* The predictions that have exact answers. */
#include "predict/analytic/finite.h"
#include "predict/analytic/fluid.h"
#include "tests/predict/gps_chain.h"
#include "tests/support.h"

START_TEST(two_class_gps_matches_the_reference) {
    static const double CASES[][5] = {{0.3, 0.3, 0.6, 2.22449, 2.77551},
                                      {0.4, 0.4, 0.55, 4.34031, 5.65969},
                                      {0.4, 0.4, 0.7, 2.89454, 7.10546},
                                      {0.2, 0.6, 0.5, 2.79616, 5.73461},
                                      {0.45, 0.45, 0.52, 8.86731, 11.13269}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        PLAN(s, one_link(CASES[i][0], CASES[i][1], CASES[i][2]), AS_IS);
        for (size_t c = 0; c < 2; c++)
            NEAR(s.predicted[c].delay[MODEL_GPS], CASES[i][3 + c], 3e-6);
    }
}
END_TEST

START_TEST(two_class_gps_matches_a_markov_chain_at_high_load_and_unequal_sizes) {
    static const ClassLoad CASES[][2] = {
        {{0.45, 1, 1, 0.6, .quantum = 0}, {0.5, 1, 1, 0.4, .quantum = 0}},
        {{0.25, 0.2, 0.2, 0.45, .quantum = 0}, {0.7, 1, 1, 0.55, .quantum = 0}},
        {{0.5, 3, 3, 0.8, .quantum = 0}, {0.3, 1, 1, 0.2, .quantum = 0}},
        {{0.3, 1, 1, 0.05, .quantum = 0}, {0.1, 4, 4, 0.95, .quantum = 0}}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        double delay[2];
        fluid_pair(CASES[i][0], CASES[i][1], delay);
        NEAR(delay[0], solve_gps_chain(CASES[i][0], CASES[i][1], 69, 699).delay, 1e-4);
    }
}
END_TEST

/* Under pre-emptive priority a class takes its own transmission over the share that those above
 * leave, and the residual work of all down to it over that share and the next. */
START_TEST(gps_with_any_sizes_tends_to_pre_emptive_priority) {
    SCRATCH(scratch);
    Fluid fluid = fluid_create(&scratch, 3);
    const ClassLoad classes[] = {{0.1, 4, 2, 1, .quantum = 0},
                                 {0.3, 1, 3, 1e-7, .quantum = 0},
                                 {0.2, 2, 1, 1e-14, .quantum = 0}};
    fluid_solve(&fluid, classes, 3);
    NEAR(fluid.fluid_delay[0], 4 + 0.2 / 0.9, 1e-4);
    NEAR(fluid.fluid_delay[1], 1 / 0.9 + 1.1 / (0.9 * 0.6), 1e-4);
    NEAR(fluid.fluid_delay[2], 2 / 0.6 + 1.3 / (0.6 * 0.4), 1e-4);
}
END_TEST

START_TEST(many_class_gps_conserves_work_and_reaches_its_limits) {
    SCRATCH(scratch);
    Fluid fluid = fluid_create(&scratch, 4);
    ClassLoad classes[] = {{0.1, 0.5, 0.5, 0.4, .quantum = 0},
                           {0.3, 1, 1, 0.1, .quantum = 0},
                           {0.25, 2, 2, 0.3, .quantum = 0},
                           {0.2, 1, 1, 0.2, .quantum = 0}};
    fluid_solve(&fluid, classes, 4);
    double work = 0;
    for (size_t i = 0; i < 4; i++)
        work += classes[i].load * fluid.fluid_delay[i];
    NEAR(work, (0.05 + 0.3 + 0.5 + 0.2) / 0.15, 1e-10);
    for (size_t i = 0; i < 4; i++)
        classes[i].weight = pow(1e-7, (double)i);
    fluid_solve(&fluid, classes, 4);
    NEAR(fluid.fluid_delay[2], 2 / 0.6 + 0.85 / (0.6 * 0.35), 1e-4); /* pre-emptive priority */
    for (size_t i = 0; i < 4; i++)
        classes[i] = (ClassLoad){0.2, 1, 1, 0.25, .quantum = 0};
    fluid_solve(&fluid, classes, 4);
    NEAR(fluid.fluid_delay[3], 5, 1e-7);
}
END_TEST

START_TEST(textbook_models_on_the_ten_node_network) {
    PLAN(s, TEN, "class.gold.cost_weight=10");
    NEAR(s.outcome.prediction.overall.delay[MODEL_MM1], 0.97586e-3, 1e-5);
    NEAR(10 * s.predicted[0].delay[MODEL_PARTITIONED] + s.predicted[1].delay[MODEL_PARTITIONED],
         16.90633e-3, 1e-6);
    NEAR(predicted_ratio(&s.outcome.prediction, 1, MODEL_PARTITIONED, MEASURE_TOTAL), sqrt(10),
         1e-9);
    NEAR(predicted_ratio(&s.outcome.prediction, 1, MODEL_GPS, MEASURE_TOTAL), 1.194, 5e-4);
}
END_TEST

START_TEST(paths_and_pairs_add_up_their_queues) {
    PLAN(s,
         put_scenario("from,to,capacity,delay\na,b,8000,2\nb,c,16000,3\n",
                      "from,to,rate\na,c,2000\na,b,2000\n", "[class.x]\nweight=3\n[class.y]\n"),
         AS_IS);
    const uint32_t far = traffic_find(&s.scenario->traffic, 0, 2, 0);
    NEAR(s.outcome.prediction.pairs[far].delay[MODEL_MM1], 5 + 2 + 8000 / 14000.0, 1e-12);
    NEAR(s.outcome.prediction.pairs[far].delay[MODEL_PARTITIONED], 5 + 2 + 8000 / 11000.0, 1e-12);
    NEAR(s.predicted[0].delay[MODEL_MM1], 4 + (3 + 8000 / 14000.0) / 2, 1e-12);
    ck_assert(
        isinf(s.predicted[1]
                  .delay[MODEL_PARTITIONED])); /* y's share of the first link is just its flow */
}
END_TEST

START_TEST(fifo_is_pollaczek_khinchine_and_priority_is_cobham) {
    static const char SIZES[] = "class.x.packet_size=500 B;class.x.size_distribution=fixed";
    const double residual = 0.3 * 0.25 + 0.5;
    PLAN(fifo, one_link(0.3, 0.5, 0.5), "scheduler.kind=fifo;%s", SIZES);
    NEAR(fifo.predicted[0].delay[MODEL_BEST], 0.5 + residual / 0.2, 1e-12);
    PLAN(priority, "s.ini", "scheduler.kind=priority;%s", SIZES);
    NEAR(priority.predicted[0].delay[MODEL_BEST], 0.5 + residual / 0.7, 1e-12);
    NEAR(priority.predicted[1].delay[MODEL_BEST], 1 + residual / (0.7 * 0.2), 1e-12);
}
END_TEST

/* Two sizes a hair apart take the general solver, and equal ones the closed form. */
START_TEST(finite_queues_match_direct_sums) {
    static const double LOADS[] = {0.3, 0.9, 1, 1.4, 50}, ROOMS[] = {1, 2, 10, 150};
    const SourceLaw law = {.size = {1, {1}, {1}}}, twin = {.size = {1, {1 + 1e-12}, {1}}};
    Context cx = {0};
    for (size_t i = 0; i < COUNT_OF(LOADS) * COUNT_OF(ROOMS) * 2; i++) {
        const double load = LOADS[i / 2 % COUNT_OF(LOADS)], room = ROOMS[i / 2 / COUNT_OF(LOADS)];
        double total = 0, held = 0;
        for (int n = 0; n <= room; n++)
            total += pow(load, n), held += n * pow(load, n);
        const double loss = pow(load, room) / total;
        FiniteQueue queue;
        ck_assert(
            solve_finite_queue((const Inflow[]){{&law, load / 2}, {i % 2 ? &twin : &law, load / 2}},
                               2, 1, room, &queue, &cx) == OK);
        WITHIN(queue.loss, loss, 1e-5 * loss + 1e-25);
        NEAR(queue.wait + 1, held / total / (load * (1 - loss)), 1e-5);
    }
    const SourceLaw fixed = {.size = {1, {1}, {1}}, .distribution = SIZES_FIXED};
    FiniteQueue queue;
    ck_assert(solve_finite_queue(&(Inflow){&fixed, 0.8}, 1, 1, 2, &queue, &cx) == OK);
    NEAR(queue.loss, 1 - 1 / (exp(-0.8) + 0.8), 1e-12); /* M/D/1/2 */
}
END_TEST

SUITE(formulas, gps_with_any_sizes_tends_to_pre_emptive_priority,
      two_class_gps_matches_the_reference,
      two_class_gps_matches_a_markov_chain_at_high_load_and_unequal_sizes,
      many_class_gps_conserves_work_and_reaches_its_limits, textbook_models_on_the_ten_node_network,
      paths_and_pairs_add_up_their_queues, fifo_is_pollaczek_khinchine_and_priority_is_cobham,
      finite_queues_match_direct_sums)
