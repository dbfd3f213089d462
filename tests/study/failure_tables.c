/* The tables of `weir failures` and `weir diff`, against values worked out by hand. Packets are
 * 1000 B, so 8000 bit/s is one packet a second. */
#include "tests/rows.h"

/* Of the only row. */
static double number(const char *column) {
    SUCCEEDS("test $(wc -l <out/failures.csv) = 2");
    return csv_number("out/failures.csv", "", column);
}

static bool reads(const char *column, const char *wanted) {
    return csv_reads("out/failures.csv", "", column, wanted);
}

#define FAILING "weir failures s.ini -o out --no-report --threads 1 "
#define SHORTEST \
    "[scheduler]\nkind = fifo\n[routing]\nmethod = shortest\nmetric = inverse-capacity\n"
/* Link 2 carries a's traffic, and link 5 is its reverse. The back-up is one of links 3 and 4. */
#define BUNDLE "from,to,capacity\nb,c,8e5\na,b,160000\na,b,64000\na,b,64000\nb,a,160000\n"

/* Four packets a second move to one link that serves eight, or to two: M/D/1 at loads 1/2 and
 * 1/4. */
START_TEST(delays_after_a_failure_are_those_of_the_queues_left) {
    put_scenario(BUNDLE, "from,to,rate\na,b,32000\n", "size_distribution = fixed\n" SHORTEST);
    SUCCEEDS(FAILING "--link 2 --simulate --set simulation.packets=200000");
    ck_assert(reads("link", "2") && reads("from", "a") && reads("to", "b") &&
              reads("reverse_link", "5"));
    ck_assert(reads("status_backup", "feasible") && reads("status_reoptimized", "feasible"));
    NEAR(number("utilization_backup"), 0.5, 1e-9);
    NEAR(number("utilization_reoptimized"), 0.25, 1e-6);
    NEAR(number("delay_mm1_backup"), 1 / 4.0, 1e-9);
    NEAR(number("delay_mm1_reoptimized"), 1 / 6.0, 1e-6);
    NEAR(number("delay_model_backup"), 3 / 16.0, 1e-6);
    NEAR(number("delay_model_reoptimized"), 7 / 48.0, 1e-6);
    const double wide = number("delay_ci_backup"), narrow = number("delay_ci_reoptimized");
    WITHIN(number("delay_sim_backup"), 3 / 16.0, 2 * wide);
    WITHIN(number("delay_sim_reoptimized"), 7 / 48.0, 2 * narrow);
    ck_assert(number("delay_sim_backup") != number("delay_model_backup"));
    ck_assert(narrow > 0 && wide > 2 * narrow && wide < 0.01 * 3 / 16.0);
    RUN(alone,
        put_scenario("from,to,capacity\na,b,64000\n", "from,to,rate\na,b,32000\n",
                     "size_distribution = fixed\n" SHORTEST),
        "simulation.packets=200000");
    NEAR(wide, alone.outcome.measurement.overall.delay_ci, 1e-6);
}
END_TEST

/* M/M/1 with room for three packets loses r^3 (1 - r) / (1 - r^4) of them. */
START_TEST(losses_after_a_failure_are_those_of_the_queues_left) {
    put_scenario(BUNDLE, "from,to,rate\na,b,32000\n", SHORTEST);
    SUCCEEDS(FAILING
             "--link 2 --simulate --set simulation.packets=400000 --set scheduler.buffer=3");
    NEAR(number("loss_sim_backup"), 1 / 15.0, 0.03);
    NEAR(number("loss_sim_reoptimized"), 1 / 85.0, 0.06);
    NEAR(number("bit_loss_sim_backup"), 1 / 15.0, 0.04);
    NEAR(number("bit_loss_model_reoptimized"), 1 / 85.0, 1e-4);
}
END_TEST

START_TEST(hits_count_each_class_and_both_directions) {
    put_scenario(BUNDLE, "from,to,rate\na,b,96000\nb,a,1000\nb,c,500\n",
                 "[class.x]\nshare = 0.25\n[class.y]\nshare = 0.75\n" SHORTEST);
    SUCCEEDS(FAILING "--link 2");
    ck_assert(number("paths_hit") == 4 && number("rate_hit") == 97000);
    ck_assert(number("rate_cut_off_backup") == 1000 && number("rate_cut_off_reoptimized") == 1000);
    ck_assert(reads("status_backup", "overloaded") && reads("status_reoptimized", "feasible"));
    NEAR(number("utilization_backup"), 1.5, 1e-6);
    NEAR(number("utilization_reoptimized"), 0.75, 1e-6);
    ck_assert(reads("delay_sim_reoptimized", "") && reads("delay_ci_reoptimized", "") &&
              reads("loss_sim_reoptimized", ""));
    SUCCEEDS(FAILING "--link 2 --one-way");
    ck_assert(reads("reverse_link", "") && number("paths_hit") == 2 &&
              number("rate_hit") == 96000 && number("rate_cut_off_reoptimized") == 0);
}
END_TEST

START_TEST(the_intact_plan_is_written_with_its_back_ups) {
    put_scenario(BUNDLE, "from,to,rate\na,b,96000\nb,c,500\n",
                 "[class.x]\nshare = 0.25\n[class.y]\nshare = 0.75\n" SHORTEST);
    SUCCEEDS(FAILING "--link 2");
    put_file("wanted.csv", "class,from,to,rate\nx,b,c,125\ny,b,c,375\n");
    SUCCEEDS("cut -d, -f1-4 out/unprotected.csv | diff wanted.csv -");
    SUCCEEDS("weir plan s.ini -o intact --no-report --set routing.backup=yes && "
             "for table in intact/*.csv; do diff $table out/${table#intact/} || exit 1; done");
}
END_TEST

/* The primary and its back-up are both in the bundle, so only a new path reaches b. */
START_TEST(naming_two_nodes_fails_every_link_between_them) {
    put_scenario("from,to,capacity\na,c,4e4\nc,b,4e4\na,b,1e6\na,b,2e5\nb,a,2e5\nb,a,1e6\n",
                 "from,to,rate\na,b,8000\nb,a,3000\n", SHORTEST);
    EXPECT(0, "a>b is 2 parallel links (3, 4); all fail together", FAILING "--link 'a>b'");
    ck_assert(reads("link", "3") && reads("reverse_link", "6") && number("rate_hit") == 11000);
    ck_assert(reads("links_down", "3 4 5 6"));
    ck_assert(number("rate_cut_off_backup") == 11000 && number("rate_cut_off_reoptimized") == 3000);
    NEAR(number("utilization_reoptimized"), 0.2, 1e-9);
    NEAR(number("delay_mm1_reoptimized"), 2 / 4.0, 1e-9);
    SUCCEEDS(FAILING "--link 'a>b' --one-way");
    ck_assert(number("rate_cut_off_backup") == 8000 && number("rate_cut_off_reoptimized") == 0);
    SUCCEEDS(FAILING "--link 3");
    ck_assert(number("rate_cut_off_backup") == 0);
    NEAR(number("utilization_backup"), 8000 / 2e5, 1e-9);
}
END_TEST

/* Ten paths, and 1000 bit/s in the two plans together. The idle path does not count, and each class
 * is compared with itself. */
START_TEST(diff_counts_paths_and_flow_of_each_kind) {
    put_file("first.csv", "class,path,rate\nx,a>b,200\nx,a>c>b,100\ny,a>b,50\n"
                          "x,a>d>b,10\nx,a>e>b,20\ny,a>c>b,30\nx,a>f>b,0\n");
    put_file("second.csv", "class,path,rate\nx,a>b,196\nx,a>c>b,90\ny,a>b,74\n"
                           "x,a>f>b,100\nx,a>g>b,60\ny,a>d>b,40\ny,a>e>b,30\n");
    EXPECT(0,
           "agreement,paths,path_share,first_rate,second_rate,flow_share\n"
           "strong,1,0.1,200,196,0.396\nweak,2,0.2,150,164,0.314\n"
           "only-first,3,0.3,60,0,0.06\nonly-second,4,0.4,0,230,0.23\n",
           "weir diff first.csv second.csv");
    EXPECT(0, "strong,2,0.2,300,286,0.586\nweak,1,0.1,50,74,0.124\n",
           "weir diff first.csv second.csv --tolerance 0.105");
}
END_TEST

SUITE(failure_tables, delays_after_a_failure_are_those_of_the_queues_left,
      losses_after_a_failure_are_those_of_the_queues_left,
      hits_count_each_class_and_both_directions, the_intact_plan_is_written_with_its_back_ups,
      naming_two_nodes_fails_every_link_between_them, diff_counts_paths_and_flow_of_each_kind)
