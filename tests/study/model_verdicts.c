/* Verdicts by the model alone, and the grounds that a failure study gives for its own. */
#include "output/store/folder.h"
#include "tests/predict/gps_chain.h"
#include "tests/rows.h"
#include "tests/study/failing.h"

/* M/M/1 with a mean of 2 s, after 8 s of propagation. */
static Judgement expected(const char *settings) {
    PLAN(s,
         put_scenario("from,to,capacity,delay\na,b,8000,8\n", "from,to,rate\na,b,4000\n",
                      "[routing]\nmethod = shortest\n[class.x]\n"),
         "%s", settings);
    Judgement judgement = s.outcome.verdicts.list.at[0];
    judgement.caveat = strstr(judgement.caveat, "no published error")          ? "unpublished"
                       : strstr(judgement.caveat, "within the model's margin") ? "margin"
                                                                               : "";
    return judgement;
}

static void check_edges(const char *key, double low, double high, const char *rest) {
    static const Verdict WANTED[] = {VERDICT_MISSED, VERDICT_UNDECIDED, VERDICT_UNDECIDED,
                                     VERDICT_MET};
    const double bounds[] = {low * 0.999, low * 1.001, high * 0.999, high * 1.001};
    SCRATCH(scratch);
    for (size_t i = 0; i < COUNT_OF(bounds); i++) {
        const Judgement got =
            expected(arena_format(&scratch, "class.x.%s=%.9g;%s", key, bounds[i], rest));
        ck_assert_msg(got.verdict == WANTED[i], "%s = %g: %s", key, bounds[i],
                      VERDICT_NAMES[got.verdict]);
        ck_assert_str_eq(got.caveat, WANTED[i] == VERDICT_UNDECIDED ? "margin" : "");
    }
}

START_TEST(the_model_decides_only_beyond_its_margin) {
    check_edges("bound", 8 + 2 / 1.18, 8 + 2 * 1.1, "");
    check_edges("bound", 8 + 2 / 1.25, 8 + 2 * 1.25, "class.x.scope=pair");
    check_edges("bound", 2 / 1.18 - 1, 2 * 1.1 - 1, "delay.measure=wait");
    const double tail = 2 * log(100), wait = 2 * log(50);
    check_edges("tail_bound", 8 + tail / 1.55, 8 + tail * 1.45, "");
    check_edges("tail_bound", tail / 1.7, tail * 1.6, "class.x.scope=pair;delay.measure=sojourn");
    check_edges("tail_bound", (wait + 1) / 1.55 - 1, (wait + 1) * 1.45 - 1, "delay.measure=wait");
    check_edges("tail_bound", 8 + tail / 3.4, 8 + tail * 3.3, "scheduler.kind=gps");
    check_edges("loss_bound", pow(1 / 15.0, 1.15), pow(1 / 15.0, 1 / 1.35), "scheduler.buffer=3");
    const double fixed = expected("class.x.bound=1;traffic.arrivals=constant").predicted - 8;
    check_edges("bound", 8 + fixed / 5.5, 8 + fixed * 1.9, "traffic.arrivals=constant");
}
END_TEST

/* At load 20 the queue loses 95%, but its lower limit is that of 90%. */
START_TEST(a_loss_near_one_keeps_a_margin_below) {
#define FLOODED "traffic.scale=40;scheduler.buffer=3;class.x.loss_bound="
    ck_assert(expected(FLOODED "0.9").verdict == VERDICT_UNDECIDED);
    ck_assert(expected(FLOODED "0.88").verdict == VERDICT_MISSED);
}
END_TEST

START_TEST(without_a_published_error_the_model_decides_only_what_is_certain) {
    static const char *const CASES[] = {
        "class.x.bound=1e6;traffic.arrivals=on-off;traffic.periods=pareto",
        "class.x.bound=1e6;routing.split=flow",
        "class.x.tail_bound=1e6;traffic.arrivals=constant",
        "class.x.tail_bound=1e6;class.x.tail=0.99999",
        "class.x.loss_bound=0.5;class.x.limit=0.9;traffic.arrivals=on-off",
        "class.x.loss_bound=0.5;class.x.limit=0.9;class.x.limit_burst=2000"};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        ck_assert(expected(CASES[i]).verdict == VERDICT_UNDECIDED);
        ck_assert_str_eq(expected(CASES[i]).caveat, "unpublished");
    }
    ck_assert(expected("class.x.bound=1e6;scheduler.dropper=red").verdict == VERDICT_UNDECIDED);
    ck_assert(expected("class.x.bound=7.9;scheduler.dropper=red").verdict == VERDICT_MISSED);
    ck_assert(expected("class.x.bound=1e6;routing.split=flow;traffic.scale=3;scheduler.buffer=inf")
                  .verdict == VERDICT_MISSED);
}
END_TEST

/* In the first five a small class fills its buffer during the other's long busy periods. */
START_TEST(a_rare_loss_among_classes_is_within_its_margin) {
    static const double CASES[][4] = {{0.04, 0.7, 0.022, 14},   {0.032, 0.67, 0.001, 23},
                                      {0.006, 0.4, 0.1, 7},     {0.065, 0.69, 0.064, 14},
                                      {0.054, 0.68, 0.077, 21}, {0.2, 0.2, 0.99, 12}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const double *own = CASES[i];
        const ClassLoad x = {own[0], 1, 1, own[2], .quantum = 0},
                        y = {own[1], 1, 1, 1 - own[2], .quantum = 0};
        PLAN(s, one_link(x.load, y.load, x.weight),
             "scheduler.kind=gps;scheduler.buffer=%g;class.x.loss_bound=%.9g", own[3],
             solve_gps_chain(x, y, (size_t)own[3], (size_t)own[3]).loss);
        ck_assert_int_eq(s.outcome.verdicts.list.at[0].verdict, VERDICT_UNDECIDED);
    }
    PLAN(roomy, "s.ini", "scheduler.buffer=40;class.x.loss_bound=1e-6");
    ck_assert_int_eq(roomy.outcome.verdicts.list.at[0].verdict, VERDICT_MET);
}
END_TEST

/* Four decades of the prediction under 1e-5 lower its upper limit by one. */
START_TEST(a_rare_loss_among_classes_is_trusted_less) {
    PLAN(s, one_link(0.2, 0.2, 0.5), "scheduler.buffer=25");
    const double decades = log10(1e-5 / s.predicted[0].loss);
    ck_assert(decades > 4);
    const Range range = predicted_range(s.scenario, &s.outcome.prediction,
                                        (Objective){.kind = OBJECTIVE_LOSS}, NONE, 0);
    NEAR(range.high, pow(10, -5 / 1.35 - decades / 4), 1e-9);
}
END_TEST

/* The other classes send nothing, so the delay of x is that of M/M/1 still. */
START_TEST(a_fluid_of_three_classes_has_the_wider_margin_on_its_means) {
#define FLUID "scheduler.kind=gps;class.x.share=1;class.y.share=0"
    check_edges("bound", 8 + 2 / 1.18, 8 + 2 * 1.1, FLUID);
    check_edges("bound", 8 + 2 / 1.45, 8 + 2 * 1.9, FLUID ";class.z.share=0");
}
END_TEST

/* Under FIFO the true ratio is 1, and each mean may be 1.1 times more or 1.18 times less. */
START_TEST(the_model_can_show_a_ratio_missed_but_not_met) {
    static const struct {
        double ratio;
        Verdict verdict;
    } CASES[] = {{1, VERDICT_UNDECIDED},
                 {1.31, VERDICT_UNDECIDED},
                 {1.32, VERDICT_MISSED},
                 {0.77, VERDICT_UNDECIDED},
                 {0.76, VERDICT_MISSED}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        PLAN(s, one_link(0.2, 0.3, 0.5), "scheduler.kind=fifo;class.y.ratio=%g", CASES[i].ratio);
        ck_assert(s.outcome.verdicts.list.at[0].verdict == CASES[i].verdict);
    }
}
END_TEST

START_TEST(the_manual_publishes_the_margins_in_use) {
    SCRATCH(scratch);
    Text manual = {.arena = &scratch};
    slurp(SOURCE_DIR "/docs/objectives.md", &manual);
    static const char *const ROWS[MARGIN_ROWS] = {"Poisson", "other", "Poisson, by waiting"};
    for (int i = 0; i < MARGIN_ROWS * MARGIN_KINDS; i++) {
        MarginCase which = {(ObjectiveKind)(i / MARGIN_ROWS), .row = (MarginRow)(i % MARGIN_ROWS)};
        if (!(published_margin(which).above > 1))
            continue;
        Text row = {.arena = &scratch};
        text_add(&row, "| %s | %s |", OBJECTIVE_TYPES[which.kind].name, ROWS[which.row]);
        for (int column = 0; column < 4; column++) {
            which.has_caveat = column / 2, which.of_pair = column % 2;
            text_add(&row, " %g / %g |", published_margin(which).above,
                     published_margin(which).below);
        }
        CONTAINS(text_string(&manual), text_string(&row));
    }
}
END_TEST

/* Link 1 (a>b) has a way round, by c, and link 7 (c>d) has none. Intact, a to b takes 0.5 s. */
static const char *spur(const char *keys) {
    SCRATCH(scratch);
    return put_scenario(
        "from,to,capacity\na,b,24000\na,c,16000\nc,b,16000\nc,d,80000\n",
        "from,to,rate\na,b,8000\nc,d,40000\nd,c,800\n",
        arena_format(&scratch,
                     "[network]\nduplex = yes\n[routing]\nmethod = shortest\nbackup "
                     "= yes\n[class.x]\n%s",
                     keys));
}

START_TEST(a_failure_names_the_pair_that_misses) {
    spur("bound = 1.5 s\nloss_bound = 0.1\nscope = pair\n");
    EXPECT(0, " s   missed      a to b", "weir failures s.ini -o out --link 1 --recovery rerouted");
    ROW(mean, "out/failure-objectives.csv", 0);
    static const char *const CELLS[][2] = {{"cause", "link 1 (a>b)"},
                                           {"recovery", "rerouted"},
                                           {"class", "x"},
                                           {"objective", "mean"},
                                           {"scope", "pair"},
                                           {"wanted", "1.5"},
                                           {"value_sim", ""},
                                           {"value_ci", ""},
                                           {"verdict", "missed"},
                                           {"worst_from", "a"},
                                           {"worst_to", "b"},
                                           {"pairs_met", "2"},
                                           {"pairs_undecided", "0"},
                                           {"pairs_missed", "1"},
                                           {"basis", "model"},
                                           {"caveat", ""}};
    for (size_t i = 0; i < COUNT_OF(CELLS); i++)
        READS(&mean, CELLS[i][0], CELLS[i][1]);
    NEAR(row_number(&mean, "value_model"), 2, 0.1);
    row_check_all_read(&mean);
    ROW(cls, "out/failure-classes.csv", 0);
    READS(&cls, "verdict_objective", "mean");
    HOLDS(&cls, "verdict_value", row_number(&mean, "value_model"));
    READS(&cls, "worst_to", "b");
    READS(&cls, "basis", "model");
    ck_assert(row_number(&cls, "sojourn_model") < 1);
}
END_TEST

START_TEST(traffic_that_is_cut_off_misses_every_objective) {
    PLAN(s, spur("bound = 100 s\nloss_bound = 0.1\nscope = pair\n"), AS_IS);
    FAIL_EACH_LINK(study, &s, false, .leading = RECOVER_REROUTED);
    const Recovery *cut = &study.failures.at[3].recoveries[RECOVER_REROUTED];
    ck_assert(study.failures.at[0].recoveries[RECOVER_REROUTED].verdict == VERDICT_MET);
    ck_assert(cut->verdict == VERDICT_MISSED && cut->classes[0].verdict == VERDICT_MISSED);
    for (size_t i = 0; i < 2; i++) {
        const Judgement *judgement = &cut->judgements[i];
        ck_assert(judgement->verdict == VERDICT_MISSED && judgement->reading.demand == 1);
        ck_assert(judgement->pairs[VERDICT_MISSED] == 2 && judgement->pairs[VERDICT_MET] == 1);
        ck_assert(judgement->predicted == (i ? 1 : INFINITY) &&
                  isnan(judged_measurement(judgement).value));
        ck_assert_str_eq(judgement->caveat, "40.8 kbit/s of the class is cut off");
    }
    /* Traffic to a node that has failed is no one's to carry, and the pairs keep their names. */
    SUCCEEDS("weir failures s.ini -o out --no-report --node b --recovery protected");
    ROW(left, "out/failure-objectives.csv", 0);
    READS(&left, "verdict", "met");
    READS(&left, "worst_from", "c");
}
END_TEST

/* Losing link 1 misses x's bound at a load of a half, and losing link 4 only loads one to 0.8. */
START_TEST(failures_rank_by_their_verdicts_before_their_loads) {
    put_scenario("from,to,capacity,delay\na,b,16000,0\na,c,16000,9\nc,b,16000,0\n"
                 "d,e,80000,0\nd,f,10000,0\nf,e,80000,0\n",
                 "from,to,rate,class\nd,e,8000,y\na,b,8000,x\n",
                 "[routing]\nmethod = shortest\nbackup = yes\n[class.x]\n[class.y]\n");
    static const struct {
        const char *settings;
        uint32_t worst;
    } CASES[] = {{"class.x.bound=5", 0},
                 {"class.x.bound=11", 0},
                 {"class.x.bound=50", 3},
                 {"class.x.bound=11;class.y.bound=1", 3}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        PLAN(s, "s.ini", "%s", CASES[i].settings);
        FAIL_EACH_LINK(study, &s, false, .leading = RECOVER_REROUTED);
        ck_assert_uint_eq(study.ranking[0].index, CASES[i].worst);
    }
}
END_TEST

START_TEST(undecided_failures_are_not_counted_as_passes) {
    spur("bound = 100 s\narrivals = on-off\nperiods = pareto\n");
    SUCCEEDS("weir failures s.ini -o out --link 1 >said && ! grep '0 miss' said && "
             "grep '1 leaves an objective undecided, by the model' said && "
             "grep 'Caveat on x mean delay: .*Pareto' said && grep -q Pareto out/report.html && "
             "grep -q Pareto out/failures.csv");
    EXPECT(0, "Caveat on the worst case: ",
           "weir failures s.ini -o out --no-report --link 1 --set class.x.bound=");
    EXPECT(0, "; 0 miss an objective, by the model.",
           "weir failures s.ini -o out --no-report --link 1 --set class.x.arrivals=poisson");
    EXPECT(0, "in doubt", "weir plan s.ini -o plan --no-report");
    EXPECT(0, "undecided, by the simulation",
           "weir failures s.ini -o out --no-report --link 1 --simulate --set "
           "simulation.packets=50000 --set class.x.bound=1e4");
    ck_assert(csv_reads("out/failure-objectives.csv", "rerouted", "basis", "simulation"));
    SUCCEEDS(
        "weir headroom s.ini -o room --no-report --plan-only --link 1 --set "
        "class.x.scope=pair && grep -q 'x,mean,0,a,b,model,.*Pareto' room/headroom-failures.csv "
        "&& grep -q Pareto room/headroom.csv");
}
END_TEST

/* One burst in 100,000 s brings 200 packets more than the link can send, into 50 places. So about 3
 * packets in 1000 are lost, of which the normal law knows nothing. */
START_TEST(rare_bursts_leave_a_loss_undecided) {
    put_scenario("from,to,capacity\na,b,8000\nb,c,8e6\n",
                 "from,to,rate,arrivals,on,off\na,b,4000,poisson,,\na,c,24,on-off,200,99800\n",
                 "[scheduler]\nbuffer = 50\n[class.x]\nloss_bound = 0.001\n");
    PLAN(s, "s.ini", AS_IS);
    ck_assert(s.outcome.verdicts.list.at[0].verdict == VERDICT_UNDECIDED);
    CONTAINS(s.outcome.prediction.caveat, "and over 1% of the capacity, on 1 link");
    put_file("demands.csv", "from,to,rate,arrivals,on,off\na,c,24,on-off,1,12\n");
    PLAN(fitted, "s.ini", AS_IS);
    ck_assert(fitted.outcome.verdicts.list.at[0].verdict == VERDICT_MET);
}
END_TEST

/* One link at a load of 0.4, 0.8 or 0.9 has a mean of 1.7, 5 or 10 s. */
START_TEST(a_sweep_counts_its_points_by_their_worst_verdicts) {
    one_link(0.2, 0.2, 0.5);
    EXPECT(0, "Objectives: met at 1 point, missed at 2, undecided at 0.",
           "weir sweep s.ini --vary traffic.scale=1,2,2.25 --set class.x.bound=3 --set "
           "class.y.bound=30 "
           "--set simulation.packets=100000 -o out --no-report");
}
END_TEST

/* The link is always busy, so a packet with priority finds a whole second of work left. */
START_TEST(priority_over_an_overloaded_fifo_waits_as_on_a_full_link) {
    PLAN(s, one_link(0.5, 1.5, 0.5),
         "routing.method=shortest;scheduler.kind=fifo;class.x.priority=yes");
    NEAR(s.predicted[0].wait, 1 / (1 - 0.5), 1e-9);
}
END_TEST

SUITE(model_verdicts, a_fluid_of_three_classes_has_the_wider_margin_on_its_means,
      a_rare_loss_among_classes_is_trusted_less, a_rare_loss_among_classes_is_within_its_margin,
      rare_bursts_leave_a_loss_undecided, the_model_decides_only_beyond_its_margin,
      a_loss_near_one_keeps_a_margin_below,
      without_a_published_error_the_model_decides_only_what_is_certain,
      the_model_can_show_a_ratio_missed_but_not_met, the_manual_publishes_the_margins_in_use,
      a_failure_names_the_pair_that_misses, traffic_that_is_cut_off_misses_every_objective,
      failures_rank_by_their_verdicts_before_their_loads,
      undecided_failures_are_not_counted_as_passes,
      a_sweep_counts_its_points_by_their_worst_verdicts,
      priority_over_an_overloaded_fifo_waits_as_on_a_full_link)
