#include "output/tables/failures.h"

#include "output/tables/schemas.h"
#include "output/tables/shared_columns.h"

#include <math.h>

typedef struct {
    Row row;
    const Failure *failure;
} FailureRow;

typedef enum { ON_BACKUPS, REOPTIMIZED } RecoveryKind;

static const Recovery *recovery(const FailureRow *own, RecoveryKind kind) {
    return kind == ON_BACKUPS ? &own->failure->backup : &own->failure->reoptimized;
}

static const char *suffixed(const Table *table, const char *name, RecoveryKind kind) {
    return arena_format(table->text.arena, "%s_%s", name,
                        kind == ON_BACKUPS ? "backup" : "reoptimized");
}

static void recovery_columns(Table *table, const FailureRow *own, RecoveryKind kind) {
    TEXT_COLUMN(table, suffixed(table, "status", kind),
                kind == ON_BACKUPS
                    ? "`feasible` or `overloaded`, on surviving and back-up paths alone"
                    : "`feasible` or `overloaded`, with new paths allowed",
                recovery(own, kind)->feasible ? "feasible" : "overloaded");
    NUMBER_COLUMN(table, suffixed(table, "rate_cut_off", kind), "Traffic left without a path",
                  recovery(own, kind)->cut_off);
    NUMBER_COLUMN(table, suffixed(table, "utilization", kind),
                  "The largest; if overloaded, the least that it could be",
                  recovery(own, kind)->utilization);
    NUMBER_COLUMN(table, suffixed(table, "delay_mm1", kind),
                  "Mean over the traffic that has a path",
                  recovery(own, kind)->forecast.delay[MODEL_MM1]);
    NUMBER_COLUMN(table, suffixed(table, "delay_model", kind),
                  "Likewise, over the packets that are delivered, so finite in overload too",
                  recovery(own, kind)->forecast.delay[MODEL_BEST]);
    NUMBER_COLUMN(table, suffixed(table, "delay_sim", kind), "With `--simulate`",
                  recovery(own, kind)->measured.delay);
    NUMBER_COLUMN(table, suffixed(table, "delay_ci", kind), "Half-width of its 95% interval",
                  recovery(own, kind)->measured.delay_ci);
    NUMBER_COLUMN(table, suffixed(table, "loss_sim", kind), "With `--simulate`",
                  recovery(own, kind)->measured.loss);
}

static void recovery_queueing_columns(Table *table, const FailureRow *own, RecoveryKind kind) {
    NUMBER_COLUMN(table, suffixed(table, "sojourn_sim", kind),
                  "Delay without propagation, with `--simulate`",
                  recovery(own, kind)->measured.sojourn);
    NUMBER_COLUMN(table, suffixed(table, "sojourn_ci", kind), "Half-width of its 95% interval",
                  recovery(own, kind)->measured.sojourn_ci);
    NUMBER_COLUMN(table, suffixed(table, "sojourn_model", kind), "Predicted",
                  recovery(own, kind)->forecast.sojourn);
    NUMBER_COLUMN(table, suffixed(table, "wait_sim", kind), "Time in buffers, with `--simulate`",
                  recovery(own, kind)->measured.wait);
    NUMBER_COLUMN(table, suffixed(table, "wait_ci", kind), "Half-width of its 95% interval",
                  recovery(own, kind)->measured.wait_ci);
    NUMBER_COLUMN(table, suffixed(table, "wait_model", kind), "Predicted",
                  recovery(own, kind)->forecast.wait);
}

static void failures_columns(Table *table, const Row *row) {
    const FailureRow *own = (const FailureRow *)row;
    link_columns(table, row);
    NUMBER_COLUMN(table, "reverse_link", "The link that fails with it, if any",
                  own->failure->reverse == NONE
                      ? NAN
                      : (double)link_number(&row->scenario->network, own->failure->reverse));
    COUNT_COLUMN(table, "paths_hit", "Active paths over them, counting each class's",
                 own->failure->paths_hit);
    NUMBER_COLUMN(table, "rate_hit", "The traffic on those paths", own->failure->rate_hit);
    recovery_columns(table, own, ON_BACKUPS);
    recovery_columns(table, own, REOPTIMIZED);
    added_in(table, 2);
    CUSTOM_COLUMN(
        table, "links_down", "Every link that fails, by number, separated by spaces",
        put_links(table, &row->scenario->network, own->failure->down.at, own->failure->down.count));
    recovery_queueing_columns(table, own, ON_BACKUPS);
    recovery_queueing_columns(table, own, REOPTIMIZED);
}

void put_failure_rows(Table *table, const Outcome *intact, const Failures *failures) {
    for (size_t i = 0; i < failures->count; i++) {
        const FailureRow own = {link_row(intact, failures->at[i].link), &failures->at[i]};
        put_row(table, &FAILURES_TABLE, &own.row);
    }
}

const Schema FAILURES_TABLE = {
    .file = "failures.csv",
    .help = "From `weir failures`, a row per failure.",
    .columns = failures_columns,
};
