/* histogram.csv and packets.csv: the simulated packets. */
#include "output/tables/schemas.h"
#include "output/tables/shared_columns.h"

typedef struct {
    Row row;
    HistogramBin bin;
    uint64_t above, total; /* the class's packets in later bins, and in all */
} HistogramRow;

static void histogram_columns(Table *table, const Row *row) {
    const HistogramRow *own = (const HistogramRow *)row;
    class_column(table, row);
    NUMBER_COLUMN(table, "delay_low", "The bin's lower edge", own->bin.low);
    NUMBER_COLUMN(table, "delay_high", "Its upper edge", own->bin.high);
    COUNT_COLUMN(table, "count", "Packets", own->bin.count);
    NUMBER_COLUMN(table, "exceeding", "Share of the class's packets with a delay above the bin",
                  (double)own->above / (double)own->total);
}

static void histogram_rows(Table *table, const Outcome *outcome) {
    HistogramRow own = {.row = outcome_row(outcome)};
    for (; own.row.cls < class_count(outcome->scenario); own.row.cls++) {
        const ClassMeasurement *m = &outcome->measurement.classes[own.row.cls];
        own.above = own.total = m->estimate.delivered;
        for (size_t i = 0; i < m->delays.count; i++) {
            own.bin = m->delays.at[i];
            own.above -= own.bin.count;
            put_row(table, &HISTOGRAM_TABLE, &own.row);
        }
    }
}

static bool was_simulated(const Outcome *outcome) {
    return outcome->simulated;
}

const Schema HISTOGRAM_TABLE = {
    .file = "histogram.csv",
    .help = "After a simulation, a row per class and occupied bin.",
    .columns = histogram_columns,
    .rows = histogram_rows,
    .wanted = was_simulated,
};

static const HopRecord *hop_of(const Row *row) {
    return &row->outcome->measurement.trace.at[row->index];
}

static void packets_columns(Table *table, const Row *row) {
    COUNT_COLUMN(table, "packet", "From 1, in order of generation", hop_of(row)->packet);
    demand_columns(table, row);
    COUNT_COLUMN(table, "link", "Its number",
                 link_number(&row->scenario->network, hop_of(row)->link));
    NUMBER_COLUMN(table, "bytes", "Size on this link", hop_of(row)->bits / 8);
    NUMBER_COLUMN(table, "arrival", "Time, from the start of warm-up", hop_of(row)->arrival);
    NUMBER_COLUMN(table, "departure", "End of transmission; empty if dropped",
                  hop_of(row)->departure);
}

static void packets_rows(Table *table, const Outcome *outcome) {
    for (size_t i = 0; i < outcome->measurement.trace.count; i++) {
        const Path *path = &outcome->plan.paths.at[outcome->measurement.trace.at[i].path];
        Row row = demand_row(outcome, path->demand);
        row.index = i;
        put_row(table, &PACKETS_TABLE, &row);
    }
}

static bool was_traced(const Outcome *outcome) {
    return outcome->measurement.trace.count > 0;
}

const Schema PACKETS_TABLE = {
    .file = "packets.csv",
    .help = "With `simulation.trace`, a row per packet and link.",
    .columns = packets_columns,
    .rows = packets_rows,
    .wanted = was_traced,
};
