/* Links and nodes as CSV. */
#include "base/text.h"
#include "input/document.h"
#include "input/sheet.h"

#include <math.h>

enum {
    FROM,
    TO,
    CAPACITY,
    DELAY,
    METRIC,
    K,
    SIGMA,
    SCHEDULER,
    BUFFER,
    FREE_TIME,
    BPR_B,
    BPR_POWER,
    FIXED_COST
};

static const Field LINK_FIELDS[] = {
    [FROM] = {FROM_NAMES, FIELD_TEXT, true},
    [TO] = {TO_NAMES, FIELD_TEXT, true},
    [CAPACITY] = {"capacity bandwidth bw cap speed rate linkcapacity linkspeed", FIELD_RATE, false},
    [DELAY] = {"delay latency propagation propagationdelay propdelay", FIELD_TIME, false},
    [METRIC] = {"metric igpmetric igpweight ospfcost", FIELD_NUMBER, false},
    [K] = {"k", FIELD_NUMBER, false},
    [SIGMA] = {"sigma", FIELD_RATE, false},
    [SCHEDULER] = {"scheduler discipline", FIELD_TEXT, false},
    [BUFFER] = {"buffer buffersize", FIELD_TEXT, false},
    [FREE_TIME] = {"freetime", FIELD_NUMBER, false},
    [BPR_B] = {"bprb", FIELD_NUMBER, false},
    [BPR_POWER] = {"bprpower", FIELD_NUMBER, false},
    [FIXED_COST] = {"fixedcost", FIELD_NUMBER, false},
};

enum { NAME, TRANSIT, LONGITUDE, LATITUDE };

static const Field NODE_FIELDS[] = {
    [NAME] = {"name node label", FIELD_TEXT, true},
    [TRANSIT] = {"transit", FIELD_TEXT, false},
    [LONGITUDE] = {"longitude lon", FIELD_NUMBER, false},
    [LATITUDE] = {"latitude lat", FIELD_NUMBER, false},
};

static Status read_node(Document *document, const Sheet *sheet, Record row, Context *cx) {
    const size_t before = document->network.nodes.count;
    uint32_t index;
    TRY(document_add_node(document, field_text(sheet, row, NAME), &index, cx));
    if (index < before)
        return FAIL(cx, ERR_INPUT, "node '%s' is listed twice", field_text(sheet, row, NAME));
    Node *node = &document->network.nodes.at[index];
    if (*field_text(sheet, row, TRANSIT))
        TRY(locate(cx, read_yes_no(field_text(sheet, row, TRANSIT), &node->transit, cx),
                   "transit"));
    TRY(field_number(sheet, row, LONGITUDE, ANY_SIGN, 1, &node->longitude, cx));
    return field_number(sheet, row, LATITUDE, ANY_SIGN, 1, &node->latitude, cx);
}

/* A unit in the header, as in "Buffer (kB)", applies to bare numbers. */
static Status read_buffer(const Sheet *sheet, Record row, Link *link, Context *cx) {
    char plain[200];
    const char *text = field_text(sheet, row, BUFFER);
    NumberStyle style = sheet->style;
    style.whole = counts_packets(text) && counts_packets(sheet->unit_text[BUFFER]);
    TRY(plain_number(&style, text, plain, sizeof plain / 2, cx));
    SCRATCH(scratch);
    link->own_buffer = true;
    return parse_buffer(
        has_unit(plain) ? plain : arena_format(&scratch, "%s %s", plain, sheet->unit_text[BUFFER]),
        &link->buffer, cx);
}

static Status read_queueing(const Sheet *sheet, Record row, Link *link, Context *cx) {
    if (*field_text(sheet, row, SCHEDULER)) {
        int kind;
        TRY(locate(cx, choose_word(field_text(sheet, row, SCHEDULER), DISCIPLINE_NAMES, &kind, cx),
                   "scheduler"));
        link->discipline = (Discipline)kind;
        link->own_discipline = true;
    }
    return *field_text(sheet, row, BUFFER) ? locate(cx, read_buffer(sheet, row, link, cx), "buffer")
                                           : OK;
}

static Status read_link(Document *document, const Sheet *sheet, Record row, Context *cx) {
    const NetworkSettings *settings = &document->settings->network;
    Link link = link_between(0, 0);
    TRY(document_add_node(document, field_text(sheet, row, FROM), &link.from, cx));
    TRY(document_add_node(document, field_text(sheet, row, TO), &link.to, cx));
    const struct {
        size_t field;
        Sign sign;
        double unit, *value;
    } numbers[] = {{CAPACITY, ABOVE_ZERO, settings->unit, &link.capacity},
                   {DELAY, ZERO_OR_MORE, settings->delay_unit, &link.delay},
                   {METRIC, ZERO_OR_MORE, 1, &link.metric},
                   {K, ABOVE_ZERO, 1, &link.k},
                   {SIGMA, ABOVE_ZERO, settings->unit, &link.sigma},
                   {FREE_TIME, ZERO_OR_MORE, 1, &link.bpr.free_time},
                   {BPR_B, ZERO_OR_MORE, 1, &link.bpr.b},
                   {BPR_POWER, ZERO_OR_MORE, 1, &link.bpr.power},
                   {FIXED_COST, ZERO_OR_MORE, 1, &link.bpr.fixed}};
    link.delay = sheet->column[DELAY] == NONE ? 0 : NAN;
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        TRY(field_number(sheet, row, numbers[i].field, numbers[i].sign, numbers[i].unit,
                         numbers[i].value, cx));
    TRY(read_queueing(sheet, row, &link, cx));
    return document_add_link(document, link, row.line, cx);
}

Status read_link_table(Document *document, const File *nodes, Context *cx) {
    SCRATCH(scratch);
    Sheet sheet = {0};
    if (nodes)
        TRY(read_sheet(nodes, (SheetSpec){NODE_FIELDS, COUNT_OF(NODE_FIELDS), NULL}, &sheet,
                       &scratch, cx));
    for (size_t r = 0; r < sheet.rows.count; r++)
        TRY(AT_LINE(cx, sheet.path, sheet.rows.at[r].line,
                    read_node(document, &sheet, sheet.rows.at[r], cx)));
    TRY(read_sheet(document->file, (SheetSpec){LINK_FIELDS, COUNT_OF(LINK_FIELDS), NULL}, &sheet,
                   &scratch, cx));
    if (sheet.column[CAPACITY] != NONE && isnan(sheet.unit[CAPACITY]))
        note_title_unit(&sheet, document->settings->network.unit, "network.unit", cx);
    for (size_t r = 0; r < sheet.rows.count; r++)
        TRY(AT_LINE(cx, sheet.path, sheet.rows.at[r].line,
                    read_link(document, &sheet, sheet.rows.at[r], cx)));
    return OK;
}
