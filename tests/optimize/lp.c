/* The linear programs' options: caps, single paths, and GLPK's failures. */
#include "base/random.h"
#include "base/text.h"
#include "optimize/methods/methods.h"
#include "tests/support.h"

#include <glpk.h>

#define DETOUR "from,to,capacity\ns,t,100\ns,a,100\na,b,100\nb,t,100\n"

static double utilization(const Study *s) {
    return plan_max_utilization(s->plan, s->scenario);
}

/* Without the cap, the direct link would take 57 of 90, and 63 of 100. */
START_TEST(lp_nlp_keeps_to_the_admission_cap) {
    put_scenario(DETOUR, "from,to,rate\ns,t,90\n", "[routing]\nmethod = lp-nlp\nadmission = 0.5\n");
    PLAN(room, "s.ini", AS_IS);
    NEAR(room.plan->objective, 1 + 3 * 40 / 60.0, 1e-8);
    PLAN(full, "s.ini", "traffic.scale=2");
    NEAR(full.plan->objective, 4, 1e-8);
    NEAR(utilization(&full), 0.5, 2e-9);
    ck_assert(room.plan->status == PLAN_CONVERGED && full.plan->status == PLAN_CONVERGED);
    PLAN(hurried, "s.ini", "routing.iterations=1");
    ck_assert(hurried.plan->status == PLAN_LIMIT && utilization(&hurried) <= 0.5 + 1e-9);
    check_plan(&hurried);
    PLAN(loose, "s.ini", "routing.tolerance=0.5");
    ck_assert(loose.plan->status == PLAN_CONVERGED && utilization(&loose) <= 0.5 + 1e-9);
}
END_TEST

START_TEST(a_small_epsilon_does_not_fill_a_link) {
    put_scenario(DETOUR, "from,to,rate\ns,t,150\n", "[routing]\nmethod = lp\nepsilon = 1e-3\n");
    PLAN(s, "s.ini", AS_IS);
    NEAR(utilization(&s), 1 - 0.01 * 0.25, 1e-9);
    NEAR(s.plan->objective, 99.75 / 0.25 + 3 * 50.25 / 49.75, 1e-6);
    CONTAINS(s.notes, "would fill a link");
    PLAN(light, "s.ini", "traffic.scale=0.666");
    NEAR(utilization(&light), 0.999, 1e-9);
}
END_TEST

enum { NODES = 5, PAIRS = 5 };

typedef struct {
    double capacity[NODES][NODES], flow[NODES][NODES], rate[PAIRS];
    double least; /* the largest utilization, over all choices of single paths */
} Puzzle;

/* Pair k runs from node k to node k + 2. */
// NOLINTNEXTLINE(misc-no-recursion)
static void try_paths(Puzzle *puzzle, unsigned k, unsigned at, unsigned visited, double worst) {
    if (worst >= puzzle->least)
        return;
    if (k == PAIRS) {
        puzzle->least = worst;
        return;
    }
    if (at == (k + 2) % NODES) {
        try_paths(puzzle, k + 1, k + 1, 0, worst);
        return;
    }
    for (unsigned to = 0; to < NODES; to++) {
        if (visited >> to & 1 || puzzle->capacity[at][to] == 0)
            continue;
        puzzle->flow[at][to] += puzzle->rate[k];
        try_paths(puzzle, k, to, visited | 1U << at,
                  fmax(worst, puzzle->flow[at][to] / puzzle->capacity[at][to]));
        puzzle->flow[at][to] -= puzzle->rate[k];
    }
}

static double put_puzzle(uint64_t seed) {
    Random random = random_start(seed, 0);
    Puzzle puzzle = {.least = INFINITY};
    SCRATCH(scratch);
    Text links = {.arena = &scratch}, demands = {.arena = &scratch};
    text_add(&links, "from,to,capacity\n");
    text_add(&demands, "from,to,rate\n");
    for (unsigned a = 0; a < NODES; a++) {
        for (unsigned b = 0; b < NODES; b++)
            if (b == (a + 1) % NODES || (a != b && random_below(&random, 2))) {
                puzzle.capacity[a][b] = 10 << random_below(&random, 3);
                text_add(&links, "n%u,n%u,%g\n", a, b, puzzle.capacity[a][b]);
            }
        puzzle.rate[a] = 1 + random_below(&random, 30);
        text_add(&demands, "n%u,n%u,%g\n", a, (a + 2) % NODES, puzzle.rate[a]);
    }
    put_scenario(text_string(&links), text_string(&demands),
                 "[routing]\nmethod = lp\nsingle_path = yes\n");
    try_paths(&puzzle, 0, 0, 0, 0);
    return puzzle.least;
}

START_TEST(single_paths_agree_with_trying_every_choice) {
    for (uint64_t seed = 0; seed < 100; seed++) {
        const double least = put_puzzle(seed), wanted = seed % 2 ? 0.99 : 0.6;
        PLAN(s, "s.ini", "traffic.scale=%.17g", wanted / least);
        check_plan(&s);
        ck_assert(s.plan->paths.count == PAIRS && s.plan->status == PLAN_CONVERGED);
        NEAR(utilization(&s), wanted, 2e-4);
        REFUSED(ERR_INFEASIBLE, "carr", "s.ini", "traffic.scale=%.17g", 1.01 / least);
    }
}
END_TEST

/* The linear program fills the 20 narrow links first, and none can take a demand. A chain of
 * double links makes the paths too many to list. */
START_TEST(single_paths_are_found_where_they_cannot_be_listed) {
    SCRATCH(scratch);
    Text links = {.arena = &scratch};
    text_add(&links, "from,to,capacity\nx,y,100\nn0,w,12\nw,n1,12\nn0,u,12\nu,v,12\nv,n1,12\n");
    for (int i = 0; i < 20; i++)
        text_add(&links, "n0,n1,5\nn%d,n%d,99\nn%d,n%d,99\n", i + 1, i + 2, i + 1, i + 2);
    PLAN(s, put_scenario(text_string(&links), "from,to,rate\nn0,n21,10\nn0,n20,10\nx,y,50\n", ""),
         "routing.method=lp;routing.single_path=yes");
    NEAR(utilization(&s), 10 / 12.0, 1e-12);
    ck_assert(s.plan->status == PLAN_DONE);
    REFUSED(ERR_INFEASIBLE, "is wide enough for that pair", "s.ini",
            "routing.method=lp;routing.single_path=yes;traffic.scale=1.3");
}
END_TEST

/* An odd number of equal demands on two equal links: branch and bound needs some 2^30 nodes to see
 * that they cannot be halved (Jeroslow 1974), so it meets the time limit on any machine. The pair
 * x, y fits only on a path that the linear program does not use. */
static const char *put_odd_demands(double capacity) {
    SCRATCH(scratch);
    Text links = {.arena = &scratch}, demands = {.arena = &scratch};
    text_add(&links, "from,to,capacity\na,b,%g\na,b,%g\nx,y,9\nx,y,9\nx,z,20\nz,y,20\n", capacity,
             capacity);
    text_add(&demands, "from,to,rate\nx,y,10\n");
    for (int i = 0; i < 61; i++) {
        text_add(&links, "n%d,a,9\n", i);
        text_add(&demands, "n%d,b,1\n", i);
    }
    return put_scenario(text_string(&links), text_string(&demands),
                        "[routing]\nmethod = lp\nsingle_path = yes\ntime_limit = 20 ms\n");
}

START_TEST(the_time_limit_is_reported_and_proves_nothing) {
    PLAN(s, put_odd_demands(32), AS_IS);
    check_plan(&s);
    ck_assert(s.plan->status == PLAN_LIMIT);
    NEAR(utilization(&s), 31 / 32.0, 1e-12);
    CONTAINS(s.notes, "depends on the machine");
    REFUSED(ERR_INFEASIBLE, "some may exist: the nearest found load a link to 1.003",
            put_odd_demands(30.9), AS_IS);
}
END_TEST

static Status route_within(const Scenario *scenario, size_t kilobytes, Context *cx) {
    glp_mem_limit(1); /* megabyte, for this thread */
    glp_alloc((int)(1024 - kilobytes), 1024);
    SCOPED(plan_free) Plan plan;
    return plan_by(route_lp, scenario, &plan, cx);
}

/* 4 kB stops the linear program, and 500 kB only the integer one. */
START_TEST(glpk_running_out_of_memory_is_an_error) {
    LOAD(s, put_odd_demands(32), "routing.time_limit=1000");
    Context cx[2] = {{.threads = 1}, {.threads = 1}};
    Status status[2];
#pragma omp parallel for num_threads(2)
    for (int i = 0; i < 2; i++)
        status[i] = route_within(s.scenario, i ? 500 : 4, &cx[i]);
    for (int i = 0; i < 2; i++) {
        ck_assert(status[i] == ERR_SYSTEM);
        CONTAINS(cx[i].message, "out of memory");
    }
    PLAN(after, TEN, "routing.method=lp");
    NEAR(utilization(&after), 0.5400034, 1e-6);
}
END_TEST

static double total_flow(const Study *s) {
    double total = 0;
    for (size_t e = 0; e < link_count(s->scenario); e++)
        total += s->plan->flow[e];
    return total;
}

START_TEST(lp_gives_the_most_slack_and_then_short_paths) {
    PLAN(lp, TEN, "routing.method=lp");
    PLAN(nlp, TEN, "routing.method=lp-nlp");
    PLAN(relaxed, TEN, "routing.method=lp;routing.slack_tolerance=0.3");
    PLAN(keen, TEN, "routing.method=lp;routing.epsilon=1e12");
    PLAN(lazy, TEN, "routing.method=lp;routing.epsilon=1e-3");
    PLAN(shortest, TEN, "routing.method=shortest");
    NEAR(plan_max_utilization(lp.plan, lp.scenario), 0.5400034, 1e-6);
    ck_assert(nlp.plan->objective < lp.plan->objective && nlp.plan->objective > 30.868 &&
              nlp.plan->paths.count <= lp.plan->paths.count);
    ck_assert(total_flow(&relaxed) < total_flow(&lp) &&
              plan_max_utilization(relaxed.plan, relaxed.scenario) <=
                  1 - 0.7 * (1 - 0.5400034) + 1e-7);
    NEAR(total_flow(&keen), total_flow(&lp), 1e-6);
    NEAR(total_flow(&lazy), total_flow(&shortest), 1e-9);
}
END_TEST

START_TEST(lp_weighs_slack_three_ways) {
    static const struct {
        const char *slack;
        double first;
    } CASES[] = {{"capacity", 8 * 9 / 13.0}, {"sqrt", 6}, {"one", 6.5}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        PLAN(s, put_scenario("from,to,capacity\na,b,9\na,b,4\n", "from,to,rate\na,b,8\n", ""),
             "routing.method=lp;routing.slack=%s", CASES[i].slack);
        NEAR(s.plan->flow[0], CASES[i].first, 1e-7);
    }
}
END_TEST

/* Susitaival 6.2.3: a mean delay of 0.15, where 0.13 can be had. */
START_TEST(lp_nlp_misses_a_path_that_the_disjoint_option_finds) {
    PLAN(plain, BOTTLENECK, AS_IS);
    NEAR(plain.plan->objective / 360, 0.15, 1e-7);
    PLAN(best, BOTTLENECK, "routing.method=optimal");
    WITHIN(best.plan->objective / 360, 0.13, 0.002);
    put_scenario("from,to,capacity\nx,y,10\na,c,10\na,b,10\nb,c,10\n",
                 "from,to,rate\nx,y,9\na,c,8\n", "");
    PLAN(single, "s.ini", "routing.method=lp-nlp");
    PLAN(disjoint, "s.ini", "routing.method=lp-nlp;routing.disjoint=yes");
    ck_assert(single.plan->flow[2] == 0 && disjoint.plan->flow[2] > 2);
}
END_TEST

/* Four demands share two links; only 5 + 2 against 4 + 3 balances them. */
START_TEST(single_paths_solve_a_partition) {
    PLAN(s,
         put_scenario("from,to,capacity\np,a,99\nq,a,99\nr,a,99\ns,a,99\na,b,10\na,b,10\n",
                      "from,to,rate\np,b,5\nq,b,4\nr,b,3\ns,b,2\n", ""),
         "routing.method=lp;routing.single_path=yes");
    ck_assert(s.plan->paths.count == 4 && plan_max_utilization(s.plan, s.scenario) < 0.95);
    PLAN(ten, TEN, "routing.method=lp;routing.single_path=yes");
    check_plan(&ten);
    ck_assert(ten.plan->paths.count == demand_count(ten.scenario) &&
              plan_max_utilization(ten.plan, ten.scenario) < 0.62);
    REFUSED(ERR_INFEASIBLE, "single paths",
            put_scenario("from,to,capacity\na,b,10\na,b,10\n", "from,to,rate\na,b,12\n", ""),
            "routing.method=lp;routing.single_path=yes");
}
END_TEST

START_TEST(admission_control_refuses_as_little_as_it_must) {
    RUN(s,
        put_scenario("from,to,capacity\na,b,1e6\nb,c,1e6\nc,d,1e6\n",
                     "from,to,rate\na,c,1e6\nb,c,6e5\nc,d,7e5\n", ""),
        "routing.method=lp-nlp;routing.admission=0.8");
    const double wanted[] = {5e5, 3e5, 7e5};
    for (size_t d = 0; d < 3; d++)
        NEAR(s.plan->admitted[d], wanted[d], 1e-6);
    NEAR(s.outcome.measurement.links[1].utilization, 0.8, 0.01);
    CONTAINS(s.notes, "up to 50%");
    check_plan(&s);
}
END_TEST

SUITE(lp, lp_nlp_keeps_to_the_admission_cap, a_small_epsilon_does_not_fill_a_link,
      single_paths_agree_with_trying_every_choice,
      single_paths_are_found_where_they_cannot_be_listed,
      the_time_limit_is_reported_and_proves_nothing, glpk_running_out_of_memory_is_an_error,
      lp_gives_the_most_slack_and_then_short_paths, lp_weighs_slack_three_ways,
      lp_nlp_misses_a_path_that_the_disjoint_option_finds, single_paths_solve_a_partition,
      admission_control_refuses_as_little_as_it_must)
