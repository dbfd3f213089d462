#include "input/trace.h"

#include "base/queueing.h"
#include "base/text.h"
#include "input/tables/sheet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TIME, CLASS, BYTES };

static const Field FIELDS[] = {
    [TIME] = {"time arrival timestamp t", FIELD_TIME, true},
    [CLASS] = {CLASS_NAMES, FIELD_TEXT, true},
    [BYTES] = {"bytes size length len", FIELD_SIZE, true},
};

static Status read_time(const Sheet *sheet, Record row, TraceRow *out, Arena *arena, Context *cx) {
    double seconds;
    char plain[128];
    TRY(field_number(sheet, row, TIME, ZERO_OR_MORE, 1, &seconds, cx));
    TRY(plain_number(&sheet->style, field_text(sheet, row, TIME), plain, sizeof plain, cx));
    if (seconds > 1e15)
        return FAIL(cx, ERR_INPUT, "time: '%s' is beyond the limit of 1e15 s", plain);
    const bool decimal = !plain[strspn(plain, "0123456789.")] &&
                         (isnan(sheet->unit[TIME]) || sheet->unit[TIME] == 1);
    const char *point = strchr(plain, '.');
    out->whole = decimal ? (double)strtoull(plain, NULL, 10) : floor(seconds);
    out->fraction = decimal && point ? strtod(point, NULL) : seconds - out->whole;
    out->time_text = arena_string(arena, decimal ? plain : exact_number(seconds).text);
    return OK;
}

static Status read_row(const Sheet *sheet, Record row, Names *classes, bool open, TraceRow *out,
                       Arena *arena, Context *cx) {
    const char *name = field_text(sheet, row, CLASS);
    TRY(read_time(sheet, row, out, arena, cx));
    TRY(field_number(sheet, row, BYTES, ABOVE_ZERO, 8, &out->bits, cx));
    TRY(check_name("class", name, cx));
    if (!open)
        return locate(cx, names_require(classes, "class", name, &out->cls, cx), "not in --weights");
    out->cls = names_add(classes, arena, name);
    return classes->list.count <= MAX_CLASSES
               ? OK
               : FAIL(cx, ERR_INPUT, "more classes than the limit of %d", MAX_CLASSES);
}

Status read_trace(const File *file, Names *classes, bool open, TraceRows *rows, Arena *arena,
                  Context *cx) {
    SCRATCH(scratch);
    Sheet sheet;
    TRY(read_sheet(file, (SheetSpec){FIELDS, COUNT_OF(FIELDS), NULL}, &sheet, &scratch, cx));
    for (size_t r = 0; r < sheet.rows.count; r++) {
        TraceRow row;
        TRY(AT_LINE(cx, file->path, sheet.rows.at[r].line,
                    read_row(&sheet, sheet.rows.at[r], classes, open, &row, arena, cx)));
        PUSH(arena, *rows, row);
    }
    return arena_check(arena, cx);
}
