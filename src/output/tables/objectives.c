/* objectives.csv: each objective of each class, and how it fared. */
#include "output/tables/schemas.h"
#include "output/tables/shared_columns.h"

static const Judgement *judgement(const Row *row) {
    return &row->outcome->verdicts.list.at[row->index];
}

static const char *worst_end(const Row *row, bool from) {
    if (judgement(row)->worst_demand == NONE)
        return "";
    const Demand *demand = demand_at(row->scenario, judgement(row)->worst_demand);
    return node_name(&row->scenario->network, from ? demand->from : demand->to);
}

static double pairs_with(const Row *row, Verdict verdict) {
    return judgement(row)->objective.scope == SCOPE_PAIR && row->outcome->simulated
               ? (double)judgement(row)->pairs[verdict]
               : NAN;
}

static void objectives_columns(Table *table, const Row *row) {
    class_column(table, row);
    TEXT_COLUMN(table, "objective", "`mean`, `ratio`, `tail` or `loss`",
                OBJECTIVE_NAMES[judgement(row)->objective.kind]);
    TEXT_COLUMN(table, "scope", "`class` or `pair`",
                judgement(row)->objective.scope == SCOPE_PAIR ? "pair" : "class");
    NUMBER_COLUMN(table, "wanted", "The bound, or the ratio", judgement(row)->objective.wanted);
    NUMBER_COLUMN(table, "value_sim",
                  "Measured, for the class or under `scope = pair` for the worst pair",
                  judgement(row)->measured.value);
    NUMBER_COLUMN(table, "value_ci", "Half-width of its 95% interval",
                  judgement(row)->measured.half_width);
    NUMBER_COLUMN(table, "value_model", "Predicted", judgement(row)->predicted);
    TEXT_COLUMN(table, "verdict", "`met`, `undecided` or `missed`; empty without a simulation",
                VERDICT_NAMES[judgement(row)->verdict]);
    NAME_COLUMN(table, "worst_from", "The pair furthest past the objective, or nearest to it",
                worst_end(row, true));
    NAME_COLUMN(table, "worst_to", "Its other node", worst_end(row, false));
    NUMBER_COLUMN(table, "pairs_met", "Under `scope = pair`, a count",
                  pairs_with(row, VERDICT_MET));
    NUMBER_COLUMN(table, "pairs_undecided", "Likewise", pairs_with(row, VERDICT_UNDECIDED));
    NUMBER_COLUMN(table, "pairs_missed", "Likewise", pairs_with(row, VERDICT_MISSED));
}

static void objectives_rows(Table *table, const Outcome *outcome) {
    Row row = outcome_row(outcome);
    for (; row.index < outcome->verdicts.list.count; row.index++) {
        row.cls = judgement(&row)->objective.cls;
        put_row(table, &OBJECTIVES_TABLE, &row);
    }
}

static bool has_objectives(const Outcome *outcome) {
    return outcome->verdicts.list.count > 0;
}

const Schema OBJECTIVES_TABLE = {
    .file = "objectives.csv",
    .help = "Where classes have objectives, a row for each.",
    .columns = objectives_columns,
    .rows = objectives_rows,
    .wanted = has_objectives,
};
