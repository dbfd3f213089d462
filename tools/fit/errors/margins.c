/* The margins by which the models must clear an objective: their largest errors over random cases
 * of every kind that has a margin. Only what lies outside a measurement's interval counts. */
#include "predict/margins.h"
#include "base/compiler.h"
#include "tools/fit/cases/draws.h"
#include "tools/fit/cases/traffic.h"
#include "tools/fit/cases/variations.h"
#include "tools/fit/errors/tables.h"
#include "tools/fit/simulation/measure.h"

#include <stdio.h>

enum { STREAM = 11, EFFORT = 6, MIN_PACKETS = 2000 };
/* The cases come in five runs, which end at these numbers. */
enum { GENERAL_END = 900, WAITING_END = 1300, TURNS_END = 1500, SIZES_END = 1650, CASES = 2100 };
#define POISSON_PACKETS 1.5e6

static void add_priority(Case *made, Random *random) {
    Scenario *scenario = &made->scenario;
    const size_t classes = class_count(scenario), first = give_priority(made, random);
    ClassService *service = &scenario->traffic.classes.at[first].treatment.service;
    if (!class_at(scenario, first)->source.arrivals->poisson || !chance(random, 0.5))
        return;
    double load = 0;
    for (size_t e = 0; e < link_count(scenario); e++)
        load =
            max(load, made->plan.class_flow[e * classes + first] / link_at(scenario, e)->capacity);
    service->limit = min(load * log_between(random, 0.8, 3), 1);
    service->limit_burst.value = NAN;
}

/* The first run mixes the cases of the bursts' table with Poisson traffic that has no buffer
 * limits. The second is all Poisson, under the schedulers that rank by waiting. The third is like
 * the first under wrr and htb, and the fourth has sizes by demand. In the last, each class has
 * routes of its own. Any may get a class with priority, which no other table has. */
static Status create_case(Case *made, unsigned number, double *packets, Context *cx) {
    static const double QUANTILES[] = {0.5, 0.9, 0.99, 0.99, 0.99, 0.999, 0.999, 0.9999};
    static const char *const BY_WAITING[] = {"wtp", "pad", "hpd", "edf"};
    const unsigned index = number - FIRST_TEST_CASE;
    const bool by_waiting = index >= GENERAL_END && index < WAITING_END,
               bursty = !by_waiting && (index < GENERAL_END ? number % 3 != 0 : number % 3 == 0);
    Random random = random_start(number, STREAM);
    Scenario *scenario = &made->scenario;
    TrafficKind kind = {.packets = POISSON_PACKETS / EFFORT};
    const bool apart = index >= SIZES_END;
    TRY(bursty ? traffic_case_create(made, &kind, apart ? SHAPE_APART : SHAPE_USUAL, number, cx)
               : case_create(made, !apart && chance(&random, 0.3) ? CASE_LINK : CASE_NETWORK,
                             apart ? MIX_APART : MIX_USUAL, number, cx));
    *packets = EFFORT * kind.packets;
    if (index >= WAITING_END && index < TURNS_END)
        case_set_discipline(made, discipline_named(number % 2 ? "wrr" : "htb"));
    else if (!bursty)
        case_set_discipline(made, by_waiting
                                      ? discipline_named(BY_WAITING[number % COUNT_OF(BY_WAITING)])
                                      : random_discipline(&random));
    if (index >= TURNS_END && !apart && kind.sources != SOURCES_RECORDED)
        TRY(give_own_sizes(made, &random, cx));
    if (class_count(scenario) > 1 && chance(&random, 0.35))
        add_priority(made, &random);
    scenario->settings.delay.measure = chance(&random, 0.3) ? MEASURE_WAIT : MEASURE_SOJOURN;
    for (size_t c = 0; c < class_count(scenario); c++)
        scenario->traffic.classes.at[c].tail =
            QUANTILES[random_below(&random, COUNT_OF(QUANTILES))];
    return OK;
}

/* [kind][row][has_caveat][of_pair] */
typedef Margin Largest[MARGIN_KINDS][MARGIN_ROWS][2][2];

/* The least margin under which the predicted range would reach the measured interval. The cases
 * have no propagation, and a mean is of the sojourn. */
static Margin margin_needed(const Scenario *scenario, const Prediction *prediction,
                            Objective objective, uint32_t demand, const Estimate *seen) {
    const double value = predicted_value(scenario, prediction, objective, demand);
    if (objective.kind == OBJECTIVE_LOSS) {
        const double low = seen->loss - seen->loss_ci, high = seen->loss + seen->loss_ci;
        return (Margin){low > value ? log(value) / log(low) : 1,
                        high < value ? log(high) / log(fmin(value, MAX_SURE_LOSS)) : 1};
    }
    const Interval measured = objective.kind == OBJECTIVE_TAIL
                                  ? (Interval){seen->tail, seen->tail_ci}
                                  : measured_mean(seen, scenario->settings.delay.measure);
    const double seconds = uncertain_seconds(scenario, prediction, objective, demand, 0);
    return (Margin){1 + (measured.value - measured.half_width - value) / seconds,
                    1 / max(1 - (value - measured.value - measured.half_width) / seconds, 0)};
}

static void score(Largest largest, const Scenario *scenario, const Prediction *prediction,
                  uint32_t cls, uint32_t demand, const Estimate *seen) {
    for (ObjectiveKind kind = 0; (int)kind < MARGIN_KINDS; kind++) {
        const Objective objective = {.cls = cls, .kind = kind};
        const uint64_t packets = seen->delivered + (kind == OBJECTIVE_LOSS ? seen->dropped : 0);
        const double value = predicted_value(scenario, prediction, objective, demand);
        MarginCase which;
        if (kind == OBJECTIVE_RATIO || packets < MIN_PACKETS || !isfinite(value) ||
            (kind == OBJECTIVE_TAIL && isnan(seen->tail_ci)) || isnan(seen->loss_ci) ||
            (kind == OBJECTIVE_LOSS && value == 1) ||
            !find_margin_case(scenario, prediction, objective, demand, &which))
            continue;
        const Margin needed = margin_needed(scenario, prediction, objective, demand, seen);
        Margin *own = &largest[kind][which.row][which.has_caveat][which.of_pair];
        *own = (Margin){fmax(own->above, needed.above), fmax(own->below, needed.below)};
    }
}

static Status score_case(Largest largest, unsigned number, const char *cache, Context *cx) {
    SCOPED(case_free) Case made;
    double packets;
    TRY(create_case(&made, number, &packets, cx));
    Scenario *scenario = &made.scenario;
    const size_t classes = class_count(scenario);
    const Trial trial = {cache, arena_format(&scenario->arena, "margins-%u", number), packets};
    SimOptions options = fixed_run(packets, number);
    options.tails = TAILS_OF_PAIRS;
    const Estimate *seen;
    TRY(measure_case(&made, trial, options, &seen, cx));
    SCOPED(prediction_free) Prediction prediction;
    TRY(predict_objectives(scenario, &made.plan, PREDICT_ALL_TAILS, &prediction, cx));
    for (uint32_t c = 0; c < classes; c++)
        score(largest, scenario, &prediction, c, NONE, &seen[c]);
    for (uint32_t d = 0; d < demand_count(scenario); d++)
        score(largest, scenario, &prediction, demand_at(scenario, d)->cls, d, &seen[classes + d]);
    return OK;
}

/* Returns whether the published margins exceed the row's errors. */
static bool print_row(Largest largest, ObjectiveKind kind, MarginRow row) {
    static const char *const NAMES[MARGIN_ROWS] = {"Poisson", "other", "Poisson, by waiting"};
    bool covered = true;
    printf("| %s | %s |", OBJECTIVE_TYPES[kind].name, NAMES[row]);
    for (int column = 0; column < 4; column++) {
        const MarginCase which = {kind, row, column / 2, column % 2};
        const Margin found = largest[kind][row][which.has_caveat][which.of_pair],
                     published = published_margin(which);
        printf(" %.2f / %.2f |", found.above, found.below);
        covered &= found.above < published.above && found.below < published.below;
    }
    printf("\n");
    return covered;
}

Status print_margins(const char *cache, Context *cx) {
    Largest largest = {0};
    for (unsigned i = 0; i < CASES; i++)
        TRY(score_case(largest, FIRST_TEST_CASE + i, cache, cx));
    printf("| objective | arrivals | class | pair | class, with a caveat | pair, with a caveat |\n"
           "| --- | --- | --- | --- | --- | --- |\n");
    bool covered = true;
    for (ObjectiveKind kind = 0; (int)kind < MARGIN_KINDS; kind++)
        for (MarginRow row = 0; row < MARGIN_ROWS && kind != OBJECTIVE_RATIO; row++)
            if (kind != OBJECTIVE_TAIL || row == MARGINS_POISSON)
                covered &= print_row(largest, kind, row);
    return covered ? OK
                   : FAIL(cx, ERR_INFEASIBLE,
                          "an error exceeds its margin; raise it in src/predict/margins.c");
}
