/* Sweeps, shards and merging. */
#include "study/grid.h"
#include "tests/support.h"

#define SWEEP                                                                            \
    "weir sweep $TEN --vary traffic.scale=1:2:0.5 --vary scheduler.kind=wfq,fifo --set " \
    "simulation.packets=100000 --no-report "

START_TEST(lists_and_ranges_multiply) {
    SCRATCH(scratch);
    Grid grid = {.points = 1};
    Context cx = {0};
    ck_assert(grid_add_axis(&grid, &scratch, "a=0.1:0.3:0.1,7", &cx) == OK &&
              grid_add_axis(&grid, &scratch, "b = 3 ms:1 ms:-1 ms", &cx) == OK &&
              grid_add_axis(&grid, &scratch, "c=64 B:0.5, 1500 B:0.5; 1000 B", &cx) == OK);
    ck_assert_uint_eq(grid.points, 24);
    ck_assert_str_eq(grid_value(&grid, 14, 0), "0.3");
    ck_assert_str_eq(grid_value(&grid, 14, 1), "2 ms");
    ck_assert_str_eq(grid_value(&grid, 14, 2), "64 B:0.5, 1500 B:0.5");
    static const char *const BAD[] = {"d",       "d=",           "d=1:2", "d=1:2:0",
                                      "d=2:1:1", "d=1ms:2s:1ms", "a=1",   "d=0:1:1e-9"};
    for (size_t i = 0; i < COUNT_OF(BAD); i++)
        ck_assert_msg(grid_add_axis(&grid, &scratch, BAD[i], &cx) == ERR_INPUT, "%s", BAD[i]);
}
END_TEST

START_TEST(a_point_is_the_run_and_an_infeasible_one_is_a_row) {
    SUCCEEDS(SWEEP
             "-o all && weir run $TEN --set traffic.scale=1.5 --set scheduler.kind=fifo --set "
             "simulation.packets=100000 --no-report -o one && "
             "grep '^1.5,fifo,3,converged' all/sweep.csv | grep -F \"$(tail -n 1 one/classes.csv | "
             "cut -d , -f -20)\" && "
             "test $(grep -c '^2,[a-z]*,[45],infeasible,' all/sweep.csv) = 4 && "
             "test -z \"$(head -n 1 all/sweep.csv | tr , '\\n' | sort | uniq -d)\"");
    EXPECT(0, "12 2.0",
           "gnuplot -e \"set datafile separator comma; set datafile columnheaders; stats "
           "'all/sweep.csv' using 'traffic.scale' nooutput; print STATS_records, STATS_max\"");
    EXPECT(2, "'wfg' is not one of", "weir sweep $TEN --vary scheduler.kind=wfq,wfg");
    SUCCEEDS("weir sweep $TEN --vary traffic.scale=1,1.5 --plan-only -o drawn && grep -q '<svg' "
             "drawn/report.html");
}
END_TEST

START_TEST(a_point_that_stops_at_a_limit_is_noted) {
    EXPECT(0, "stopped at a limit, first at point 1",
           "weir sweep $TEN --set routing.method=gallager --vary routing.iterations=100000,1 "
           "--plan-only --no-report");
}
END_TEST

START_TEST(shards_merge_to_the_same_bytes) {
    SUCCEEDS(
        SWEEP
        "-o all --threads 1 && for i in 0 1 2 3; do " SWEEP
        "--shard $i/4 -o s$i || exit 1; done && weir merge s3 s1 s0 s2 -o merged --no-report && "
        "cmp all/sweep.csv merged/sweep.csv && cmp all/scenario.ini merged/scenario.ini && " SWEEP
        "--shard 3/4 --seed 2 -o seed && " SWEEP "--shard 0/2 -o half");
    EXPECT(2, "shard 3/4 is missing", "weir merge s0 s1 s2 -o x");
    EXPECT(2, "shard 2 is repeated", "weir merge s0 s1 s2 s2 s3 -o x");
    EXPECT(2, "different sweeps", "weir merge s0 s1 s2 seed -o x");
    EXPECT(2, "one of 2", "weir merge s1 half -o x");
    EXPECT(2, "is unfinished", "truncate -s -5 s1/sweep.journal; weir merge s0 s1 s2 s3 -o x");
    EXPECT(2, "not a sweep folder", "weir merge . -o x");
}
END_TEST

START_TEST(a_killed_sweep_resumes_unless_its_input_changed) {
#define LONG \
    "weir sweep own --vary simulation.seed=1:12:1 --set simulation.packets=1000000 --no-report "
    EXPECT(0, "resuming",
           "weir init own; " LONG "-o whole; " LONG
           "-o cut --threads 1 & until grep -qs '^point 1 ' cut/sweep.journal; do sleep 0.02; "
           "done; kill -KILL $!; wait; "
           "printf 'point 11 9999 1\\nhalf a row' >>cut/sweep.journal; " LONG
           "-o cut && cmp whole/sweep.csv cut/sweep.csv");
    EXPECT(0, "starts afresh",
           "echo 1,2,1000 >>own/demands.csv; " LONG
           "-o cut && ! cmp whole/sweep.csv cut/sweep.csv");
}
END_TEST

SUITE(sweeps, lists_and_ranges_multiply, a_point_is_the_run_and_an_infeasible_one_is_a_row,
      a_point_that_stops_at_a_limit_is_noted, shards_merge_to_the_same_bytes,
      a_killed_sweep_resumes_unless_its_input_changed)
