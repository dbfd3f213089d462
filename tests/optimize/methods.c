/* The baselines and the papers' load-balancing methods. */
#include "tests/support.h"

static const char *const EXACT[] = {"gallager", "flow-deviation;routing.variant=mixed",
                                    "flow-deviation;routing.variant=global",
                                    "flow-deviation;routing.variant=bertsekas-gallager"};

START_TEST(exact_methods_agree_under_every_cost) {
    for (unsigned seed = 0; seed < 4; seed++) {
        const char *cost = COST_NAMES[seed];
        PLAN(optimal, random_network(9 + seed, 30 + 3 * seed, seed),
             "traffic.load=0.7;routing.cost=%s", cost);
        for (size_t m = 0; m < COUNT_OF(EXACT); m++) {
            PLAN(s, "net/scenario.ini",
                 "traffic.load=0.7;routing.cost=%s;routing.tolerance=1e-5;routing.iterations=20000;"
                 "routing.method=%s",
                 cost, EXACT[m]);
            NEAR(s.plan->objective, optimal.plan->objective, 2e-4);
            ck_assert(s.plan->objective >= optimal.plan->objective * (1 - 1e-8));
        }
    }
}
END_TEST

START_TEST(plans_are_sound_at_any_iteration_limit) {
    static const char *const OTHERS[] = {"optimal",
                                         "lp",
                                         "lp-nlp",
                                         "flow-deviation;routing.variant=local",
                                         "greedy;routing.granularity=16;traffic.load=0.6",
                                         "ecmp",
                                         "shortest",
                                         "class-weighted",
                                         "joint",
                                         "alternating",
                                         "joint-lp",
                                         "bounded;routing.candidates=12;traffic.load=0.6"};
    for (unsigned seed = 0; seed < 4; seed++) {
        random_network(8 + seed, 23 + 5 * seed, 10 + seed);
        for (size_t m = 0; m < COUNT_OF(EXACT) + COUNT_OF(OTHERS); m++) {
            PLAN(s, "net/scenario.ini",
                 "class.a.share=0.3;class.b.share=0.7;traffic.load=0.9;routing.starts=3;routing."
                 "iterations=%u;routing.method=%s",
                 1 + seed * seed * seed,
                 m < COUNT_OF(EXACT) ? EXACT[m] : OTHERS[m - COUNT_OF(EXACT)]);
            check_plan(&s);
            ck_assert(s.plan->history.count > 0);
            ck_assert(
                plan_max_utilization(s.plan, s.scenario) < 1 ||
                strstr("shortest ecmp", s.scenario->settings.routing.method->descriptor.name));
            if (m < COUNT_OF(EXACT))
                WITHIN(s.plan->gap, independent_gap(&s), 1e-9);
        }
    }
}
END_TEST

/* From a, one branch forks again: routers give it half, where equal shares per path would give two
 * thirds. */
START_TEST(ecmp_splits_at_each_node_and_metrics_choose_paths) {
    put_scenario("from,to,capacity,delay,metric\na,b,10,1,1\na,c,40,1,5\nb,d,10,1,1\nb,e,10,1,2\nc,"
                 "f,40,0.1,1\nd,z,10,1,1\ne,z,10,1,1\nf,z,40,1,1\n",
                 "from,to,rate\na,z,8\n", "");
    PLAN(ecmp, "s.ini", "routing.method=ecmp");
    NEAR(find_path(&ecmp, "a>c>f>z", 0)->rate, 4, 1e-12);
    NEAR(find_path(&ecmp, "a>b>e>z", 0)->rate, 2, 1e-12);
    static const char *const CASES[][2] = {
        {"inverse-capacity", "a>c>f>z"}, {"delay", "a>c>f>z"}, {"given", "a>b>d>z"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        PLAN(s, "s.ini", "routing.method=shortest;routing.metric=%s", CASES[i][0]);
        NEAR(find_path(&s, CASES[i][1], 0)->rate, 8, 1e-12);
    }
    REFUSED(ERR_INPUT, "has no metric", TEN, "routing.method=shortest;routing.metric=given");
}
END_TEST

START_TEST(ecmp_survives_a_billion_equal_paths) {
    SCRATCH(scratch);
    Text links = {.arena = &scratch};
    text_add(&links, "from,to,capacity\n");
    for (int i = 0; i < 60; i++)
        text_add(&links, "%d,%d,10\n", i / 2, i / 2 + 1);
    PLAN(s, put_scenario(links.at, "from,to,rate\n0,30,8\n", ""), "routing.method=ecmp");
    check_plan(&s);
    for (size_t e = 0; e < 60; e++)
        NEAR(s.plan->flow[e], 4, 1e-12);
}
END_TEST

/* Pushing a unit from every node for as many steps as there are nodes leaves none, unless it
 * loops. */
static void check_fractions(const Study *s) {
    const size_t nodes = s->scenario->network.nodes.count;
    for (uint32_t destination = 1; destination < nodes; destination++) {
        double held[2][16] = {0};
        for (size_t v = 0; v < nodes; v++)
            held[0][v] = 1;
        double arrived = 0;
        for (size_t step = 0; step < nodes; step++) {
            memset(held[(step + 1) % 2], 0, sizeof held[0]);
            for (const Fraction *f = s->plan->fractions.at;
                 f < s->plan->fractions.at + s->plan->fractions.count; f++)
                if (f->destination == destination)
                    held[(step + 1) % 2][link_at(s->scenario, f->link)->to] +=
                        held[step % 2][link_at(s->scenario, f->link)->from] * f->fraction;
            arrived += held[(step + 1) % 2][destination];
        }
        NEAR(arrived, (double)nodes - 1, 1e-12);
    }
}

START_TEST(gallager_is_loop_free_at_every_iteration_and_descends) {
    for (int iterations = 1; iterations < 40; iterations++) {
        PLAN(s, TEN, "routing.method=gallager;traffic.scale=1.7;routing.iterations=%d", iterations);
        check_fractions(&s);
        for (size_t i = 1; i < s.plan->history.count; i++)
            ck_assert(s.plan->history.at[i].objective <=
                      s.plan->history.at[i - 1].objective * (1 + 1e-14));
    }
    PLAN(fixed, TEN, "routing.method=gallager;routing.step=1e12");
    NEAR(fixed.plan->objective, 30.868050357, 1e-6);
}
END_TEST

START_TEST(gallager_converges_on_a_loaded_network_in_few_iterations) {
    PLAN(s, random_network(30, 120, 2),
         "routing.method=gallager;traffic.load=0.7;routing.tolerance=1e-6;routing.iterations=400");
    ck_assert(s.plan->status == PLAN_CONVERGED && independent_gap(&s) < 2e-6);
}
END_TEST

START_TEST(gallager_converges_near_capacity) {
    const char *network = random_network(20, 70, 2);
    PLAN(best, network, "traffic.load=0.97");
    PLAN(s, network,
         "routing.method=gallager;traffic.load=0.97;routing.tolerance=1e-6;routing.iterations=400");
    ck_assert(s.plan->status == PLAN_CONVERGED);
    NEAR(s.plan->objective, best.plan->objective, 1e-5);
    check_plan(&s);
}
END_TEST

START_TEST(rounded_gallager_tables_split_equally) {
    PLAN(s, TEN, "routing.method=gallager;routing.next_hops=3");
    check_fractions(&s);
    check_plan(&s);
    for (size_t i = 0; i < s.plan->fractions.count; i++) {
        const double ways = 1 / s.plan->fractions.at[i].fraction;
        ck_assert(fabs(ways - round(ways)) < 1e-12 && ways < 3.5);
    }
    ck_assert(s.plan->objective > 30.869 && s.plan->objective < 32.5);
}
END_TEST

START_TEST(greedy_reproduces_table_6_1) {
    static const double CASES[][3] = {
        {1, 1.25, 1.7}, {2, 1.5, 1.75}, {8, 1.7, 1.8}, {32, 1.75, 1.8}};
    for (size_t i = 0; i < 2 * COUNT_OF(CASES); i++) {
        const char *order = i % 2 ? "descending" : "ascending";
        const double *row = CASES[i / 2];
        PLAN(s, TEN,
             "routing.method=greedy;routing.order=%s;routing.granularity=%g;traffic.scale=%g",
             order, row[0], row[1 + i % 2]);
        REFUSED(ERR_INFEASIBLE, "no room", TEN,
                "routing.method=greedy;routing.order=%s;routing.granularity=%g;traffic.scale=%g",
                order, row[0], row[1 + i % 2] + 0.05);
    }
    PLAN(coarse, TEN, "routing.method=greedy");
    PLAN(fine, TEN, "routing.method=greedy;routing.granularity=8");
    NEAR(coarse.plan->objective, 32.36549254, 1e-8);
    NEAR(fine.plan->objective, 31.68282143, 1e-8);
}
END_TEST

/* Whoever goes first takes the faster of two parallel links: by delay that is the demand from
 * afar. */
START_TEST(greedy_can_order_by_delay) {
    put_scenario("from,to,capacity\nfar,a,100\na,b,10\na,b,9\n", "from,to,rate\nfar,b,4\na,b,5\n",
                 "");
    PLAN(by_delay, "s.ini", "routing.method=greedy;routing.order=delay");
    PLAN(by_rate, "s.ini", "routing.method=greedy");
    ck_assert(by_delay.plan->flow[1] == 4 && by_rate.plan->flow[1] == 5);
}
END_TEST

START_TEST(local_deviation_expels_paths_and_scaling_finds_a_start) {
    PLAN(global, TEN,
         "routing.method=flow-deviation;routing.variant=global;routing.iterations=200;routing."
         "backup=no");
    PLAN(local, TEN, "routing.method=flow-deviation;routing.variant=local;routing.backup=no");
    NEAR(local.plan->objective, 30.868050357, 1e-5);
    ck_assert(local.plan->paths.count < 0.8 * (double)global.plan->paths.count);
    PLAN(full, TEN, "routing.method=flow-deviation;traffic.load=0.98;routing.iterations=20");
    ck_assert(plan_max_utilization(full.plan, full.scenario) < 1);
}
END_TEST

START_TEST(the_shape_counts_paths_lengths_and_loads) {
    PLAN(s,
         put_scenario("from,to,capacity\na,c,10\na,b,10\nb,c,10\n",
                      "from,to,rate\na,c,9\na,b,0.1\n", ""),
         AS_IS);
    const Shape *shape = &s.outcome.shape;
    ck_assert(shape->multiplicity.at[1].count == 1 && shape->multiplicity.at[2].count == 1 &&
              shape->extra_hops.at[1].count == 1);
    NEAR(shape->mean_multiplicity, 1.5, 1e-12);
    NEAR(shape->mean_extra_hops, 1 / 3.0, 1e-12);
    ck_assert(shape->utilization[(size_t)(2 * s.plan->flow[0])].count == 1);
}
END_TEST

SUITE(methods, gallager_converges_near_capacity,
      gallager_converges_on_a_loaded_network_in_few_iterations,
      exact_methods_agree_under_every_cost, plans_are_sound_at_any_iteration_limit,
      ecmp_splits_at_each_node_and_metrics_choose_paths, ecmp_survives_a_billion_equal_paths,
      gallager_is_loop_free_at_every_iteration_and_descends, rounded_gallager_tables_split_equally,
      greedy_reproduces_table_6_1, greedy_can_order_by_delay,
      local_deviation_expels_paths_and_scaling_finds_a_start,
      the_shape_counts_paths_lengths_and_loads)
