/* The command line. */
#include "tests/support.h"

START_TEST(bad_usage_exits_2_with_the_nearest_name) {
    EXPECT(2, "usage", "weir");
    EXPECT(2, "the nearest is 'sweep'", "weir swep");
    EXPECT(2, "the nearest is '--threads'", "weir run $TEN --thread 2");
    EXPECT(2, "--shard does not apply to 'run'", "weir run $TEN --shard 0/2");
    EXPECT(2, "too few arguments", "weir run");
    EXPECT(2, "--threads: '0'", "weir run $TEN --threads 0");
    EXPECT(2, "needs a value", "weir run $TEN --set");
    EXPECT(2, "cannot read absent.ini", "weir run absent.ini");
    EXPECT(2, "'routing.methd'; the nearest known is 'routing.method'",
           "weir plan $TEN --set routing.methd=lp");
    SUCCEEDS("test ! -e results");
}
END_TEST

START_TEST(run_says_plainly_what_it_found) {
    EXPECT(0, "The partitioned model ignores lent capacity; use weights.method = target",
           "weir run $TEN --no-report && test -s results/villamizar10/classes.csv");
    EXPECT(0, "planned ratio 2.00, expected 1.07", "weir plan $TEN --no-report");
    EXPECT(0, "the simulation confirms",
           "weir run $TEN --no-report --set routing.method=bounded --set routing.bound=2.4ms && "
           "grep -q ,confirmed, results/villamizar10/paths.csv");
    SUCCEEDS("test -z \"$(weir plan $TEN --quiet --no-report 2>&1)\"");
    EXPECT(0, "10 nodes, 52 links", "weir check $TEN");
}
END_TEST

START_TEST(a_progress_bar_shows_on_a_terminal_only) {
    EXPECT(0, "left",
           "script -qec \"weir run $TEN --no-report --threads 1 --set "
           "simulation.packets=40000000\" /dev/null </dev/null | grep 'simulating \\['");
    SUCCEEDS("test -z \"$(weir run $TEN --no-report --threads 1 --set simulation.packets=8000000 "
             "2>&1 >/dev/null)\"");
}
END_TEST

START_TEST(replay_prints_rows_in_input_order) {
    put_file("t.csv", "Time;Class;Bytes\n0,5;b;1000\n0;a;1000\n0;a;1000\n0;a;1000\n");
    EXPECT(
        0, "time,class,bytes,departure\n0.5,b,1000,2\n0,a,1000,1\n0,a,1000,3\n0,a,1000,\n",
        "weir replay t.csv --scheduler priority --capacity 8kbit/s --weights b=1,a=1 --buffer 2");
    EXPECT(2, "t.csv:2: not in --weights: unknown class 'b'",
           "weir replay t.csv --capacity 1 --weights a=1");
    put_file("late.csv", "time,class,bytes\n1048576.000000001,a,64\n1048576.000000002,a,64\n");
    EXPECT(0, "1048576.00000000228\n1048576.000000002,a,64,1048576.00000000356\n",
           "weir replay late.csv --capacity 400Gbit/s");
}
END_TEST

START_TEST(generate_is_seeded_connected_and_exact_in_its_counts) {
    static const unsigned SIZES[][2] = {{2, 2},  {3, 3},  {3, 6},    {7, 9},    {7, 12},
                                        {7, 13}, {8, 56}, {30, 101}, {100, 244}};
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        PLAN(s, random_network(SIZES[i][0], SIZES[i][1], 4), AS_IS);
        ck_assert(s.scenario->network.nodes.count == SIZES[i][0] &&
                  link_count(s.scenario) == SIZES[i][1] &&
                  demand_count(s.scenario) == (size_t)SIZES[i][0] * (SIZES[i][0] - 1));
        SUCCEEDS("test -z \"$(cut -d, -f1,2 net/links.csv | sort | uniq -d)\"");
    }
    SUCCEEDS("weir generate --nodes 100 --links 244 --seed 4 -o same && weir generate --nodes 100 "
             "--links 244 -o other && diff -r net same && ! cmp net/links.csv other/links.csv");
    EXPECT(2, "need 10 to 90 directed links", "weir generate --nodes 10 --links 9 -o few");
}
END_TEST

START_TEST(failures_take_a_link_by_number_name_or_load) {
    SUCCEEDS("weir failures $TEN -o a --link 6 && weir failures $TEN -o b --link '2>6' --threads 1 "
             "--no-report && cmp a/failures.csv b/failures.csv && grep -q '<svg' a/report.html");
    EXPECT(0, "6,2,6,",
           "weir failures $TEN -o c --link busiest --no-report --quiet && cat c/failures.csv");
    SUCCEEDS("weir failures $TEN -o d --threads 1 --no-report && weir failures $TEN -o e --threads "
             "2 --no-report && diff -r d e && test $(wc -l <d/failures.csv) = 27");
    EXPECT(0, "rebalance all traffic",
           "weir failures $TEN -o f --link 6 --no-report --set routing.method=shortest");
    EXPECT(0, "did not converge",
           "weir failures $TEN -o f --link 6 --no-report --quiet --simulate --set "
           "simulation.packets=100");
    EXPECT(0, ",overloaded,",
           "weir failures $TEN -o f --link 6 --no-report --set routing.cost=bpr --set "
           "traffic.scale=3 && cat f/failures.csv");
    EXPECT(2, "no such link", "weir failures $TEN --link '1>2'");
}
END_TEST

START_TEST(diff_compares_plans_by_paths_and_flow) {
    put_scenario("from,to,capacity\na,b,9\na,b,4\n", "from,to,rate\na,b,8\n", "");
    SUCCEEDS("weir plan s.ini -o a --no-report && weir plan s.ini -o b --no-report --set "
             "routing.method=shortest --set routing.metric=inverse-capacity");
    EXPECT(0, "strong,2,1,8,8,1\n", "weir diff a a");
    EXPECT(0, "strong,0,0,0,0,0\nweak,1,0.5,", "weir diff a b");
}
END_TEST

START_TEST(every_example_is_offered_and_plans) {
    SUCCEEDS("for e in $(weir help examples | cut -d' ' -f1); do weir init $e $e && diff -r $e "
             "\"$SOURCE/scenarios/$e\" || exit 1; done; "
             "for s in */*.ini; do weir plan $s -o out --no-report --set weights.refine=no --set "
             "routing.feedback=model || exit 1; done; test -d fish -a -d three-classes");
}
END_TEST

/* tests/data/format-1 holds what version 0.1.0 wrote. It must keep opening, unchanged. */
START_TEST(stored_plans_and_sweeps_still_open) {
    SUCCEEDS("old=$SOURCE/tests/data/format-1; weir run $old/plan/scenario.ini -o a --no-report && "
             "weir plan $old/plan -o b --no-report --set routing.method=given "
             "--set routing.paths=paths.csv --set weights.method=given --set "
             "weights.file=queues.csv && weir diff $old/plan b | grep '^strong,[0-9]*,1,' && "
             "weir merge $old/shard0 $old/shard1 -o c && cmp c/sweep.csv $old/sweep.csv");
    SUCCEEDS("for t in classes pairs paths links queues; do for c in $(head -n 1 "
             "$SOURCE/tests/data/format-1/plan/$t.csv | tr , ' '); do head -n 1 a/$t.csv | grep "
             "-qw $c || exit 1; done; done; "
             "for k in $(cut -d, -f1 $SOURCE/tests/data/format-1/plan/summary.csv); do grep -q "
             "^$k, a/summary.csv || exit 1; done");
}
END_TEST

SUITE(commands, bad_usage_exits_2_with_the_nearest_name, run_says_plainly_what_it_found,
      a_progress_bar_shows_on_a_terminal_only, replay_prints_rows_in_input_order,
      generate_is_seeded_connected_and_exact_in_its_counts,
      failures_take_a_link_by_number_name_or_load, diff_compares_plans_by_paths_and_flow,
      every_example_is_offered_and_plans, stored_plans_and_sweeps_still_open)
