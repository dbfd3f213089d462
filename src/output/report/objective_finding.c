/* How the classes' objectives fared. */
#include "output/report/finding.h"
#include "output/report/quantities.h"
#include "output/report/worst_pairs.h"

enum { LISTED_OBJECTIVES = 24, LISTED_PAIRS = 3, LISTED_SENTENCES = 6 };
#define NEGLIGIBLE_SHARE 1e-3 /* of a loss bound */

/* "voice p99 delay" */
static const char *objective_name(const Outcome *outcome, Objective objective, Arena *arena) {
    const Class *cls = class_at(outcome->scenario, objective.cls);
    const char *noun = MEASURE_NOUNS[outcome->scenario->settings.delay.measure];
    switch (objective.kind) {
    case OBJECTIVE_MEAN:
        return arena_format(arena, "%s mean %s", cls->name, noun);
    case OBJECTIVE_RATIO:
        return arena_format(arena, "%s %s ratio", cls->name, noun);
    case OBJECTIVE_TAIL:
        return arena_format(arena, "%s %s %s", cls->name, format_quantile(cls->tail, arena), noun);
    default:
        return arena_format(arena, "%s loss", cls->name);
    }
}

/* A time is in its bound's unit, unless it is far smaller. */
static Unit objective_unit(Objective objective, double value) {
    if (objective.kind == OBJECTIVE_RATIO)
        return (Unit){"", 1};
    if (objective.kind == OBJECTIVE_LOSS)
        return PERCENT;
    return time_unit(value > 0 && value < objective.wanted / 1000 ? value : objective.wanted);
}

static const char *pair_name(const Scenario *scenario, uint32_t demand, Arena *arena) {
    if (demand == NONE)
        return "-";
    return arena_format(arena, "%s to %s",
                        node_name(&scenario->network, demand_at(scenario, demand)->from),
                        node_name(&scenario->network, demand_at(scenario, demand)->to));
}

/* A plan has no verdicts, only what the model expects. */
static const char *verdict_text(const Outcome *outcome, const Judgement *judgement) {
    if (outcome->simulated)
        return judgement->verdict == VERDICT_NONE ? "-" : VERDICT_NAMES[judgement->verdict];
    const double excess = objective_excess(judgement->objective, judgement->predicted);
    return isnan(excess) ? "-" : excess > 0 ? "to miss" : "to meet";
}

static TextTable *begin_table_of(const Outcome *outcome, const char *title, const char *last,
                                 Finding *finding, Arena *arena) {
    const char *const run[] = {title, "wanted", "simulated", "model", "verdict", last};
    const char *const plan[] = {title, "wanted", "model", "expected", last};
    return outcome->simulated ? add_text_table(finding, run, COUNT_OF(run), arena)
                              : add_text_table(finding, plan, COUNT_OF(plan), arena);
}

static void add_row(const Outcome *outcome, const Judgement *judgement, const char *suffix,
                    TextTable *table, Arena *arena) {
    const Objective objective = judgement->objective;
    const Unit unit =
        objective_unit(objective, fmax(judgement->measured.value, judgement->predicted));
    PUSH_FORMAT(arena, table->cells, "  %s%s", objective_name(outcome, objective, arena), suffix);
    PUSH_FORMAT(
        arena, table->cells, "%s %s", objective.kind == OBJECTIVE_RATIO ? "=" : "<=",
        format_setting(objective.wanted, objective_unit(objective, objective.wanted), arena));
    if (outcome->simulated)
        PUSH_FORMAT(arena, table->cells, "%s", format_interval(judgement->measured, unit, arena));
    PUSH_FORMAT(arena, table->cells, "%s",
                format_beside(judgement->predicted, objective.wanted, unit, arena));
    PUSH_FORMAT(arena, table->cells, "%s", verdict_text(outcome, judgement));
    PUSH_FORMAT(arena, table->cells, "%s",
                pair_name(outcome->scenario, judgement->worst_demand, arena));
}

/* The objectives to list: all in their order, or of too many, those of most concern. */
static Ranked *choose_objectives(const Outcome *outcome, Arena *arena) {
    const size_t count = outcome->verdicts.list.count;
    Ranked *chosen = NEW(arena, Ranked, count);
    if (!chosen)
        return NULL;
    for (uint32_t i = 0; i < count; i++) {
        const Judgement *judgement = &outcome->verdicts.list.at[i];
        const double concern =
            outcome->simulated
                ? (double)judgement->verdict
                : (double)(objective_excess(judgement->objective, judgement->predicted) > 0);
        chosen[i] = (Ranked){count > LISTED_OBJECTIVES ? concern : 0, i};
    }
    sort_ranked(chosen, count);
    return chosen;
}

/* Pairs that lose nothing are all alike, and none of them is worth naming. */
static bool is_lossless(const Judgement *pair) {
    return pair->objective.kind == OBJECTIVE_LOSS && !(pair->measured.value > 0) &&
           !(pair->predicted > NEGLIGIBLE_SHARE * pair->objective.wanted);
}

/* Begins `*table` if it is null. */
static void add_worst_pairs(const Outcome *outcome, Objective objective, TextTable **table,
                            Finding *finding, Arena *arena) {
    const PairRanking ranking = rank_by_objective(outcome, objective, arena);
    for (size_t i = 0; i < ranking.count && i < LISTED_PAIRS; i++) {
        const Judgement pair = pair_judgement(outcome, objective, ranking.at[i].index);
        if (is_lossless(&pair))
            continue;
        if (!*table)
            *table = begin_table_of(outcome, "worst pairs", "pair", finding, arena);
        add_row(outcome, &pair, "", *table, arena);
    }
}

static void tabulate(const Outcome *outcome, Finding *finding, Arena *arena) {
    const Judgement *all = outcome->verdicts.list.at;
    const Ranked *chosen = choose_objectives(outcome, arena);
    TextTable *table = begin_table_of(outcome, "objectives", "worst pair", finding, arena);
    TextTable *pairs = NULL;
    for (size_t i = 0; chosen && i < outcome->verdicts.list.count && i < LISTED_OBJECTIVES; i++) {
        const Judgement *judgement = &all[chosen[i].index];
        const bool by_pair = judgement->objective.scope == SCOPE_PAIR;
        add_row(outcome, judgement, by_pair ? ", per pair" : "", table, arena);
        if (by_pair)
            add_worst_pairs(outcome, judgement->objective, &pairs, finding, arena);
    }
}

static void count_verdicts(const Outcome *outcome, Finding *finding, Arena *arena) {
    const size_t count = outcome->verdicts.list.count;
    size_t counts[VERDICT_COUNT] = {0}, expected_misses = 0;
    for (size_t i = 0; i < count; i++) {
        const Judgement *judgement = &outcome->verdicts.list.at[i];
        counts[judgement->verdict]++;
        expected_misses += objective_excess(judgement->objective, judgement->predicted) > 0;
    }
    const char *rest = count > LISTED_OBJECTIVES ? " objectives.csv has them all." : "";
    if (!outcome->simulated)
        PUSH_FORMAT(arena, finding->conclusions,
                    "Of %zu objective%s, the model expects %zu to be missed; weir run gives "
                    "verdicts.%s",
                    count, plural(count), expected_misses, rest);
    else
        PUSH_FORMAT(arena, finding->conclusions,
                    "Objectives: %zu met, %zu missed, %zu undecided%s.%s%s", counts[VERDICT_MET],
                    counts[VERDICT_MISSED], counts[VERDICT_UNDECIDED],
                    counts[VERDICT_NONE]
                        ? arena_format(arena, ", %zu without traffic", counts[VERDICT_NONE])
                        : "",
                    counts[VERDICT_UNDECIDED] && outcome->measurement.status != SIM_UNSTABLE
                        ? " To decide more, raise simulation.packets."
                        : "",
                    rest);
}

static void count_pairs(const Outcome *outcome, Finding *finding, Arena *arena) {
    size_t said = 0;
    for (size_t i = 0; i < outcome->verdicts.list.count; i++) {
        const Judgement *judgement = &outcome->verdicts.list.at[i];
        const size_t *pairs = judgement->pairs;
        if (judgement->objective.scope != SCOPE_PAIR || judgement->verdict == VERDICT_NONE ||
            said++ >= LISTED_SENTENCES)
            continue;
        PUSH_FORMAT(arena, finding->conclusions,
                    "%s: met at %zu pair%s, missed at %zu, undecided at %zu.",
                    objective_name(outcome, judgement->objective, arena), pairs[VERDICT_MET],
                    plural(pairs[VERDICT_MET]), pairs[VERDICT_MISSED], pairs[VERDICT_UNDECIDED]);
    }
    if (said > LISTED_SENTENCES)
        PUSH_FORMAT(arena, finding->conclusions, "objectives.csv has the other counts of pairs.");
}

void conclude_on_objectives(const Outcome *outcome, Finding *finding, Arena *arena) {
    if (outcome->verdicts.list.count == 0)
        return;
    tabulate(outcome, finding, arena);
    count_verdicts(outcome, finding, arena);
    count_pairs(outcome, finding, arena);
    bool tails = false;
    for (size_t i = 0; i < outcome->verdicts.list.count; i++)
        tails |= outcome->verdicts.list.at[i].objective.kind == OBJECTIVE_TAIL;
    if (tails && *outcome->prediction.tail_caveat)
        PUSH_FORMAT(arena, finding->conclusions, "tail_model is outside its tested range here: %s.",
                    outcome->prediction.tail_caveat);
}
