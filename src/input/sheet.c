#include "input/sheet.h"

#include "base/cells.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_TITLE_LINES = 200, LISTED_COLUMNS = 8, MOST_HEADER_LINES = 20 };

const char *row_cell(const Sheet *sheet, Record row, size_t column) {
    return column < row.count ? sheet->cells.at[row.first + column] : "";
}

const char *field_text(const Sheet *sheet, Record row, size_t field) {
    return unguard_name(row_cell(sheet, row, sheet->column[field]));
}

static int name_length(const Field *field) {
    return (int)strcspn(field->names, " ");
}

/* How well the cells do as a header: the required fields among them count most. */
static size_t header_score(SheetSpec spec, const Strings *cells, const Field **missing) {
    size_t score = 0;
    *missing = NULL;
    for (const Field *field = spec.fields; field < spec.fields + spec.count; field++) {
        bool found = false;
        for (size_t i = 0; i < cells->count && !found; i++)
            found = match_heading(field, cells->at[i]).rank >= 0;
        score += !found ? 0 : field->required ? MOST_FIELDS : 1;
        if (field->required && !found && !*missing)
            *missing = field;
    }
    return score;
}

/* The corner must not be a node, or a first row of data could pass for a header. */
static bool heads_matrix(const Names *nodes, const Strings *cells) {
    size_t count = cells->count;
    while (count > 0 && !*cells->at[count - 1])
        count--;
    if (!nodes || count < 3 || names_find(nodes, cells->at[0]) != NONE)
        return false;
    size_t known = 0;
    for (size_t i = 1; i < count; i++)
        known += names_find(nodes, unguard_name(cells->at[i])) != NONE;
    return 2 * known > count - 1 || (known > 0 && !*cells->at[0]);
}

static bool lists_nodes(const Names *nodes, const Strings *cells) {
    size_t known = 0;
    for (size_t i = 0; nodes && i < cells->count; i++)
        known += names_find(nodes, unguard_name(cells->at[i])) != NONE;
    return known > 1 && known == cells->count;
}

/* A quoted heading may be wrapped over several lines. */
static void split_record(Lines lines, char delimiter, Arena *arena, Strings *cells) {
    SCOPED(splitter_free) Splitter splitter;
    splitter_init(&splitter, arena, delimiter);
    for (int n = 1; !splitter_feed(&splitter, lines.at, lines.length); n++)
        if (n == MOST_HEADER_LINES || !next_line(&lines))
            break;
    *cells = splitter.cells;
}

static void scan_title(Sheet *sheet, const Lines *lines) {
    for (size_t at = 0, length; at < lines->length; at += length + 1) {
        Label word;
        length = strcspn(lines->at + at, " ,;:.|()[]\"\t\n");
        snprintf(word.text, sizeof word.text, "%.*s", (int)length, lines->at + at);
        if (length > 2 && is_unit(word.text, DIM_RATE))
            sheet->title_unit = word, sheet->title_line = lines->number;
    }
}

void note_title_unit(const Sheet *sheet, double used, const char *key, Context *cx) {
    Context quiet = {0};
    double named;
    used = isnan(used) ? 1 : used;
    if (!sheet->title_line ||
        (parse_unit(sheet->title_unit.text, DIM_RATE, &named, &quiet) == OK && named == used))
        return;
    note(cx,
         "%s:%u: the '%s' above the header is not applied, and a bare 1 is %s; put the unit in the "
         "header, or set %s",
         sheet->path, sheet->title_line, sheet->title_unit.text, readable(used, DIM_RATE).text,
         key);
}

/* The required columns, and a rate that follows them: few tables do without it. */
static const char *usual_header(SheetSpec spec, Arena *arena) {
    Text header = {.arena = arena};
    for (const Field *field = spec.fields; field < spec.fields + spec.count; field++)
        if (field->required || field == spec.fields ||
            (field->kind == FIELD_RATE && field[-1].required))
            text_add(&header, "%s%.*s", header.length ? "," : "", name_length(field), field->names);
    return text_string(&header);
}

/* Leaves `lines` on the header. */
static Status find_header(Lines *lines, SheetSpec spec, Sheet *sheet, Context *cx) {
    const Field *lacking = NULL;
    size_t best = 0, line = 1;
    bool cornerless = false;
    while (next_line(lines) && lines->number <= MOST_TITLE_LINES) {
        for (const char *candidate = ",;\t|"; *candidate; candidate++) {
            SCRATCH(scratch);
            Strings cells;
            const Field *missing;
            split_record(*lines, sheet->delimiter = *candidate, &scratch, &cells);
            TRY(arena_check(&scratch, cx));
            const size_t score = header_score(spec, &cells, &missing);
            if (score > 0 && !missing)
                return OK;
            sheet->is_matrix = heads_matrix(spec.matrix_of, &cells);
            if (sheet->is_matrix)
                return OK;
            cornerless |= lists_nodes(spec.matrix_of, &cells);
            if (score > best)
                best = score, lacking = missing, line = lines->number;
        }
        scan_title(sheet, lines);
    }
    SCRATCH(scratch);
    if (lacking)
        return FAIL_AT(cx, lines->path, line, "the header has no '%.*s' column; expected %s",
                       name_length(lacking), lacking->names, usual_header(spec, &scratch));
    return FAIL_AT(cx, lines->path, 1, "%s; expected CSV with the header %s%s",
                   lines->number ? "no header or known format was found" : "the file is empty",
                   usual_header(spec, &scratch),
                   cornerless
                       ? ". A matrix needs a corner cell, which may be empty, before its first node"
                       : "");
}

static Status bind_field(Sheet *sheet, size_t f, Arena *arena, Context *cx) {
    const Field *field = &sheet->fields[f];
    Match best = {.rank = -1};
    const char *rival = NULL;
    for (uint32_t i = 0; i < sheet->header.count; i++) {
        const Match match = match_heading(field, row_cell(sheet, sheet->header, i));
        if (match.rank < 0 || (best.rank == 0 && match.rank > 0))
            continue;
        rival = best.rank < 0 || (match.rank == 0 && best.rank > 0)
                    ? NULL
                    : row_cell(sheet, sheet->header, sheet->column[f]);
        best = match;
        sheet->column[f] = i;
    }
    const char *heading = row_cell(sheet, sheet->header, sheet->column[f]), *unit = trim(best.unit);
    if (rival)
        return FAIL(cx, ERR_INPUT, "the columns '%s' and '%s' could both be '%.*s'; rename one",
                    rival, heading, name_length(field), field->names);
    sheet->unit_text[f] = arena_string(arena, unit);
    if (best.rank < 0 || !*unit || field->kind == FIELD_TEXT)
        return OK;
    if (field->kind == FIELD_NUMBER) {
        sheet->unit[f] = strcmp(unit, "%") == 0 ? 0.01 : NAN;
        return OK;
    }
    return locate(cx,
                  parse_unit(unit + (starts_with(unit, "in ") ? 3 : 0), field_dimension(field),
                             &sheet->unit[f], cx),
                  "column '%s'", heading);
}

static void note_ignored(const Sheet *sheet, size_t fields, Context *cx) {
    SCRATCH(scratch);
    Text names = {.arena = &scratch};
    size_t count = 0;
    for (uint32_t i = 0; i < sheet->header.count; i++) {
        bool used = !*row_cell(sheet, sheet->header, i);
        for (size_t f = 0; f < fields; f++)
            used |= sheet->column[f] == i;
        if (!used && ++count <= LISTED_COLUMNS)
            text_add(&names, "%s'%.40s'", count > 1 ? ", " : "", row_cell(sheet, sheet->header, i));
    }
    if (count)
        note(cx, "%s: ignored %zu column%s: %s%s", sheet->path, count, plural(count),
             text_string(&names), count > LISTED_COLUMNS ? ", ..." : "");
}

/* Whether a comma inside a number, as in 1,500, could have made this cell. */
static bool continues_number(const Sheet *sheet, size_t fields, Record row, uint32_t column) {
    if (sheet->delimiter != ',' || column == 0 ||
        !isdigit((unsigned char)*row_cell(sheet, row, column)))
        return false;
    const char *before = row_cell(sheet, row, column - 1);
    for (size_t f = 0; f < fields; f++)
        if (sheet->column[f] == column - 1 && sheet->fields[f].kind != FIELD_TEXT)
            return *before && !before[strspn(before, "0123456789.")];
    return false;
}

static Status check_unheaded(const Sheet *sheet, size_t fields, Context *cx) {
    size_t count = 0;
    uint32_t line = 0;
    for (const Record *row = sheet->rows.at; row < sheet->rows.at + sheet->rows.count; row++) {
        for (uint32_t i = 0; i < row->count; i++) {
            if (*row_cell(sheet, sheet->header, i) || !*row_cell(sheet, *row, i))
                continue;
            if (continues_number(sheet, fields, *row, i))
                return FAIL_AT(cx, sheet->path, row->line,
                               "'%.40s' is under an empty heading; if '%.40s,%.40s' is one number "
                               "it needs quotes, and if not the column needs a name",
                               row_cell(sheet, *row, i), row_cell(sheet, *row, i - 1),
                               row_cell(sheet, *row, i));
            if (count++ == 0)
                line = row->line;
        }
    }
    if (count)
        note(cx, "%s:%u: ignored %zu value%s under an empty heading", sheet->path, line, count,
             plural(count));
    return OK;
}

static Status bind_columns(Sheet *sheet, size_t fields, Arena *arena, Context *cx) {
    for (size_t f = 0; f < fields; f++)
        TRY(AT_LINE(cx, sheet->path, sheet->header.line, bind_field(sheet, f, arena, cx)));
    for (uint32_t i = 0; i < sheet->header.count; i++) {
        const char *heading = row_cell(sheet, sheet->header, i);
        sheet->is_output |=
            strcmp(heading, "delay_partitioned") == 0 || strcmp(heading, "utilization_sim") == 0;
    }
    if (!sheet->is_output)
        note_ignored(sheet, fields, cx);
    return check_unheaded(sheet, fields, cx);
}

static Status keep_row(Sheet *sheet, Record row, bool unterminated, Arena *arena, Context *cx) {
    const uint32_t written = row.count;
    while (row.count > 0 && !*row_cell(sheet, row, row.count - 1))
        row.count--;
    if (sheet->header.line == 0)
        sheet->header = (Record){row.first, written, row.line};
    else if (row.count > 0)
        PUSH(arena, sheet->rows, row);
    if (row.count > sheet->header.count)
        return FAIL(cx, ERR_INPUT,
                    "the row has %u cells but the header has %u; a number or name with a comma in "
                    "it needs quotes",
                    row.count, sheet->header.count);
    if (unterminated && row.count > 0 && written < sheet->header.count &&
        *row_cell(sheet, sheet->header, written))
        return FAIL(cx, ERR_INPUT,
                    "the last row stops after %u of %u cells; the file seems cut short", written,
                    sheet->header.count);
    if (sheet->is_matrix && row.count > 0 && *row_cell(sheet, sheet->header, written))
        return FAIL(cx, ERR_INPUT,
                    "the row stops before the column '%.80s'; a matrix needs a cell for every "
                    "pair, even an empty one on the diagonal",
                    row_cell(sheet, sheet->header, written));
    return arena_check(arena, cx);
}

static Status read_rows(Sheet *sheet, Lines *lines, Arena *arena, Context *cx) {
    SCOPED(splitter_free) Splitter splitter;
    splitter_init(&splitter, arena, sheet->delimiter);
    Record row = {0};
    size_t comments = 0, bytes = 0;
    do {
        if (row.line == 0 && sheet->header.line && lines->at[0] == '#') {
            comments++;
            continue;
        }
        if (row.line == 0)
            row = (Record){splitter.cells.count, 0, lines->number}, bytes = 0;
        bytes += lines->length + 1;
        if (bytes > 2 * (size_t)MAX_LINE_BYTES)
            break;
        if (!splitter_feed(&splitter, lines->at, lines->length))
            continue;
        sheet->cells = splitter.cells;
        row.count = (uint32_t)(splitter.cells.count - row.first);
        TRY(AT_LINE(cx, sheet->path, row.line,
                    keep_row(sheet, row, !lines->at[lines->length], arena, cx)));
        row.line = 0;
    } while (next_line(lines));
    TRY(arena_check(arena, cx));
    if (row.line)
        return FAIL_AT(cx, sheet->path, row.line, "a quote is opened and never closed");
    if (comments)
        note(cx, "%s: skipped %zu line%s starting with #", sheet->path, comments, plural(comments));
    return OK;
}

static void learn_numbers(Sheet *sheet, size_t fields) {
    for (size_t r = 0; r < sheet->rows.count; r++) {
        const Record row = sheet->rows.at[r];
        for (size_t i = 1; sheet->is_matrix && i < row.count; i++)
            learn_style(&sheet->style, row_cell(sheet, row, i));
        for (size_t f = 0; f < fields; f++)
            if (sheet->fields[f].kind != FIELD_TEXT)
                learn_style(&sheet->style, row_cell(sheet, row, sheet->column[f]));
    }
}

Status read_sheet(const File *file, SheetSpec spec, Sheet *sheet, Arena *arena, Context *cx) {
    *sheet = (Sheet){.path = file->path, .fields = spec.fields};
    for (size_t f = 0; f < MOST_FIELDS; f++)
        sheet->column[f] = NONE, sheet->unit[f] = NAN;
    Lines lines;
    TRY(lines_open(&lines, file, cx));
    TRY(find_header(&lines, spec, sheet, cx));
    TRY(read_rows(sheet, &lines, arena, cx));
    if (!sheet->is_matrix)
        TRY(bind_columns(sheet, spec.count, arena, cx));
    sheet->style.semicolons = sheet->delimiter == ';';
    learn_numbers(sheet, spec.count);
    return OK;
}

Status field_number(const Sheet *sheet, Record row, size_t field, Sign sign, double bare,
                    double *value, Context *cx) {
    const Field *spec = &sheet->fields[field];
    const char *text = field_text(sheet, row, field);
    if (!*text)
        return spec->required
                   ? FAIL(cx, ERR_INPUT, "the row has no %.*s", name_length(spec), spec->names)
                   : OK;
    const double unit = !isnan(sheet->unit[field])        ? sheet->unit[field]
                        : sheet->is_output || isnan(bare) ? 1
                                                          : bare;
    Status status = read_number(&sheet->style, text, field_dimension(spec),
                                strchr(text, '%') ? 1 : unit, value, cx);
    if (status == OK)
        status = check_sign(*value, sign, text, cx);
    return locate(cx, status, "%.*s", name_length(spec), spec->names);
}

Status field_node(const Sheet *sheet, Record row, size_t field, const Names *nodes, uint32_t *node,
                  Context *cx) {
    const char *name = field_text(sheet, row, field);
    if (!*name)
        return FAIL(cx, ERR_INPUT, "the row has no '%.*s' node", name_length(&sheet->fields[field]),
                    sheet->fields[field].names);
    return names_require(nodes, "node", name, node, cx);
}
