#include "input/tables/header.h"

#include "base/text.h"
#include "input/tables/numbers.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static bool heads_field(const Field *field, const char *cell) {
    return !isdigit((unsigned char)*cell) && match_heading(field, cell).rank >= 0;
}

/* How likely the cells are to be a header: the required fields among them count most. */
static size_t header_score(FieldSet set, Strings cells, const Field **missing) {
    size_t score = 0;
    *missing = NULL;
    for (const Field *field = set.fields; field < set.fields + set.count; field++) {
        bool found = false;
        for (size_t i = 0; i < cells.count && !found; i++)
            found = heads_field(field, cells.at[i]);
        score += !found ? 0 : field->required ? MAX_FIELDS : 1;
        if (field->required && !found && !*missing)
            *missing = field;
    }
    return score;
}

void scan_title(const Lines *lines, TitleUnit *title) {
    for (size_t at = 0, length; at < lines->length; at += length + 1) {
        length = strcspn(lines->at + at, " ,;:.|()[]\"\t\n");
        if (length <= 2 || isdigit((unsigned char)lines->at[at]))
            continue;
        Label word;
        snprintf(word.text, sizeof word.text, "%.*s", (int)length, lines->at + at);
        if (is_unit(word.text, DIM_RATE))
            *title = (TitleUnit){word, lines->number};
    }
}

void note_title_unit(const char *path, TitleUnit title, double used, const char *key, Context *cx) {
    Context quiet = {0};
    double named;
    used = isnan(used) ? 1 : used;
    if (!title.line ||
        (parse_unit(title.unit.text, DIM_RATE, &named, &quiet) == OK && named == used))
        return;
    note(cx,
         "%s:%u: the '%s' above the header is not applied, and a bare 1 is %s; put the unit in the "
         "header, or set %s",
         path, title.line, title.unit.text, readable(used, DIM_RATE).text, key);
}

/* The required columns, and a rate that follows them: few tables do without it. */
static const char *usual_header(FieldSet set, Arena *arena) {
    Text header = {.arena = arena};
    for (const Field *field = set.fields; field < set.fields + set.count; field++)
        if (field->required || field == set.fields ||
            (field->kind == FIELD_RATE && field[-1].required))
            text_add(&header, "%s%.*s", header.length ? "," : "", field_name_length(field),
                     field->names);
    return text_string(&header);
}

/* A sentence such as "Links from east to west" has a header's words, but not the rows' width. And
 * a matrix may have nodes named "source" and "sink", which its rows then repeat. */
static bool heads_next_row(FieldSet set, Lines lines, char delimiter, Strings cells) {
    SCRATCH(scratch);
    const Strings next = split_next_record(lines, delimiter, &scratch);
    if (next.count == 0 || cells.count == 0)
        return true;
    if (delimiter == ' ' && next.count != cells.count &&
        (next.count != cells.count + 1 || *lines.at == '#'))
        return false;
    bool matrix = next.count > 2 && cells.count > 2 && strcmp(next.at[0], cells.at[1]) == 0 &&
                  !heads_field(&set.fields[0], cells.at[0]);
    for (size_t i = 1; matrix && i < next.count; i++)
        matrix = is_rate_or_blank(next.at[i]);
    return !matrix;
}

typedef struct {
    size_t score;
    const Field *missing;
    uint32_t line;
} NearMiss;

static bool search(FieldSet set, const char *delimiters, size_t count, Header *header,
                   NearMiss *nearest) {
    while (next_line(&header->lines) && header->lines.number <= MAX_TITLE_LINES) {
        for (size_t i = 0; i < count; i++) {
            SCRATCH(scratch);
            const Field *missing;
            header->delimiter = delimiters[i];
            const Strings cells = split_record(header->lines, delimiters[i], &scratch);
            const size_t score = header_score(set, cells, &missing);
            /* "size (kB);cdf" is not one heading, though it starts like one. */
            const size_t end = strcspn(header->lines.at, ",;\t\n");
            const bool unsplit = cells.count == 1 && end < header->lines.length &&
                                 header->lines.at[end] != delimiters[i];

            if (score == 0 || unsplit || !heads_next_row(set, header->lines, delimiters[i], cells))
                continue;
            if (!missing)
                return true;
            if (score > nearest->score && (delimiters[i] != ' ' || header->lines.number == 1))
                *nearest = (NearMiss){score, missing, header->lines.number};
        }
        scan_title(&header->lines, &header->title);
    }
    return false;
}

/* Spaces are tried only when no line is a header by any other delimiter. */
Status find_header(const File *file, FieldSet set, Header *header, Context *cx) {
    Header start = {0};
    TRY(lines_open(&start.lines, file, cx));
    NearMiss nearest = {0};
    *header = start;
    if (search(set, DELIMITERS, strlen(DELIMITERS) - 1, header, &nearest))
        return OK;
    *header = start;
    if (search(set, " ", 1, header, &nearest))
        return OK;
    SCRATCH(scratch);
    if (nearest.missing)
        return FAIL_AT(cx, file->path, nearest.line, "the header has no '%.*s' column; expected %s",
                       field_name_length(nearest.missing), nearest.missing->names,
                       usual_header(set, &scratch));
    return FAIL_AT(cx, file->path, 1,
                   "%s; expected a table whose first line is a header such as %s",
                   *file->text ? "no header or known format was found" : "the file is empty",
                   usual_header(set, &scratch));
}

bool has_header(const File *file, FieldSet set) {
    Header header;
    Context quiet = {0};
    return find_header(file, set, &header, &quiet) == OK;
}

static bool same_cells(const Strings *cells, Record a, Record b) {
    for (uint32_t i = 0; i < a.count || i < b.count; i++)
        if (!same_word(record_cell(cells, a, i), record_cell(cells, b, i)))
            return false;
    return true;
}

/* Nodes may well be named "source" and "sink", so the required headings alone prove nothing. */
static Status check_other_header(const char *path, FieldSet set, const Strings *all, Record row,
                                 Context *cx) {
    const Strings cells = {all->at + row.first, row.count, 0};
    for (size_t i = 0; i < cells.count; i++)
        if (isdigit((unsigned char)*cells.at[i]))
            return OK;
    const Field *missing;
    if (!set.fields[0].required || header_score(set, cells, &missing) == 0 || missing)
        return OK;
    for (const Field *field = set.fields; field < set.fields + set.count; field++)
        for (size_t i = 0; field->kind != FIELD_TEXT && cells.count > 2 && i < cells.count; i++)
            if (field != set.fields && heads_field(field, cells.at[i]) && strlen(cells.at[i]) > 1)
                return FAIL_AT(cx, path, row.line,
                               "this is a second header, and differs from the first; give joined "
                               "files the same columns, in one order and with the same units");
    if (set.count > 1 && set.fields[1].required)
        note(cx, "%s:%u: the row looks like a header, but is read as data", path, row.line);
    return OK;
}

/* One cell more than the header in every row could also be a comma in a number, so the names must
 * be as these programs write them: in quotes, or counting up from 0 or 1. */
static bool has_row_names(const Header *header, const Records *records) {
    Lines lines = header->lines;
    bool quoted = true, counting = true;
    long previous = -1;
    for (size_t r = 1; r < records->rows.count; r++) {
        const Record row = records->rows.at[r];
        if (row.count != records->rows.at[0].count + 1 ||
            (header->delimiter != ' ' && trim_record(&records->cells, row).count < row.count))
            return false;
        while (lines.number < row.line)
            next_line(&lines);
        char *end;
        const long number = strtol(record_cell(&records->cells, row, 0), &end, 10);
        quoted &= lines.at[0] == '"';
        counting &= !*end && number >= 0 && (r == 1 ? number <= 1 : number - 1 == previous);
        previous = number;
    }
    return records->rows.count > 1 &&
           (header->delimiter == ',' ? quoted && counting : quoted || counting);
}

Status separate_rows(const Header *header, FieldSet set, Records *records, Context *cx) {
    const char *path = header->lines.path;
    Record *rows = records->rows.at;
    size_t kept = 1;
    for (size_t r = 1; r < records->rows.count; r++) {
        if (same_cells(&records->cells, rows[0], rows[r]))
            continue;
        TRY(check_other_header(path, set, &records->cells, rows[r], cx));
        rows[kept++] = rows[r];
    }
    const size_t repeats = records->rows.count - kept;
    if (repeats)
        note(cx, "%s: skipped %zu repeat%s of the header", path, repeats, plural(repeats));
    records->rows.count = kept;
    if (!has_row_names(header, records))
        return OK;
    note(cx, "%s: each row has one cell more than the header; the first is taken as the row's name",
         path);
    for (size_t r = 1; r < kept; r++)
        rows[r].first++, rows[r].count--;
    return OK;
}
