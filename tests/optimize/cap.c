/* routing.max_utilization. */
#include "tests/study/failing.h"
#include "tests/support.h"

#include <glpk.h>

#define CAP "routing.max_utilization="
#define PARALLEL "from,to,capacity\na,b,100\na,b,60\na,b,30\na,b,10\n"

static double utilization(const Study *s) {
    return plan_max_utilization(s->plan, s->scenario);
}

/* On parallel links, each carries what gives it a common marginal cost, but at most its cap. */
static double water_filling(const double *capacity, size_t count, double demand, double cap) {
    double low = 0, high = 1e3, cost = 0;
    for (int i = 0; i < 200; i++) {
        const double price = (low + high) / 2;
        double carried = cost = 0;
        for (size_t e = 0; e < count; e++) {
            const double b = capacity[e], flow = fmin(fmax(b - sqrt(b / price), 0), cap * b);
            carried += flow;
            cost += flow / (b - flow);
        }
        *(carried < demand ? &low : &high) = price;
    }
    return cost;
}

START_TEST(parallel_links_are_filled_to_a_common_marginal_cost_or_the_cap) {
    static const double CAPACITY[] = {100, 60, 30, 10}, CAPS[] = {0.6, 0.601, 0.62, 0.66, 0.9};
    put_scenario(PARALLEL, "from,to,rate\na,b,120\n", "");
    for (size_t i = 0; i < 2 * COUNT_OF(CAPS); i++) {
        const double cap = CAPS[i / 2];
        PLAN(s, "s.ini", CAP "%g;routing.method=%s", cap, i % 2 ? "lp-nlp" : "optimal");
        NEAR(s.plan->objective, water_filling(CAPACITY, 4, 120, cap), 1e-7);
        ck_assert(s.plan->status == PLAN_CONVERGED &&
                  utilization(&s) <= cap + (cap == 0.6 ? 1e-9 : 0));
    }
}
END_TEST

/* What one link adds to an objective, from its classes' flows. All packets are of 8000 bits. */
typedef double LinkObjective(const Study *s, const Link *link, const double *flow);

static double mm1_objective(const Study *s, const Link *link, const double *flow) {
    (void)s;
    const double f = flow[0] + flow[1];
    return f / (link->capacity - f) + f * link->delay / 8000;
}

static double bpr_objective(const Study *s, const Link *link, const double *flow) {
    (void)s;
    const double f = flow[0] + flow[1];
    return f * (1 + 0.15 / 5 * pow(f / link->capacity, 4));
}

static double weighted_share(const Study *s, const double *flow, size_t c) {
    return class_at(s->scenario, c)->cost_weight * flow[c] / s->plan->class_rate[c];
}

static double shared_objective(const Study *s, const Link *link, const double *flow) {
    return (weighted_share(s, flow, 0) + weighted_share(s, flow, 1)) *
           (8000 / (link->capacity - flow[0] - flow[1]) + link->delay);
}

static double sqrt_objective(const Study *s, const Link *link, const double *flow) {
    const double a = weighted_share(s, flow, 0), b = weighted_share(s, flow, 1);
    return pow(sqrt(a) + sqrt(b), 2) * 8000 / (link->capacity - flow[0] - flow[1]) +
           (a + b) * link->delay;
}

static double slope(const Study *s, LinkObjective *objective, size_t e, size_t c) {
    const Link *link = link_at(s->scenario, e);
    double up[2] = {s->plan->class_flow[2 * e], s->plan->class_flow[2 * e + 1]},
           down[2] = {up[0], up[1]};
    up[c] += 1e-7 * link->capacity;
    down[c] = fmax(down[c] - 1e-7 * link->capacity, 0);
    return (objective(s, link, up) - objective(s, link, down)) / (up[c] - down[c]);
}

/* The share of the marginal cost that the best other routing under the cap would save, by a linear
 * program over links rather than paths. It is 0 exactly where the KKT conditions hold. */
static double first_order_gap(const Study *s, LinkObjective *objective, double cap) {
    const int links = (int)link_count(s->scenario), nodes = (int)s->scenario->network.nodes.count;
    const double unit = link_at(s->scenario, 0)->capacity;
    double marginal_cost = 0;
    for (size_t q = 0; q < queue_count(s->scenario); q++)
        marginal_cost += s->plan->class_flow[q] * slope(s, objective, q / 2, q % 2);
    glp_prob *lp = glp_create_prob();
    glp_add_rows(lp, links);
    for (int e = 0; e < links; e++)
        glp_set_row_bnds(lp, e + 1, GLP_UP, 0,
                         cap * link_at(s->scenario, (size_t)e)->capacity / unit);
    for (uint32_t k = 0; k < 2 * (uint32_t)nodes; k++) { /* one flow per source and class */
        const int first = glp_add_rows(lp, nodes);
        for (uint32_t v = 0; v < (uint32_t)nodes; v++)
            glp_set_row_bnds(lp, first + (int)v, v == k / 2 ? GLP_FR : GLP_FX, 0, 0);
        for (size_t d = 0; d < demand_count(s->scenario); d++) {
            const Demand *demand = demand_at(s->scenario, d);
            if (demand->from == k / 2 && demand->cls == k % 2)
                glp_set_row_bnds(lp, first + (int)demand->to, GLP_FX, demand->rate / unit, 0);
        }
        for (int e = 0; e < links; e++) {
            const Link *link = link_at(s->scenario, (size_t)e);
            const int column = glp_add_cols(lp, 1);
            glp_set_mat_col(lp, column, 3,
                            (int[]){0, e + 1, first + (int)link->to, first + (int)link->from},
                            (double[]){0, 1, 1, -1});
            glp_set_col_bnds(lp, column, GLP_LO, 0, 0);
            glp_set_obj_coef(lp, column,
                             1e3 * unit * slope(s, objective, (size_t)e, k % 2) / marginal_cost);
        }
    }
    glp_term_out(GLP_OFF);
    ck_assert(glp_simplex(lp, NULL) == 0 && glp_get_status(lp) == GLP_OPT);
    const double gap = 1 - glp_get_obj_val(lp) / 1e3;
    glp_delete_prob(lp);
    return gap;
}

#define TWO_CLASSES                                                                            \
    "class.a.share=0.3;class.a.cost_weight=5;class.b.share=0.7;class.b.cost_weight=1;traffic." \
    "load=0.6;routing.starts=3;"

START_TEST(capped_plans_meet_the_kkt_conditions_and_report_their_true_cost) {
    static const struct {
        const char *method;
        LinkObjective *objective;
    } CASES[] = {{"optimal", mm1_objective},
                 {"optimal;routing.cost=bpr", bpr_objective},
                 {"class-weighted", shared_objective},
                 {"joint", sqrt_objective}};
    for (unsigned seed = 1; seed <= 2; seed++) {
        const char *network = random_network(6 + 2 * seed, 20 + 8 * seed, seed);
        for (size_t i = 0; i < 2 * COUNT_OF(CASES); i++) {
            const double cap = i % 2 ? 0.6 : 0.605;
            PLAN(s, network, TWO_CLASSES CAP "%g;routing.method=%s", cap, CASES[i / 2].method);
            check_plan(&s);
            ck_assert(utilization(&s) <= cap + (i % 2 ? 1e-9 : 0) && utilization(&s) > cap - 1e-5);
            double total = 0;
            for (size_t e = 0; e < link_count(s.scenario); e++)
                total +=
                    CASES[i / 2].objective(&s, link_at(s.scenario, e), &s.plan->class_flow[2 * e]);
            NEAR(s.plan->objective, total, 1e-9);
            WITHIN(first_order_gap(&s, CASES[i / 2].objective, cap), 0, 1e-6);
        }
    }
}
END_TEST

/* Here the cap is met only if a class opens a small flow on links that it did not use. */
START_TEST(joint_converges_where_the_cap_needs_a_new_path) {
    PLAN(s, TEN,
         "class.gold.cost_weight=5;traffic.load=0.6;routing.starts=5;routing.method=joint;" CAP
         "0.62");
    ck_assert(s.plan->status == PLAN_CONVERGED && utilization(&s) <= 0.62);
    WITHIN(first_order_gap(&s, sqrt_objective, 0.62), 0, 1e-6);
}
END_TEST

static const char *const CAPPED[] = {"optimal",
                                     "lp;routing.slack_tolerance=0.5",
                                     "lp;routing.epsilon=1e-3",
                                     "lp-nlp;routing.slack_tolerance=0.5",
                                     "class-weighted",
                                     "class-ratio",
                                     "joint",
                                     "alternating",
                                     "joint-lp",
                                     "link-ratio",
                                     "joint-target"};
#define ON_TEN                                                                                     \
    "class.gold.cost_weight=3;class.silver.ratio=1.15;weights.refine=no;routing.starts=1;routing." \
    "method=%s;"

START_TEST(a_cap_binds_exactly_or_changes_nothing) {
    for (size_t m = 0; m < COUNT_OF(CAPPED); m++) {
        PLAN(uncapped, TEN, ON_TEN, CAPPED[m]);
        PLAN(slack, TEN, ON_TEN CAP "%.9f", CAPPED[m], utilization(&uncapped) + 1e-8);
        ck_assert(slack.plan->objective == uncapped.plan->objective);
        ck_assert_str_eq(slack.notes, uncapped.notes);
        PLAN(tight, TEN, ON_TEN CAP "0.5401", CAPPED[m]);
        check_plan(&tight);
        ck_assert_msg(utilization(&uncapped) > 0.5401 && utilization(&tight) <= 0.5401 + 1e-12,
                      "%s", CAPPED[m]);
        if (strcmp(CAPPED[m], "class-ratio") == 0)
            NEAR(tight.predicted[1].delay[MODEL_MM1] / tight.predicted[0].delay[MODEL_MM1], 1.15,
                 1e-5);
        REFUSED(ERR_INFEASIBLE, "is 0.540003", TEN, ON_TEN CAP "0.54", CAPPED[m]);
    }
}
END_TEST

START_TEST(a_solver_that_stops_short_still_keeps_to_the_cap) {
    static const char *const METHODS[] = {"optimal", "class-weighted", "joint", "alternating"};
    for (size_t m = 0; m < COUNT_OF(METHODS); m++) {
        PLAN(s, TEN, ON_TEN CAP "0.5401;routing.iterations=1", METHODS[m]);
        check_plan(&s);
        ck_assert(s.plan->status != PLAN_CONVERGED && utilization(&s) <= 0.5401);
    }
}
END_TEST

START_TEST(other_methods_are_checked) {
    static const char *const METHODS[] = {"shortest",
                                          "ecmp",
                                          "gallager",
                                          "greedy",
                                          "flow-deviation",
                                          "bounded",
                                          "lp;routing.single_path=yes",
                                          "lp-nlp;routing.single_path=yes"};
    put_scenario("from,to,capacity\na,b,100\na,b,60\n", "from,to,rate\na,b,80\n", "");
    for (size_t m = 0; m < COUNT_OF(METHODS); m++) {
        PLAN(s, "s.ini", CAP "0.9;routing.method=%s", METHODS[m]);
        REFUSED(ERR_INFEASIBLE, "any cap from 0.5 up", "s.ini", CAP "0.51;routing.method=%s",
                METHODS[m]);
        REFUSED(ERR_INFEASIBLE, "least possible", "s.ini", CAP "0.4;routing.method=%s", METHODS[m]);
    }
}
END_TEST

START_TEST(admission_control_keeps_to_the_lower_limit) {
    put_scenario(PARALLEL, "from,to,rate\na,b,120\n",
                 "[routing]\nmethod = lp-nlp\nadmission = 0.5\n");
    PLAN(lower, "s.ini", CAP "0.4");
    NEAR(lower.plan->admitted[0], 80, 1e-6);
    ck_assert(strstr(lower.notes, "33.33%") && !strstr(lower.notes, "16.67%"));
    PLAN(higher, "s.ini", CAP "0.55");
    NEAR(higher.plan->admitted[0], 100, 1e-6);
    CONTAINS(higher.notes, "16.67%");
}
END_TEST

/* Without each link in turn, 80 is spread over 100, 140, 170 or 190. */
START_TEST(failures_keep_to_the_cap_or_come_nearest) {
    static const double WANTED[] = {0.8, 80.0 / 140, 0.5, 0.5};
    PLAN(s, put_scenario(PARALLEL, "from,to,rate\na,b,80\n", ""), CAP "0.5;routing.backup=yes");
    FAIL_EACH_LINK(study, &s, true, .simulate = false);
    ck_assert(study.failures.count == COUNT_OF(WANTED));
    for (size_t i = 0; i < study.failures.count; i++)
        NEAR(study.failures.at[i].recoveries[RECOVER_REOPTIMIZED].utilization, WANTED[i], 1e-7);
    CONTAINS(s.notes, "after 2 with new paths");
}
END_TEST

SUITE(cap, parallel_links_are_filled_to_a_common_marginal_cost_or_the_cap,
      capped_plans_meet_the_kkt_conditions_and_report_their_true_cost,
      joint_converges_where_the_cap_needs_a_new_path, a_cap_binds_exactly_or_changes_nothing,
      a_solver_that_stops_short_still_keeps_to_the_cap, other_methods_are_checked,
      admission_control_keeps_to_the_lower_limit, failures_keep_to_the_cap_or_come_nearest)
