/* Nodes, shared risks and the realistic recoveries, against values worked out by hand. Packets are
 * 1000 B, so 8000 bit/s is one packet a second. */
#include "tests/rows.h"
#include "tests/study/failing.h"

#define FAILING "weir failures s.ini -o out --no-report --threads 1 "
#define FAILURE(row, column) csv_number("out/failures.csv", row, column)
#define OF_CLASS(row, column) csv_number("out/failure-classes.csv", row, column)

/* From s to t directly, by a thin route through m, or by a thick but longer one through x and y. */
static void three_routes(const char *demands, const char *rest) {
    SCRATCH(scratch);
    put_scenario(
        "from,to,capacity,risks\ns,t,160000,duct\ns,m,32000,duct bridge\nm,t,32000,\n"
        "s,x,128000,\nx,y,128000,bridge\ny,t,128000,\n",
        arena_format(&scratch, "from,to,rate\n%s", demands),
        arena_format(&scratch, "%s[network]\nduplex = yes\n[routing]\nmethod = ecmp\n", rest));
}

START_TEST(an_igp_reconverges_on_the_thin_route) {
    three_routes("s,t,36000\n", "");
    EXPECT(0, "The worst failure is link 1 (s>t)", FAILING);
    NEAR(FAILURE("link 1 ", "utilization_rerouted"), 36 / 32.0, 1e-12);
    ck_assert(csv_reads("out/failures.csv", "link 1 ", "status_rerouted", "overloaded"));
    ck_assert(csv_reads("out/failures.csv", "link 1 ", "status_reoptimized", "feasible"));
    NEAR(FAILURE("link 3 ", "utilization_rerouted"), 36 / 160.0, 1e-12);
    NEAR(csv_number("out/worst.csv", "5,m,t", "utilization"), 36 / 32.0, 1e-12);
    ck_assert(csv_reads("out/worst.csv", "5,m,t", "cause", "link 1 (s>t)"));
    NEAR(csv_number("out/worst.csv", "1,s,t", "utilization"), 36 / 160.0, 1e-12);
    ck_assert(csv_number("out/worst.csv", "7,s,x", "utilization") == 0);
}
END_TEST

START_TEST(traffic_of_a_failed_node_is_not_counted_as_cut_off) {
    three_routes("s,t,1000\ns,x,200\nx,t,30\ns,y,4\n", "");
    SUCCEEDS(FAILING "--node each");
    ck_assert(FAILURE("node x", "rate_failed_nodes") == 230 &&
              FAILURE("node x", "rate_cut_off_rerouted") == 0);
    SUCCEEDS(FAILING "--node x --node t --together");
    ck_assert(FAILURE("node x + node t", "rate_failed_nodes") == 1230 &&
              FAILURE("", "rate_cut_off_rerouted") == 4);
    EXPECT(2, "nowhere", FAILING "--node nowhere");
}
END_TEST

START_TEST(a_shared_risk_takes_all_its_links) {
    three_routes("s,t,32000\n", "");
    SUCCEEDS(FAILING "--risk each");
    ck_assert(csv_reads("out/failures.csv", "risk duct", "links_down", "1 2 3 4"));
    ck_assert(csv_reads("out/failures.csv", "risk bridge", "links_down", "3 4 9 10"));
    NEAR(FAILURE("risk duct", "delay_mm1_rerouted"), 3 / 12.0, 1e-9);
    SUCCEEDS(FAILING "--risk bridge --link 1 --together");
    ck_assert(FAILURE("", "rate_cut_off_rerouted") == 32000);
    EXPECT(2, "tunnel", FAILING "--risk tunnel");
}
END_TEST

/* The back-up shares the thin link with m's own traffic. Only a new path avoids it. */
START_TEST(protection_moves_only_the_traffic_that_was_hit) {
    three_routes("s,t,8000\nm,t,20000\n", "");
    SUCCEEDS(FAILING "--link 1 --recovery protected");
    NEAR(FAILURE("", "utilization_protected"), 28 / 32.0, 1e-9);
    ck_assert(csv_reads("out/recovered-routes.csv", "m,t,m>t", "fate", "kept"));
    ck_assert(csv_reads("out/recovered-routes.csv", "s,t,s>t", "fate", "failed"));
    ck_assert(csv_reads("out/recovered-routes.csv", "s>m>t", "fate", "backup"));
    SUCCEEDS("weir headroom s.ini --link 1 --recovery protected -o room --no-report");
    ck_assert(csv_reads("room/paths.csv", "s>m>t", "role", "active"));
    SUCCEEDS(FAILING "--link 1 --recovery reoptimized");
    ck_assert(FAILURE("", "utilization_reoptimized") < 0.6);
    ck_assert(csv_reads("out/recovered-routes.csv", "s,t,s>x>y>t", "fate", "new"));
}
END_TEST

START_TEST(protection_leaves_every_surviving_path_its_traffic) {
    PLAN(s, TEN, "routing.backup=yes");
    FAIL_EACH_LINK(study, &s, false, .leading = RECOVER_PROTECTED, .only_leading = true);
    for (size_t i = 0; i < study.failures.count; i++) {
        const Failure *failure = &study.failures.at[i];
        SCRATCH(scratch);
        double *unhit = NEW(&scratch, double, link_count(s.scenario));
        for (const Path *path = s.plan->paths.at; path < s.plan->paths.at + s.plan->paths.count;
             path++)
            for (uint32_t hop = 0; hop < path->hops && !is_hit(&failure->what, path); hop++)
                unhit[path->links[hop]] += path->rate;
        for (size_t e = 0; e < link_count(s.scenario); e++) {
            const double moved = failure->recoveries[RECOVER_PROTECTED].flow[e] - unhit[e];
            ck_assert(isnan(moved) || (moved > -1e-3 && moved < failure->rate_hit + 1e-3));
        }
    }
}
END_TEST

/* The first thin link is offered 6 packets a second and serves 4. Gold's 1 passes, and so 3 of
 * bulk's 5 do. */
START_TEST(weights_protect_a_class_in_overload) {
    three_routes(
        "s,t,48000\n",
        "[scheduler]\nbuffer = 50\n[class.gold]\nshare = 0.1666666666666667\nweight = 9\n"
        "bound = 3 s\n[class.bulk]\nshare = 0.8333333333333333\nweight = 1\nloss_bound = 0.01\n");
    SUCCEEDS(FAILING "--link 1 --recovery rerouted --simulate --set simulation.packets=200000");
    WITHIN(OF_CLASS(",bulk,", "loss_sim"), 0.4, 0.02);
    WITHIN(OF_CLASS(",bulk,", "loss_model"), 0.4, 0.02);
    ck_assert(OF_CLASS(",gold,", "loss_sim") < 1e-6);
    NEAR(OF_CLASS(",gold,", "delay_model"), OF_CLASS(",gold,", "delay_sim"), 0.1);
    ck_assert(csv_reads("out/failure-classes.csv", ",gold,", "verdict", "met"));
    ck_assert(csv_reads("out/failure-classes.csv", ",bulk,", "verdict", "missed"));
    SUCCEEDS(FAILING "--link 1 --recovery rerouted --set scheduler.kind=fifo");
    ck_assert(csv_reads("out/failure-classes.csv", ",gold,", "verdict", "missed"));
}
END_TEST

START_TEST(the_recovered_plan_runs_and_gives_the_same_delay) {
    SUCCEEDS(
        "weir failures \"$SOURCE/scenarios/backbone/scenario.ini\" -o out --link 5 --no-report && "
        "weir plan out/recovered.ini -o again --no-report");
    NEAR(csv_number("again/classes.csv", "video", "sojourn_model"),
         OF_CLASS("rerouted,video", "sojourn_model"), 1e-6);
}
END_TEST

/* After the direct link fails, two M/M/1 queues that serve 4 a second take 1 s at 2 a second. */
START_TEST(headroom_is_that_of_the_worst_failure) {
    three_routes("s,t,8000\n", "[scheduler]\nkind = fifo\nbuffer = inf\n");
    SUCCEEDS("weir headroom s.ini --failures --plan-only -o out --no-report");
    NEAR(csv_number("out/summary.csv", "", "scale"), 4, 0.002);
    ck_assert(csv_reads("out/headroom-failures.csv", "", "cause", "link 1 (s>t)"));
    NEAR(csv_number("out/headroom-failures.csv", "link 3 ", "scale"), 20, 0.002);
    SUCCEEDS(
        "weir headroom s.ini --failures --recovery reoptimized --plan-only -o out --no-report");
    NEAR(csv_number("out/summary.csv", "", "scale"), 20, 0.002);
    SUCCEEDS("weir headroom s.ini --failures --recovery protected --plan-only -o out --no-report "
             "--set traffic.scale=2");
    NEAR(csv_number("out/summary.csv", "", "scale"), 4, 0.002);

    SUCCEEDS(
        "weir headroom s.ini --failures --plan-only -o out --no-report --set class.x.bound=1s");
    NEAR(csv_number("out/summary.csv", "", "scale"), 2, 0.05);
}
END_TEST

/* The plan for 12 a second splits evenly over two links that serve 10. Then a's direct demand grows
 * from nothing to 2 a second on the second link of one route. */
START_TEST(holding_a_plan_costs_what_the_formula_says) {
    put_scenario("from,to,capacity\ns,a,1e15\na,t,80000\ns,t,80000\n", "from,to,rate\ns,t,96000\n",
                 "[scheduler]\nkind = fifo\nbuffer = inf\n");
    put_file("day-1.csv", "from,to,rate\ns,t,96000\n");
    put_file("day-2.csv", "from,to,rate\ns,t,96000\na,t,16000\n");
    SUCCEEDS("weir sweep s.ini --plan-only --no-report -o out --vary 'traffic.demands=day-*.csv' "
             "--vary routing.hold=none,splits,paths && test $(wc -l <out/sweep.csv) = 7");
    const double held = (6 / 4.0 + 8 / 2.0) / 14, afresh = 1 / 3.0;
    NEAR(csv_number("out/sweep.csv", "day-2.csv,splits", "delay_mm1"), held, 1e-5);
    NEAR(csv_number("out/sweep.csv", "day-2.csv,paths", "delay_mm1"), afresh, 1e-5);
    NEAR(csv_number("out/sweep.csv", "day-2.csv,none", "delay_mm1"), afresh, 1e-5);
    NEAR(csv_number("out/sweep.csv", "day-2.csv,splits", "holding_cost"), held / afresh - 1, 1e-4);
    WITHIN(csv_number("out/sweep.csv", "day-1.csv,splits", "holding_cost"), 0, 1e-6);
    EXPECT(2, "night-*.csv", "weir sweep s.ini -o none --vary 'traffic.demands=night-*.csv'");
}
END_TEST

/* At the planned load the long route is not worth using; later it would be. */
START_TEST(held_paths_do_not_gain_a_route) {
    three_routes("s,t,1000\n", "");
    put_file("peak.csv", "from,to,rate\ns,t,152000\n");
    PLAN(s, "s.ini",
         "routing.method=optimal;traffic.demands=peak.csv;traffic.planned_for=demands.csv;routing."
         "hold=paths");
    check_plan(&s);
    ck_assert(s.plan->paths.count == 1 && find_path(&s, "s>t", 0)->rate == 152000);
}
END_TEST

/* Either of two links may fail, and leaves the other as an M/M/1 queue of 100 or of 101 or 110
 * packets a second. The bound of 20 ms leaves 50 of them to spare. */
START_TEST(failures_near_the_worst_are_simulated_too) {
    for (int near = 0; near < 2; near++) {
        put_scenario(near ? "from,to,capacity\ns,t,800000\ns,t,808000\n"
                          : "from,to,capacity\ns,t,800000\ns,t,880000\n",
                     "from,to,rate\ns,t,8000\n",
                     "[scheduler]\nkind = fifo\nbuffer = inf\n[class.x]\nbound = 20 ms\n");
        SUCCEEDS("weir headroom s.ini --failures -o out --no-report");
        NEAR(csv_number("out/summary.csv", "", "scale"), 50, 0.03);
        ck_assert(csv_reads("out/headroom-failures.csv", "link 2 ", "basis", "simulation"));
        ck_assert(csv_reads("out/headroom-failures.csv", "link 1 ", "basis",
                            near ? "simulation" : "model"));
        ROW(first, "out/headroom-failures.csv", 0);
        ROW(second, "out/headroom-failures.csv", 1);
        ck_assert(row_number(&first, "scale") < row_number(&second, "scale"));
        NEAR(csv_number("out/summary.csv", "", "scale"), row_number(&first, "scale"), 0);
    }
}
END_TEST

SUITE(recoveries, an_igp_reconverges_on_the_thin_route,
      traffic_of_a_failed_node_is_not_counted_as_cut_off, a_shared_risk_takes_all_its_links,
      protection_moves_only_the_traffic_that_was_hit,
      protection_leaves_every_surviving_path_its_traffic, weights_protect_a_class_in_overload,
      the_recovered_plan_runs_and_gives_the_same_delay, headroom_is_that_of_the_worst_failure,
      holding_a_plan_costs_what_the_formula_says, held_paths_do_not_gain_a_route,
      failures_near_the_worst_are_simulated_too)
