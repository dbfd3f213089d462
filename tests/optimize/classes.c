/* Differentiating classes by routing and weights. */
#include "predict/analytic/textbook.h"
#include "tests/support.h"

static double weighted_delay(const Study *s, DelayModel model) {
    double sum = 0;
    for (size_t c = 0; c < class_count(s->scenario); c++)
        sum += class_at(s->scenario, c)->cost_weight * s->predicted[c].delay[model];
    return sum;
}

START_TEST(the_reference_figures_are_met_or_beaten) {
    static const double CASES[][5] = {{4, 4.78347e-3, 8.78273e-3, 8.28e-3, 7.42759e-3},
                                      {10, 10.31224e-3, 16.90633e-3, 15.61e-3, 14.59376e-3}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        PLAN(first, TEN, "class.gold.cost_weight=%g", CASES[i][0]);
        PLAN(second, TEN, "class.gold.cost_weight=%g;routing.method=class-weighted", CASES[i][0]);
        PLAN(joint, TEN, "class.gold.cost_weight=%g;routing.method=joint", CASES[i][0]);
        ck_assert(weighted_delay(&second, MODEL_MM1) <= CASES[i][1]);
        NEAR(weighted_delay(&first, MODEL_PARTITIONED), CASES[i][2], 1e-6);
        NEAR(weighted_delay(&second, MODEL_PARTITIONED), CASES[i][3], 0.02);
        ck_assert(weighted_delay(&joint, MODEL_PARTITIONED) <= CASES[i][4] && joint.plan->local);
    }
}
END_TEST

START_TEST(three_unequal_classes_do_no_worse_than_two_steps) {
    PLAN(first, THREE, "weights.method=sqrt");
    PLAN(second, THREE, "weights.method=sqrt;routing.method=class-weighted");
    NEAR(second.plan->objective, weighted_delay(&second, MODEL_MM1), 1e-9);
    ck_assert(weighted_delay(&second, MODEL_MM1) < weighted_delay(&first, MODEL_MM1));
    static const char *const METHODS[] = {"joint", "alternating"};
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        PLAN(s, THREE, "routing.method=%s", METHODS[i]);
        check_plan(&s);
        NEAR(s.plan->objective, weighted_delay(&s, MODEL_PARTITIONED), 1e-9);
        ck_assert(s.plan->objective < fmin(weighted_delay(&first, MODEL_PARTITIONED),
                                           weighted_delay(&second, MODEL_PARTITIONED)));
    }
}
END_TEST

START_TEST(joint_lp_keeps_to_the_lp_paths_and_beats_two_steps_on_them) {
    PLAN(lp, THREE, "routing.method=lp;weights.method=sqrt");
    PLAN(nlp, THREE, "routing.method=lp-nlp;weights.method=sqrt");
    PLAN(s, THREE, "routing.method=joint-lp");
    ck_assert(s.plan->objective <= weighted_delay(&nlp, MODEL_PARTITIONED));
    for (size_t p = 0; p < s.plan->paths.count; p++) {
        SCRATCH(scratch);
        Text name = {.arena = &scratch};
        describe_path(&name, &s.scenario->network, &s.plan->paths.at[p]);
        find_path(&lp, name.at, demand_at(s.scenario, s.plan->paths.at[p].demand)->cls);
    }
}
END_TEST

static double link_objective(const Study *s, size_t link, const double *weight) {
    double sum = 0;
    for (size_t c = 0; c < 3; c++) {
        const Class *cls = class_at(s->scenario, c);
        const double flow = s->plan->class_flow[3 * link + c];
        if (flow > 0)
            sum += cls->cost_weight * flow / s->plan->class_rate[c] *
                   partitioned_delay(weight[c] * link_at(s->scenario, link)->capacity, flow,
                                     mean_bits(&cls->source));
    }
    return sum;
}

START_TEST(no_nudge_improves_square_root_weights) {
    PLAN(s, THREE, "weights.method=sqrt");
    size_t absent = 0;
    for (size_t q = 0; q < queue_count(s.scenario); q++) {
        const double *weight = &s.plan->weight[q / 3 * 3];
        absent += s.plan->class_flow[q] == 0 && weight[q % 3] == 0;
        for (size_t other = 0; other < 3 && weight[q % 3] > 0; other++) {
            double nudged[] = {weight[0], weight[1], weight[2]};
            nudged[q % 3] -= 1e-4;
            nudged[other] += 1e-4;
            ck_assert(link_objective(&s, q / 3, nudged) >=
                      link_objective(&s, q / 3, weight) * (1 - 1e-12));
        }
    }
    ck_assert(absent > 0 && isfinite(weighted_delay(&s, MODEL_PARTITIONED)));
}
END_TEST

/* Two equal links, and each class alone nearly fills half: the best plan gives each class its
 * own. */
START_TEST(joint_leaves_the_symmetric_point_for_the_true_optimum) {
    PLAN(s,
         put_scenario("from,to,capacity\na,b,8000\na,b,8000\n", "from,to,rate\na,b,8000\n",
                      "[class.x]\n[class.y]\n"),
         "routing.method=joint");
    NEAR(s.plan->objective, 2 * 2, 1e-9);
}
END_TEST

START_TEST(class_ratio_meets_its_ratios_at_little_cost) {
    PLAN(weighted, TEN, "routing.method=class-weighted");
    const double ratio = predicted_ratio(&weighted.outcome.prediction, 1, MODEL_MM1, MEASURE_TOTAL);
    PLAN(same, TEN, "routing.method=class-ratio;class.silver.ratio=%.12g", ratio);
    NEAR(predicted_ratio(&same.outcome.prediction, 1, MODEL_MM1, MEASURE_TOTAL), ratio, 1e-5);
    NEAR(same.predicted[0].delay[MODEL_MM1], weighted.predicted[0].delay[MODEL_MM1],
         2e-3); /* Susitaival 6.3.1 */
    PLAN(three, THREE, "routing.method=class-ratio;weights.method=fixed");
    NEAR(predicted_ratio(&three.outcome.prediction, 1, MODEL_MM1, MEASURE_TOTAL), 2, 1e-4);
    NEAR(predicted_ratio(&three.outcome.prediction, 2, MODEL_MM1, MEASURE_TOTAL), 2.4, 1e-4);
    check_plan(&three);
    REFUSED(ERR_INFEASIBLE, "the nearest was y 1 for 2", one_link(0.3, 0.3, 0.5),
            "routing.method=class-ratio;class.y.ratio=2");
    REFUSED(ERR_INPUT, "needs class.NAME.ratio", TEN, "routing.method=class-ratio");
}
END_TEST

static void check_link_ratios(const Study *s) {
    for (size_t q = 0; q < queue_count(s->scenario); q++) {
        const size_t classes = class_count(s->scenario), c = q % classes;
        const Forecast *queues = &s->outcome.prediction.queues[q - c];
        if (c > 0)
            NEAR(queues[c].delay[MODEL_PARTITIONED] / queues[0].delay[MODEL_PARTITIONED],
                 class_at(s->scenario, c)->ratio, 1e-9);
    }
}

/* From the optimal routing, where the classes are alike, the descent misses some of these. */
START_TEST(class_ratio_leaves_no_holes_in_its_range) {
    put_scenario("from,to,capacity\ns,t,1e7\ns,a,2e7\na,t,2e7\n", "from,to,rate\ns,t,1e7\n",
                 "[class.gold]\n[class.silver]\n[routing]\nmethod = class-ratio\nstarts = 20\n");
    for (int percent = 70; percent <= 150; percent += 5) {
        PLAN(s, "s.ini", "class.silver.ratio=%g", percent / 100.0);
        NEAR(predicted_ratio(&s.outcome.prediction, 1, MODEL_MM1, MEASURE_TOTAL), percent / 100.0,
             1e-4);
    }
    /* At a fifth of the load a grid of 500 steps over both classes' splits gives at most 1.0741. */
    REFUSED(ERR_INFEASIBLE, "the nearest was silver 1.074 for 3", "s.ini",
            "traffic.scale=0.2;class.silver.ratio=3");
}
END_TEST

START_TEST(link_ratio_holds_on_every_link) {
    PLAN(weights, THREE, "weights.method=link-ratio;network.propagation=no");
    PLAN(weighted, THREE, "routing.method=link-ratio;network.propagation=no");
    PLAN(plain, THREE, "routing.method=link-ratio;network.propagation=no;routing.cost_weights=no");
    check_link_ratios(&weights);
    check_link_ratios(&weighted);
    check_link_ratios(&plain);
    ck_assert(weighted_delay(&weighted, MODEL_PARTITIONED) <
              fmin(weighted_delay(&weights, MODEL_PARTITIONED),
                   weighted_delay(&plain, MODEL_PARTITIONED)));
    PLAN(corrected, one_link(0.2, 0.4, 0.5), "weights.method=link-ratio;class.y.ratio=3");
    NEAR(corrected.plan->weight[0], (3 + 0.2 - 3 * 0.4) / 4,
         1e-12); /* (5.8), as it should have been printed */
}
END_TEST

START_TEST(inflation_steers_the_lower_class_away) {
    double before = 0;
    for (int inflation = 0; inflation <= 4; inflation += 2) {
        PLAN(s, TEN, "routing.method=greedy;routing.granularity=4;routing.inflation=%g",
             inflation / 2.0);
        check_plan(&s);
        ck_assert(predicted_ratio(&s.outcome.prediction, 1, MODEL_MM1, MEASURE_TOTAL) >
                  before + 0.02);
        before = predicted_ratio(&s.outcome.prediction, 1, MODEL_MM1, MEASURE_TOTAL);
    }
}
END_TEST

START_TEST(inversions_are_counted_per_pair) {
    put_file("weights.csv",
             "link,class,weight\n1,x,3\n1,y,1\n2,x,1\n2,y,3\n3,x,3\n3,y,1\n4,x,1\n4,y,1\n");
    RUN(s,
        put_scenario("from,to,capacity\na,b,1e6\nc,d,1e6\ne,f,1e6\ng,h,1e6\n",
                     "from,to,rate,class\na,b,4e5,\nc,d,4e5,\ne,f,4e5,\ng,h,4e5,y\n",
                     "[class.x]\n[class.y]\n"),
        "weights.method=given;weights.file=weights.csv");
    NEAR(s.outcome.inversions[MODEL_PARTITIONED], 1 / 3.0, 1e-12);
    NEAR(s.outcome.inversions_sim, 1 / 3.0, 1e-12);
    ck_assert(s.outcome.inversions[MODEL_MM1] == 0);
}
END_TEST

SUITE(classes, the_reference_figures_are_met_or_beaten,
      three_unequal_classes_do_no_worse_than_two_steps,
      joint_lp_keeps_to_the_lp_paths_and_beats_two_steps_on_them,
      no_nudge_improves_square_root_weights, joint_leaves_the_symmetric_point_for_the_true_optimum,
      class_ratio_meets_its_ratios_at_little_cost, class_ratio_leaves_no_holes_in_its_range,
      link_ratio_holds_on_every_link, inflation_steers_the_lower_class_away,
      inversions_are_counted_per_pair)
