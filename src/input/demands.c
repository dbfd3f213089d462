/* Reading demands: a CSV table, a square matrix, a public format, or a gravity model. */
#include "base/cells.h"
#include "input/loader.h"
#include "input/topology.h"
#include "model/shortest.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { FROM, TO, RATE, CLASS, BOUND };

static const Field FIELDS[] = {
    [FROM] = {FROM_NAMES, FIELD_TEXT, true},
    [TO] = {TO_NAMES, FIELD_TEXT, true},
    [RATE] = {RATE_NAMES, FIELD_RATE, true},
    [CLASS] = {CLASS_NAMES, FIELD_TEXT, false},
    [BOUND] = {"bound delaybound maxdelay", FIELD_TIME, false},
};

Status add_demand(Loader *loader, Demand demand, uint32_t line, Context *cx) {
    if (loader->demands.count == MAX_DEMANDS)
        return FAIL(cx, ERR_INPUT, "more demands than the limit of %d", MAX_DEMANDS);
    PUSH(loader->arena, loader->demands, (InputRow){.demand = demand, .line = line});
    return arena_check(loader->arena, cx);
}

static Status read_row(Loader *loader, const Sheet *sheet, Record row, Context *cx) {
    const Scenario *scenario = loader->scenario;
    Demand demand = {.bound = NAN};
    TRY(field_node(sheet, row, FROM, &scenario->network.names, &demand.from, cx));
    TRY(field_node(sheet, row, TO, &scenario->network.names, &demand.to, cx));
    TRY(field_number(sheet, row, RATE, ZERO_OR_MORE, scenario->settings.traffic.unit, &demand.rate,
                     cx));
    TRY(field_number(sheet, row, BOUND, ABOVE_ZERO, 1, &demand.bound, cx));
    TRY(class_in(loader, sheet, row, CLASS, &demand.cls, cx));
    return add_demand(loader, demand, row.line, cx);
}

/* The corner may give the unit, as in "from/to (Mbit/s)", "Demand in Mbit/s" or "Mbit/s". */
static Status matrix_unit(const Sheet *sheet, double *unit, Context *cx) {
    const char *corner = row_cell(sheet, sheet->header, 0), *bracket = strpbrk(corner, "([");
    if (!bracket && trailing_rate_unit(corner))
        return parse_unit(trailing_rate_unit(corner), DIM_RATE, unit, cx);
    if (!bracket) {
        note_title_unit(sheet, *unit, "traffic.unit", cx);
        return OK;
    }
    char text[64];
    snprintf(text, sizeof text, "%.*s", (int)strcspn(bracket + 1, ")]"), bracket + 1);
    const char *name = trim(text);
    return parse_unit(name + (starts_with(name, "in ") ? 3 : 0), DIM_RATE, unit, cx);
}

/* A corner names the rows first, so "dst/src" or "to\from" has the sources in the columns. */
static bool is_transposed(const Sheet *sheet, Context *cx) {
    static const char GAPS[] = "/\\|_-> ";
    const char *corner = row_cell(sheet, sheet->header, 0);
    const size_t length = strcspn(corner, GAPS);
    if (!is_among(TO_NAMES, corner, length))
        return false;
    bool transposed = false;
    for (const char *at = corner + length; *at; at += strcspn(at, GAPS)) {
        at += strspn(at, GAPS);
        transposed |= is_among(FROM_NAMES, at, strcspn(at, GAPS));
    }
    note(cx, "%s: the corner is '%.80s'; the rows are taken as %s", sheet->path, corner,
         transposed ? "destinations and the columns as sources"
                    : "sources and the columns as destinations");
    return transposed;
}

static void reverse_demands(InputRows *rows) {
    for (InputRow *row = rows->at; row < rows->at + rows->count; row++) {
        const uint32_t from = row->demand.from;
        row->demand.from = row->demand.to;
        row->demand.to = from;
    }
}

static Status claim_node(const Loader *loader, const char *cell, bool *seen, uint32_t *node,
                         Context *cx) {
    const Names *nodes = &loader->scenario->network.names;
    if (names_find(nodes, cell) == NONE &&
        is_among("total totals sum grandtotal", cell, strlen(cell)))
        return FAIL(cx, ERR_INPUT, "'%.80s' is not a node; remove the matrix's totals", cell);
    TRY(names_require(nodes, "node", unguard_name(cell), node, cx));
    if (seen[*node])
        return FAIL(cx, ERR_INPUT, "node '%s' is in the matrix twice", cell);
    seen[*node] = true;
    return OK;
}

static Status read_matrix_row(Loader *loader, const Sheet *sheet, Record row,
                              const Indices *columns, double unit, bool *seen, Context *cx) {
    Demand demand = {.cls = NONE, .bound = NAN};
    TRY(claim_node(loader, row_cell(sheet, row, 0), seen, &demand.from, cx));
    if (row.count > columns->count + 1)
        return FAIL(cx, ERR_INPUT, "the row has more cells than the header has nodes");
    for (size_t i = 0; i < columns->count; i++) {
        const char *cell = row_cell(sheet, row, i + 1);
        if (!*cell || strcmp(cell, "-") == 0)
            continue;
        demand.to = columns->at[i];
        TRY(read_number(&sheet->style, cell, DIM_RATE, unit, &demand.rate, cx));
        TRY(check_sign(demand.rate, ZERO_OR_MORE, cell, cx));
        if (demand.rate > 0)
            TRY(add_demand(loader, demand, row.line, cx));
    }
    return OK;
}

/* Rows are sources and columns destinations. */
static Status read_matrix(Loader *loader, const Sheet *sheet, Context *cx) {
    const size_t nodes = loader->scenario->network.nodes.count;
    bool *in_header = NEW(loader->arena, bool, nodes), *in_rows = NEW(loader->arena, bool, nodes);
    TRY(arena_check(loader->arena, cx));
    double unit = isnan(loader->scenario->settings.traffic.unit)
                      ? 1
                      : loader->scenario->settings.traffic.unit;
    TRY(AT_LINE(cx, sheet->path, sheet->header.line, matrix_unit(sheet, &unit, cx)));
    Indices columns = {0};
    for (uint32_t i = 1, node = NONE; *row_cell(sheet, sheet->header, i); i++) {
        TRY(AT_LINE(cx, sheet->path, sheet->header.line,
                    claim_node(loader, row_cell(sheet, sheet->header, i), in_header, &node, cx)));
        PUSH(loader->arena, columns, node);
    }
    for (size_t r = 0; r < sheet->rows.count; r++)
        TRY(AT_LINE(
            cx, sheet->path, sheet->rows.at[r].line,
            read_matrix_row(loader, sheet, sheet->rows.at[r], &columns, unit, in_rows, cx)));
    if (is_transposed(sheet, cx))
        reverse_demands(&loader->demands);
    if (sheet->rows.count == columns.count)
        return OK;
    return FAIL_AT(
        cx, sheet->path, sheet->header.line,
        "the matrix has %zu column%s but %zu row%s; it must be square, and may be cut short",
        columns.count, plural(columns.count), sheet->rows.count, plural(sheet->rows.count));
}

static Status resolve_node(const Loader *loader, const Document *document, uint32_t *node,
                           Context *cx) {
    const Network *network = &loader->scenario->network;
    if (document->format != FORMAT_REPETITA)
        return names_require(&network->names, "node", node_name(&document->network, *node), node,
                             cx);
    if (loader->network->format != FORMAT_REPETITA)
        return FAIL(cx, ERR_INPUT,
                    "REPETITA demands give nodes by position, so they need a REPETITA graph as "
                    "network.links");
    return *node < network->nodes.count
               ? OK
               : FAIL(cx, ERR_INPUT, "there is no node at position %u; the network has %zu", *node,
                      network->nodes.count);
}

/* SNDlib lists some networks' demands once per pair of nodes, and does not say which. */
static void note_one_way(const Loader *loader, const Document *document, Context *cx) {
    if (loader->scenario->settings.traffic.duplex ||
        (document->format != FORMAT_SNDLIB && document->format != FORMAT_SNDLIB_XML))
        return;
    SCRATCH(scratch);
    Traffic pairs = {0};
    for (size_t d = 0; d < document->demands.count; d++)
        PUSH(&scratch, pairs.demands,
             (Demand){.from = document->demands.at[d].from, .to = document->demands.at[d].to});
    traffic_merge(&pairs);
    for (size_t d = 0; d < pairs.demands.count; d++)
        if (traffic_find(&pairs, pairs.demands.at[d].to, pairs.demands.at[d].from, 0) != NONE)
            return;
    if (pairs.demands.count > 1)
        note(cx,
             "%s: its %zu demands are listed once per pair and are sent one way only (see "
             "traffic.duplex)",
             document->file->path, pairs.demands.count);
}

Status adopt_demands(Loader *loader, const Document *document, Context *cx) {
    loader->demand_path = document->file->path;
    if (!document->has_demands)
        return FAIL_AT(
            cx, loader->demand_path, 1,
            "this %s file has no demands; name a file that has, or set traffic.demands = gravity",
            FORMAT_NAMES[document->format]);
    if (document->zones > 0 && loader->network->zones > 0 &&
        document->zones != loader->network->zones)
        note(cx,
             "%s: <NUMBER OF ZONES> is %g, but %g in %s; the files may be of different networks",
             loader->demand_path, document->zones, loader->network->zones,
             loader->network->file->path);
    for (size_t d = 0; d < document->demands.count; d++) {
        RawDemand raw = document->demands.at[d];
        TRY(AT_LINE(cx, loader->demand_path, raw.line,
                    resolve_node(loader, document, &raw.from, cx)));
        TRY(AT_LINE(cx, loader->demand_path, raw.line,
                    resolve_node(loader, document, &raw.to, cx)));
        TRY(add_demand(loader, (Demand){raw.from, raw.to, NONE, raw.rate, NAN}, raw.line, cx));
    }
    report_notes(document->file, document->demand_notes, cx);
    note_one_way(loader, document, cx);
    return OK;
}

Status read_demands(Loader *loader, const File *file, Context *cx) {
    SCRATCH(scratch);
    if (detect_format(file) != FORMAT_CSV) {
        Document document;
        TRY(read_document(file, NULL, &loader->scenario->settings, &document, &scratch, cx));
        return adopt_demands(loader, &document, cx);
    }
    Sheet sheet;
    loader->demand_path = file->path;
    TRY(read_sheet(file, (SheetSpec){FIELDS, COUNT_OF(FIELDS), &loader->scenario->network.names},
                   &sheet, &scratch, cx));
    if (sheet.is_matrix)
        return read_matrix(loader, &sheet, cx);
    if (isnan(sheet.unit[RATE]))
        note_title_unit(&sheet, loader->scenario->settings.traffic.unit, "traffic.unit", cx);
    for (size_t r = 0; r < sheet.rows.count; r++)
        TRY(AT_LINE(cx, sheet.path, sheet.rows.at[r].line,
                    read_row(loader, &sheet, sheet.rows.at[r], cx)));
    return OK;
}

Status add_gravity(Loader *loader, Context *cx) {
    const Network *network = &loader->scenario->network;
    const size_t nodes = network->nodes.count;
    if (nodes * (nodes - 1) > MAX_DEMANDS)
        return FAIL(cx, ERR_INPUT, "gravity would make more demands than the limit of %d",
                    MAX_DEMANDS);
    double *mass = NEW(loader->arena, double, nodes), total = 0;
    const double *length = unit_lengths(network, loader->arena);
    Tree tree = tree_create(network, loader->arena);
    TRY(arena_check(loader->arena, cx));
    for (size_t e = 0; e < network->links.count; e++) {
        mass[network->links.at[e].from] += network->links.at[e].capacity;
        mass[network->links.at[e].to] += network->links.at[e].capacity;
        total += 2 * network->links.at[e].capacity;
    }
    size_t apart = 0;
    for (uint32_t from = 0; from < nodes; from++) {
        tree_from(&tree, length, from, NONE);
        apart += nodes - tree.settled;
        for (uint32_t i = 1; i < tree.settled; i++)
            TRY(add_demand(
                loader,
                (Demand){from, tree.order[i], NONE, mass[from] * mass[tree.order[i]] / total, NAN},
                0, cx));
    }
    loader->demand_path = "gravity";
    if (apart)
        note(cx, "gravity: left out %zu pairs of nodes with no route between them", apart);
    return OK;
}
