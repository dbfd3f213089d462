/* A packet trace for `weir replay`: CSV time,class,bytes. */
#ifndef WEIR_INPUT_TRACE_H
#define WEIR_INPUT_TRACE_H

#include "base/names.h"
#include "input/tables/file.h"

typedef struct {
    double whole, fraction; /* seconds: split, so that a late start costs no digits */
    uint32_t cls;
    double bits;
    const char *time_text; /* in seconds, as exact as it was written */
} TraceRow;

typedef LIST(TraceRow) TraceRows;

/* With `open`, classes not yet in `classes` are added; otherwise they are errors. */
Status read_trace(const File *file, Names *classes, bool open, TraceRows *rows, Arena *arena,
                  Context *cx);

#endif
