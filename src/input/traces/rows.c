#include "input/traces/rows.h"

#include "base/queueing.h"
#include "input/tables/file.h"

static Status find_class(const TraceReader *reader, const char *name, uint32_t *cls, Context *cx) {
    TRY(check_name("class", name, cx));
    if (!reader->open)
        return locate(cx, names_require(reader->classes, "class", name, cls, cx),
                      "not in --weights");
    *cls = names_add(reader->classes, reader->arena, name);
    return reader->classes->list.count <= MAX_CLASSES
               ? OK
               : FAIL(cx, ERR_INPUT, "more classes than the limit of %d", MAX_CLASSES);
}

Status add_trace_row(TraceReader *reader, TraceRow row, const char *cls, Context *cx) {
    if (reader->classes)
        TRY(find_class(reader, cls, &row.cls, cx));
    PUSH(reader->arena, reader->rows, row);
    return arena_check(reader->arena, cx);
}
