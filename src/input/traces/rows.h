/* The packets of a trace as they were read. */
#ifndef WEIR_INPUT_TRACES_ROWS_H
#define WEIR_INPUT_TRACES_ROWS_H

#include "base/names.h"

typedef struct {
    double whole, fraction; /* seconds: split, so that a late start costs no digits */
    uint32_t cls;
    double bits;
    const char *time_text; /* in seconds, as exact as it was written; null without classes */
} TraceRow;

typedef LIST(TraceRow) TraceRows;

typedef struct {
    Names *classes; /* null if only times and sizes are wanted */
    bool open;      /* classes that are not in it yet are added; otherwise they are errors */
    TraceRows rows;
    Arena *arena;
} TraceReader;

/* Adds the row, in the class of that name. */
Status add_trace_row(TraceReader *reader, TraceRow row, const char *cls, Context *cx);

#endif
