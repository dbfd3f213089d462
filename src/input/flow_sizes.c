#include "input/flow_sizes.h"

#include "input/tables/sheet.h"

#include <math.h>

enum { BYTES, PROBABILITY, CDF };

static const Field FIELDS[] = {
    [BYTES] = {"bytes size flowsize", FIELD_SIZE, true},
    [PROBABILITY] = {"probability share weight count", FIELD_NUMBER, false},
    [CDF] = {"cdf cumulative", FIELD_NUMBER, false},
};

static int by_size(const void *left, const void *right) {
    return COMPARE(((const SizePoint *)left)->bits, ((const SizePoint *)right)->bits);
}

/* Here `below` is each size's own share, on any scale. */
static Status from_exact_sizes(SizePoint *exact, size_t count, FlowSizes *sizes, Arena *arena,
                               Context *cx) {
    sort_items(exact, count, sizeof *exact, by_size);
    for (size_t i = 0; i < count; i++)
        add_exact_flow_size(sizes, exact[i].bits, exact[i].below, arena);
    TRY(arena_check(arena, cx));
    finish_flow_sizes(sizes);
    return OK;
}

Status mix_flow_sizes(const SizeMix *mix, FlowSizes *sizes, Arena *arena, Context *cx) {
    if (mix->count == 1) {
        *sizes = exponential_flow_sizes(mix->bits[0]);
        return OK;
    }
    SizePoint exact[MAX_MIX];
    for (uint32_t i = 0; i < mix->count; i++)
        exact[i] = (SizePoint){mix->bits[i], mix->probability[i]};
    return from_exact_sizes(exact, mix->count, sizes, arena, cx);
}

/* `previous` is null unless the rows are cumulative. */
static Status read_point(const Sheet *sheet, Record row, const SizePoint *previous,
                         SizePoint *point, Context *cx) {
    const size_t field = sheet->column[CDF] != NONE ? CDF : PROBABILITY;
    point->below = NAN;
    TRY(field_number(sheet, row, BYTES, field == CDF ? ZERO_OR_MORE : ABOVE_ZERO, 8, &point->bits,
                     cx));
    TRY(field_number(sheet, row, field, ZERO_OR_MORE, 1, &point->below, cx));
    if (isnan(point->below))
        return FAIL(cx, ERR_INPUT, "the size has no %s", field == CDF ? "cdf" : "probability");
    if (previous && (point->bits < previous->bits || point->below < previous->below))
        return FAIL(cx, ERR_INPUT, "in a cumulative table, neither the size nor the cdf may fall");
    return OK;
}

static Status from_cumulative(const SizePoint *points, size_t count, FlowSizes *sizes, Arena *arena,
                              Context *cx) {
    const double last = points[count - 1].below;
    if (fabs(last - 1) > 1e-6 && fabs(last - 100) > 1e-4)
        return FAIL(cx, ERR_INPUT, "the cdf ends at %g; expected 1, or 100", last);
    for (size_t i = 0; i < count; i++)
        PUSH(arena, sizes->points, points[i]);
    TRY(arena_check(arena, cx));
    finish_flow_sizes(sizes);
    return OK;
}

Status read_flow_sizes(const File *file, FlowSizes *sizes, Arena *arena, Context *cx) {
    SCRATCH(scratch);
    Sheet sheet;
    TRY(read_sheet(file, (SheetSpec){FIELDS, COUNT_OF(FIELDS), NULL}, &sheet, &scratch, cx));
    const bool cumulative = sheet.column[CDF] != NONE;
    const size_t count = sheet.rows.count;
    if (count == 0 || (!cumulative && sheet.column[PROBABILITY] == NONE))
        return FAIL_AT(cx, file->path, sheet.header.line,
                       "expected rows of 'bytes', and 'probability' or 'cdf'");
    SizePoint *points = NEW(&scratch, SizePoint, count);
    TRY(arena_check(&scratch, cx));
    for (size_t r = 0; r < count; r++)
        TRY(AT_LINE(cx, file->path, sheet.rows.at[r].line,
                    read_point(&sheet, sheet.rows.at[r],
                               cumulative && r > 0 ? &points[r - 1] : NULL, &points[r], cx)));
    TRY(AT_LINE(cx, file->path, sheet.rows.at[count - 1].line,
                cumulative ? from_cumulative(points, count, sizes, arena, cx)
                           : from_exact_sizes(points, count, sizes, arena, cx)));
    return sizes->mean > 0
               ? OK
               : FAIL_AT(cx, file->path, sheet.header.line, "the table gives no flow a size");
}
